#include <sys/resource.h>

#include <algorithm>
#include <cerrno>

#include "engine/base/guarded.h"
#include "io/batch/batch_options.h"
#include "io/batch/file_job.h"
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
           const FileCallbacks& callbacks, std::span<const FileSetting> settings)
      : inputs_(inputs),
        options_(options),
        callbacks_(callbacks),
        settings_(settings),
        queue_(inputs, options) {}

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
    CoderPool pool(threads);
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
  std::span<const FileSetting> settings_;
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
  return process_files(inputs, options, callbacks, {});
}

hfl_status process_files(std::span<const std::string> inputs, const FileOptions& options,
                         const FileCallbacks& callbacks,
                         std::span<const FileSetting> settings) noexcept {
  return io::BatchRun(inputs, options, callbacks, settings).run();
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
