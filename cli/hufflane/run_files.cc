#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>

#include "cli/hufflane/commands.h"
#include "cli/hufflane/console.h"
#include "cli/hufflane/progress_bar.h"
#include "cli/hufflane/results.h"
#include "io/batch/process_files.h"
#include "io/system/descriptor.h"
#include "io/system/paths.h"
#include "io/system/printable.h"

namespace hufflane::cli {
namespace {

constexpr std::chrono::milliseconds kProgressDelay{300};

std::string_view hint_for(const io::Failure& failure) {
  if (failure.system_error() == EDESTADDRREQ) return "; give one with -o, or use -c";
  if (failure.system_error() == EEXIST) return "; use -f to overwrite it";
  if (failure.system_error() == ENOTTY) return "; use -f to force it, or --help for usage";
  if (failure.system_error() == EISDIR) return "; use -r to walk it";
  if (failure.status() == HFL_ERROR_TABLE_MISSING) return "; give it with -D TABLE";
  if (failure.status() == HFL_ERROR_TABLE_WRONG) return "; -l shows the table's number";
  if (failure.status() == HFL_ERROR_NOT_SEEKABLE) return "; use --table adaptive on a pipe";
  return "";
}

// A filter stays silent, and a bar would tear through whatever else goes to the terminal.
bool shows_progress(const Arguments& arguments) {
  if (arguments.progress) return *arguments.progress;
  const FileOptions& options = arguments.options;
  const bool from_stdin = arguments.inputs.size() == 1 && arguments.inputs[0] == "-";
  const bool to_stdout =
      options.action != FileAction::kTest &&
      (options.output == "-" || (options.output.empty() && (from_stdin || options.range)));
  io::FileStatus output{};
  const bool into_file = fstat(STDOUT_FILENO, &output) == 0 && S_ISREG(output.st_mode);
  const char* const terminal = std::getenv("TERM");
  return arguments.verbosity >= Verbosity::kNormal && isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb") &&
         (!to_stdout || (into_file && !from_stdin));
}

bool outlines(const Arguments& arguments) {
  return arguments.verbosity == Verbosity::kVerbose && !arguments.json;
}

// Turns the library's reports into messages and an exit status.
class Reporter {
 public:
  explicit Reporter(const Arguments& arguments)
      : arguments_(arguments),
        action_(arguments.options.action),
        bar_(action_ == FileAction::kCompress,
             arguments.progress ? Clock::duration() : kProgressDelay),
        listing_(arguments.json, outlines(arguments)) {
    if (outlines(arguments)) details_.outline = [this](const std::string& lines) { print(lines); };
  }

  io::ListingDetails& details() { return details_; }

  void progress(const FileProgress& progress) { bar_.update(progress); }

  void damaged(const FileDamage& damage) {
    say(Verbosity::kErrors, "hufflane: " + std::string(damage.message));
  }

  void done(const FileReport& report) {
    bar_.file_done(report);
    const std::set<int> versions = std::exchange(details_.format_versions, {});
    if (report.status != HFL_OK && report.listing.blocks != 0)
      print(listing_.add(report, versions));
    if (report.status != HFL_OK) return fail(report);
    if (!report.message.empty()) {
      say(report.skipped ? Verbosity::kVerbose : Verbosity::kNormal, "hufflane: " + report.message);
    }
    ++(report.skipped ? skipped_ : succeeded_);
    if (report.skipped) return;
    read_ += report.bytes_read;
    written_ += report.bytes_written;
    to_stdout_ = to_stdout_ || report.output == io::kStandardStream;
    if (action_ == FileAction::kList) return print(listing_.add(report, versions));
    if (arguments_.verbosity == Verbosity::kVerbose) say(Verbosity::kVerbose, describe(report));
  }

