#include "io/batch/table_files.h"

#include "engine/parallel/block_driver.h"
#include "engine/parallel/usable_cores.h"
#include "engine/tables/shared_table.h"
#include "io/batch/input_queue.h"
#include "io/files/output_file.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {

OwnedTable load_table_file(const std::string& path, const std::string& output) {
  InputFile file(path, Origin::kNamed);
  if (FileStatus found{}; stat(output.c_str(), &found) == 0 && same_file(found, file.status())) {
    refuse(path, "input and output are the same file");
  }
  std::array<uint8_t, HFL_TABLE_SAVED_SIZE + 1> saved{};
  hfl_table* table = nullptr;
  const hfl_status status = hfl_table_load(saved.data(), file.read(0, saved), &table);
  if (status != HFL_OK) {
    throw Failure(status, about(path, "is no valid shared table: ") + hfl_status_message(status));
  }
  return {table, hfl_table_destroy};
}

Training train_table_file(std::span<const std::string> inputs, const FileOptions& options) {
  FileStatus old_table{};
  const bool replacing = stat(options.output.c_str(), &old_table) == 0;
  OutputRules rules;
  rules.overwrite = options.overwrite;
  rules.named = true;
  rules.allow_terminal = options.allow_terminal;
  const std::unique_ptr<Output> output = open_output(options.output, rules);

  Training training;
  engine::GlobalCounts totals;
  engine::BlockDriver driver(options.threads == 0 ? engine::usable_cores() : options.threads);
  InputQueue queue(inputs, options);
  while (const std::optional<QueuedInput> queued = queue.next()) {
    if (queued->failure) std::rethrow_exception(queued->failure);
    if (queued->kind != QueuedInput::Kind::kFile) continue;
    InputFile sample(queued->path, queued->origin);
    if (replacing && same_file(sample.status(), old_table)) {
      refuse(sample.name(), "input and output are the same file");
    }
    totals.merge(count_file(sample, driver));
    ++training.files;
  }
  for (const uint64_t count : totals.counts) training.bytes += count;
  if (training.bytes == 0) refuse(options.output, "not written: the samples hold no data");

  const engine::SharedTable table(engine::train_lengths(totals.counts));
  output->write(table.saved());
  output->commit();
  training.table_id = table.id();
  return training;
}

}  // namespace hufflane::io
