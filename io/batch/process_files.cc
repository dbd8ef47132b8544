#include <sys/resource.h>

#include <algorithm>
#include <cerrno>

#include "engine/base/guarded.h"
#include "engine/tables/shared_table.h"
#include "io/batch/file_job.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

bool has_one_input(std::span<const std::string> inputs, const FileOptions& options) {
  return inputs.size() <= 1 && options.files_from.empty() &&
         !(options.recursive && !inputs.empty() && is_folder(inputs[0]));
}

bool reads_stdin(std::span<const std::string> inputs) {
  return std::find(inputs.begin(), inputs.end(), kStandardStream) != inputs.end();
}

// Each holds its input, its output and the output's folder, and briefly one descriptor more.
uint64_t most_files_at_once() {
  constexpr rlim_t kPerFile = 4;
  rlimit descriptors{};
  if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0) return 1;
  // Half of them are left to the host.
  return std::max<rlim_t>(descriptors.rlim_cur / 2 / kPerFile, 1);
}

void refuse_conflicts(std::span<const std::string> inputs, const FileOptions& options) {
  const auto refuse_if = [](bool conflict, const char* message) {
    if (conflict) throw Failure(HFL_ERROR_OPTIONS_CONFLICT, message);
  };
  const bool decodes =
      options.action == FileAction::kDecompress || options.action == FileAction::kTest;
  const bool named_output = !options.output.empty() && options.output != kStandardStream;
  refuse_if(named_output && !has_one_input(inputs, options),
            "several inputs cannot share one output file");
  refuse_if(!options.output_dir.empty() && (!options.output.empty() || options.range),
            "an output folder excludes a named output, standard output and a range");
  refuse_if(options.range && !decodes, "a range can only be decompressed or tested");
  refuse_if(options.files_from == kStandardStream && reads_stdin(inputs),
            "standard input cannot be both a list of names and an input");
  const bool plain = (options.model == HFL_MODEL_AUTO || options.model == HFL_MODEL_BYTES) &&
                     options.type == HFL_TYPE_AUTO && options.table == nullptr;
  refuse_if(
      options.action == FileAction::kCompress && options.format == FileFormat::kPack && !plain,
      "the pack format has no models, types or shared tables");
}

engine::Settings settings_for(const FileOptions& options) {
  const auto within = [](int64_t value, int64_t least, int64_t most) {
    return value >= least && value <= most;
  };
  if (!within(options.threads, 0, engine::kMaxThreads) ||
      !within(options.level, engine::kMinLevel, engine::kMaxLevel) ||
      !within(options.model, HFL_MODEL_AUTO, HFL_MODEL_PAIRS) ||
      !within(options.type, HFL_TYPE_AUTO, HFL_TYPE_I32) ||
      !within(options.table_mode, HFL_TABLE_ADAPTIVE, HFL_TABLE_GLOBAL)) {
    throw Failure(HFL_ERROR_ARGUMENT, "an option is out of range");
  }
  if ((options.output + options.output_dir).find('\0') != std::string::npos) {
    throw Failure(HFL_ERROR_ARGUMENT, "an output's name holds a NUL");
  }
  const engine::Settings settings{.level = options.level,
                                  .checksum = options.checksum,
                                  .model = options.model,
                                  .type = options.type,
                                  .table_mode = options.table_mode,
                                  .shared_table = options.table};
  if (options.action == FileAction::kCompress && settings.check() != HFL_OK) {
    throw Failure(HFL_ERROR_OPTIONS_CONFLICT,
                  "the model, type and table options exclude each other");
  }
  return settings;
}

// Runs `body`, and puts what it throws into the report.
template <class Body>
void report_failure_of(FileReport& report, const Body& body) noexcept {
  const hfl_status status = engine::guarded([&] {
    try {
      body();
    } catch (const Failure& failure) {
      report.status = failure.status();
      report.system_error = failure.system_error();
      report.message = failure.what();
    }
    return HFL_OK;
  });
  if (status == HFL_OK) return;
  report.status = status;
  // If even this finds no memory, the status has to do.
  engine::guarded([&] {
    report.message = report.input.empty() ? hfl_status_message(status)
                                          : about(report.input, hfl_status_message(status));
    return status;
  });
}

bool ends_standard_output(const FileReport& report) {
  constexpr std::array kLasting = {EPIPE, ENOSPC, EDQUOT, EFBIG, EBADF, ENOTTY};
  return report.output == kStandardStream &&
         std::find(kLasting.begin(), kLasting.end(), report.system_error) != kLasting.end();
}

class BatchRun {
 public:
  BatchRun(std::span<const std::string> inputs, const FileOptions& options,
           const FileCallbacks& callbacks)
      : inputs_(inputs), options_(options), callbacks_(callbacks), queue_(inputs, options) {}

  hfl_status run() noexcept {
    FileReport report;
    report_failure_of(report, [this] { run_files(); });
    if (report.status != HFL_OK) deliver(report);
    return first_failure_;
  }

 private:
  void run_files() {
    const engine::Settings settings = settings_for(options_);
    refuse_conflicts(inputs_, options_);
    CoderPool pool(options_.threads);
    OutputNames output_names(options_);
    JobContext batch{options_, settings, pool, output_names, nullptr};
    if (callbacks_.progress) {
      batch.progress = [this](const FileProgress& progress) {
        const std::lock_guard lock(reporting_);
        callbacks_.progress(progress);
      };
    }
    const bool in_order = options_.output == kStandardStream || options_.range ||
                          options_.action == FileAction::kList || reads_stdin(inputs_);
    pool.run(in_order || has_one_input(inputs_, options_) ? 1 : most_files_at_once(), [&] {
      while (const std::optional<QueuedInput> queued = next_input()) {
        FileReport report;
        report.input = queued->path;
        report_failure_of(report, [&] { run_file_job(batch, *queued, report); });
        deliver(report);
        if (ends_standard_output(report)) break;
      }
    });
  }

  std::optional<QueuedInput> next_input() {
    const std::lock_guard lock(queueing_);
    return queue_.next();
  }

  void deliver(const FileReport& report) {
    const std::lock_guard lock(reporting_);
    if (first_failure_ == HFL_OK) first_failure_ = report.status;
    if (callbacks_.done) callbacks_.done(report);
  }

  std::span<const std::string> inputs_;
  const FileOptions& options_;
  const FileCallbacks& callbacks_;
  std::mutex queueing_;
  InputQueue queue_;
  std::mutex reporting_;
  hfl_status first_failure_ = HFL_OK;
};

}  // namespace
}  // namespace hufflane::io

namespace hufflane {

hfl_status process_files(std::span<const std::string> inputs, const FileOptions& options,
                         const FileCallbacks& callbacks) noexcept {
  return io::BatchRun(inputs, options, callbacks).run();
}

FileReport process_file(const std::string& input, const FileOptions& options) noexcept {
  FileReport kept;
  const auto keep = [&kept](const FileReport& report) {
    if (kept.status == HFL_OK) io::report_failure_of(kept, [&] { kept = report; });
  };
  static_cast<void>(process_files({&input, 1}, options, {.done = keep, .progress = nullptr}));
  return kept;
}

}  // namespace hufflane