  int finish() {
    bar_.erase();
    if (exit_status_ == kExitUsage) return exit_status_;
    if (action_ == FileAction::kList) {
      print(listing_.finish());
    } else if (succeeded_ + skipped_ + failed_ > 1) {
      say(to_stdout_ ? Verbosity::kVerbose : Verbosity::kNormal, summary());
    }
    return exit_status_;
  }

 private:
  void say(Verbosity least, const std::string& line) {
    if (arguments_.verbosity < least) return;
    bar_.erase();
    print_diagnostic(line + "\n");
  }

  void print(const std::string& text) { exit_status_ = std::max(exit_status_, print_result(text)); }

  void fail(const FileReport& report) {
    bar_.erase();
    ++failed_;
    // Only blocks have checksums, so the file is one that --recover takes.
    const bool advise = report.status == HFL_ERROR_CHECKSUM && action_ != FileAction::kRecover;
    const std::string message =
        report.message + (advise ? "; -d --recover writes what is intact" : "");
    exit_status_ = report.status == HFL_ERROR_OPTIONS_CONFLICT
                       ? usage_error(message)
                       : report_failure(arguments_, {report.status, message, report.system_error});
  }

  [[nodiscard]] std::string sizes(uint64_t read, uint64_t written) const {
    const std::string ratio = action_ == FileAction::kCompress ? format_percent(written, read)
                                                               : format_percent(read, written);
    const std::string text = format_size(read) + " -> " + format_size(written);
    return ratio == "-" || arguments_.options.range ? text : text + " (" + ratio + ")";
  }

  [[nodiscard]] std::string describe(const FileReport& report) const {
    const auto shown = [](const std::string& name, std::string_view stream) {
      return io::printable(name == io::kStandardStream ? stream : name);
    };
    return shown(report.input, io::kStandardInputName) + ": " +
           sizes(report.bytes_read, report.bytes_written) + ", " +
           (action_ == FileAction::kTest ? "OK" : shown(report.output, io::kStandardOutputName));
  }

  [[nodiscard]] std::string summary() const {
    const char* const verb = action_ == FileAction::kCompress ? "compressed"
                             : action_ == FileAction::kTest   ? "tested"
                                                              : "decompressed";
    std::string text = std::to_string(succeeded_) + (succeeded_ == 1 ? " file " : " files ") + verb;
    if (skipped_ != 0) text += ", " + std::to_string(skipped_) + " skipped";
    if (failed_ != 0) text += ", " + std::to_string(failed_) + " failed";
    if (succeeded_ == 0) return text;
    return text + ": " + sizes(read_, written_) + formatted(" in %.2f s", seconds_since(start_));
  }

  const Arguments& arguments_;
  FileAction action_;
  ProgressBar bar_;
  ListingPrinter listing_;
  io::ListingDetails details_;
  Clock::time_point start_ = Clock::now();
  uint64_t succeeded_ = 0;
  uint64_t skipped_ = 0;
  uint64_t failed_ = 0;
  uint64_t read_ = 0;
  uint64_t written_ = 0;
  bool to_stdout_ = false;
  int exit_status_ = kExitSuccess;
};

}  // namespace

int report_failure(const Arguments& arguments, const io::Failure& failure) {
  if (arguments.verbosity >= Verbosity::kErrors) {
    print_diagnostic(
        std::string("hufflane: ").append(failure.what()).append(hint_for(failure)).append("\n"));
  }
  return kExitFailure;
}

int run_files(const Arguments& arguments) {
  Reporter reporter(arguments);
  FileCallbacks callbacks;
  callbacks.done = [&](const FileReport& report) { reporter.done(report); };
  if (shows_progress(arguments)) {
    callbacks.progress = [&](const FileProgress& progress) { reporter.progress(progress); };
  }
  const hfl_status status = io::process_files_in_detail(
      arguments.inputs, arguments.options, callbacks, arguments.settings,
      [&](const FileDamage& damage) { reporter.damaged(damage); }, reporter.details());
  return std::max(reporter.finish(), status == HFL_OK ? kExitSuccess : kExitFailure);
}

}  // namespace hufflane::cli
