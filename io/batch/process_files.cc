#include "io/batch/process_files.h"

#include <sys/resource.h>

#include <algorithm>
#include <cerrno>

#include "engine/base/guarded.h"
#include "engine/parallel/block_driver.h"
#include "engine/parallel/usable_cores.h"
#include "io/batch/batch_options.h"
#include "io/batch/file_job.h"
#include "io/batch/path_clashes.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

// Each holds its input, its output and the output's folder, and briefly one descriptor more.
uint64_t most_files_at_once() {
  constexpr rlim_t kPerFile = 4;
  rlimit descriptors{};
  if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0) return 1;
  // Half of them are left to the host.
  return std::max<rlim_t>(descriptors.rlim_cur / 2 / kPerFile, 1);
}

// The blocks of all inputs, or UINT64_MAX if that cannot be told or is at least `enough`.
uint64_t most_useful_threads(std::span<const std::string> inputs, const FileOptions& options,
                             size_t enough) {
  if (!options.files_from.empty() || inputs.size() >= enough) return UINT64_MAX;
  // Few blocks shrink to less than this.
  const size_t block_size =
      options.action == FileAction::kCompress ? engine::kBlockSize : engine::kBlockSize / 8;
  uint64_t blocks = 0;
  for (const std::string& input : inputs) {
    FileStatus status{};
    if (stat(input.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) return UINT64_MAX;
    blocks += std::max<uint64_t>(divide_up(status.st_size, block_size), 1);
  }
  return blocks;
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
           const FileCallbacks& callbacks, std::span<const FileSetting> settings,
           const FileDamageCallback& damaged, ListingDetails& details)
      : inputs_(inputs),
        options_(options),
        callbacks_(callbacks),
        settings_(settings),
        damaged_(damaged),
        details_(details),
        queue_(inputs, options),
        clashes_(options) {}

  hfl_status run() noexcept {
    FileReport report;
    report_failure_of(report, [this] { run_files(); });
    if (report.status != HFL_OK) deliver(report);
    return first_failure_;
  }

 private:
  void run_files() {
    const auto [settings, threads] = coding_options(options_, settings_);
    refuse_conflicts(inputs_, options_, settings);
    const bool one_input = has_one_input(inputs_, options_);
    if (!one_input) refuse_known_clashes(inputs_, options_);
    engine::BlockDriver driver(threads == 0 ? engine::usable_cores() : threads);
    OutputNames output_names(options_);
    JobContext batch{options_, settings, driver, output_names, details_, nullptr, nullptr};
    if (callbacks_.progress) {
      batch.progress = [this](const FileProgress& progress) {
        const std::lock_guard lock(reporting_);
        callbacks_.progress(progress);
      };
    }
    if (damaged_) {
      batch.damaged = [this](const FileDamage& damage) {
        const std::lock_guard lock(reporting_);
        damaged_(damage);
      };
    }
    const bool in_order = options_.output == kStandardStream || options_.range ||
                          options_.action == FileAction::kList || reads_stdin(inputs_);
    if (in_order || one_input) return take_files(batch, !one_input);
    engine::Workers& workers = driver.workers();
    const size_t usable = workers.available(most_useful_threads(inputs_, options_, workers.size()));
    workers.run(
        std::min<uint64_t>(usable, most_files_at_once()),
        [&](size_t /*job*/) { take_files(batch, true); }, usable);
  }

  void take_files(const JobContext& batch, bool may_clash) {
    while (const std::optional<QueuedInput> queued = next_input(may_clash)) {
      FileReport report;
      report.input = queued->path;
      report_failure_of(report, [&] { run_file_job(batch, *queued, report); });
      deliver(report);
      if (ends_standard_output(report)) break;
    }
  }

  std::optional<QueuedInput> next_input(bool may_clash) {
    const std::lock_guard lock(queueing_);
    std::optional<QueuedInput> queued = queue_.next();
    if (const auto path = queued && may_clash ? clashes_.add(*queued) : std::nullopt) {
      const std::string cause = "not processed: " + describe_clash(*path);
      queued->failure = std::make_exception_ptr(Failure(HFL_ERROR_IO, about(queued->path, cause)));
    }
    return queued;
  }

  void deliver(const FileReport& report) {
    const std::lock_guard lock(reporting_);
    if (first_failure_ == HFL_OK) first_failure_ = report.status;
    if (callbacks_.done) callbacks_.done(report);
  }

  std::span<const std::string> inputs_;
  const FileOptions& options_;
  const FileCallbacks& callbacks_;
  std::span<const FileSetting> settings_;
  const FileDamageCallback& damaged_;
  ListingDetails& details_;
  std::mutex queueing_;
  InputQueue queue_;
  PathClashes clashes_;
  std::mutex reporting_;
  hfl_status first_failure_ = HFL_OK;
};

}  // namespace

hfl_status process_files_in_detail(std::span<const std::string> inputs, const FileOptions& options,
                                   const FileCallbacks& callbacks,
                                   std::span<const FileSetting> settings,
                                   const FileDamageCallback& damaged,
                                   ListingDetails& details) noexcept {
  return BatchRun(inputs, options, callbacks, settings, damaged, details).run();
}

}  // namespace hufflane::io

namespace hufflane {

hfl_status process_files(std::span<const std::string> inputs, const FileOptions& options,
                         const FileCallbacks& callbacks) noexcept {
  return process_files(inputs, options, callbacks, {});
}

hfl_status process_files(std::span<const std::string> inputs, const FileOptions& options,
                         const FileCallbacks& callbacks, std::span<const FileSetting> settings,
                         const FileDamageCallback& damaged) noexcept {
  io::ListingDetails unused;
  return io::process_files_in_detail(inputs, options, callbacks, settings, damaged, unused);
}

FileReport process_file(const std::string& input, const FileOptions& options) noexcept {
  return process_file(input, options, {});
}

FileReport process_file(const std::string& input, const FileOptions& options,
                        std::span<const FileSetting> settings) noexcept {
  FileReport kept;
  const auto keep = [&kept](const FileReport& report) {
    if (kept.status == HFL_OK) io::report_failure_of(kept, [&] { kept = report; });
  };
  static_cast<void>(
      process_files({&input, 1}, options, {.done = keep, .progress = nullptr}, settings));
  return kept;
}

}  // namespace hufflane
