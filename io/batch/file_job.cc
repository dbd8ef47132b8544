#include "io/batch/file_job.h"

#include <unistd.h>

#include <cerrno>

#include "io/files/output_file.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

// Empty if it is not to be skipped.
std::string_view reason_to_skip(const FileOptions& options, const QueuedInput& queued) {
  if (queued.kind == QueuedInput::Kind::kLinkOrSpecial) return "skipped: not a regular file";
  if (!options.recursive) return "";
  if (options.action != FileAction::kCompress) {
    const bool wanted = queued.origin != Origin::kWalked || has_compressed_suffix(queued.path);
    return wanted ? "" : "skipped: does not end in .hfl or .z";
  }
  const bool packed = options.format == FileFormat::kPack && queued.path.ends_with(".z");
  const bool compressed =
      has_compressed_suffix(queued.path) && (packed || queued.path.ends_with(".hfl"));
  return compressed && options.output.empty() ? "skipped: compressed already" : "";
}

class FileJob {
 public:
  FileJob(const JobContext& batch, const QueuedInput& queued, FileReport& report)
      : batch_(batch),
        options_(batch.options),
        report_(report),
        input_(queued.path, queued.origin) {}

  void run() {
    if (compressing()) {
      format_ = options_.format;
    } else {
      if (input_.is_terminal() && !options_.allow_terminal) {
        refuse(input_.name(), "will not read compressed data from a terminal", ENOTTY);
      }
      format_ = recognise_format(input_);
    }
    if (options_.action == FileAction::kList) {
      report_.listing =
          format_ == FileFormat::kPack ? list_pack(input_, batch_.pool) : list_frames(input_);
      report_.bytes_read = report_.listing.compressed_size;
    } else if (options_.action == FileAction::kTest) {
      Sink nowhere;
      transfer_to(nowhere);
    } else {
      convert();
    }
  }

 private:
  [[nodiscard]] bool compressing() const { return options_.action == FileAction::kCompress; }
  [[nodiscard]] bool from_stdin() const { return input_.origin() == Origin::kStandardInput; }
  [[nodiscard]] bool removal_wanted() const {
    return options_.remove_source && !options_.range && !from_stdin();
  }
  void warn(std::string_view name, std::string_view text) {
    if (!report_.message.empty()) report_.message += "; ";
    report_.message += about(name, text);
  }

  std::unique_ptr<Output> open_destination() {
    const bool derived = options_.output.empty() && !from_stdin() && !options_.range;
    if (derived) {
      report_.output = batch_.output_names.derive(input_.name());
      if (options_.overwrite && !batch_.output_names.claim(report_.output)) {
        refuse(report_.output, "belongs to another file of this run");
      }
    } else {
      report_.output = options_.output.empty() ? kStandardStream : options_.output;
    }
    return open_output(
        report_.output,
        {.overwrite = options_.overwrite,
         .named = !derived,
         .allow_special = input_.origin() != Origin::kWalked,
         .allow_terminal = options_.allow_terminal || !compressing(),
         .accept_identical = derived && options_.recursive && !options_.remove_source,
         .sync = removal_wanted() && options_.sync,
         .input = input_.status(),
         .copy_attributes = !from_stdin() && S_ISREG(input_.status().st_mode)});
  }

  void transfer_to(Sink& sink) {
    Transfer transfer{input_, sink, batch_.pool};
    if (batch_.progress) {
      transfer.progress = [&](uint64_t read) {
        const auto size = options_.range ? std::nullopt : input_.size();
        batch_.progress({input_.name(), read, sink.written(), size});
      };
    }
    if (format_ == FileFormat::kPack) {
      report_.bytes_read =
          compressing() ? compress_pack(transfer) : decompress_pack(transfer, options_.range);
    } else if (compressing()) {
      report_.bytes_read = compress_frame(transfer, batch_.settings);
    } else {
      report_.bytes_read =
          decompress_frames(transfer, batch_.settings.shared_table, options_.range);
    }
    report_.bytes_written = sink.written();
    if (!options_.range) check_input();
  }

  // Success must mean that all of the input was taken: a script may go on to delete it.
  void check_input() {
    const InputFile::Change change = input_.change(report_.bytes_read);
    if (change == InputFile::Change::kResized) {
      refuse(input_.name(), "changed size while it was being read");
    }
    if (change == InputFile::Change::kTouched) warn(input_.name(), "changed while being read");
    input_.finish(report_.bytes_read);
  }

  void convert() {
    const std::unique_ptr<Output> output = open_destination();
    transfer_to(*output);
    const Output::Outcome outcome = output->commit();
    if (outcome == Output::Outcome::kIdentical) {
      report_.skipped = true;
      warn(input_.name(), "skipped: its output is up to date");
    } else if (outcome == Output::Outcome::kNewFileWithoutAttributes) {
      warn(report_.output, "the file system refused its mode or times");
    }
    if (removal_wanted() && outcome != Output::Outcome::kStream) remove_source();
  }

  void remove_source() {
    const std::string& path = input_.name();
    FileStatus now{};
    const bool present = lstat(path.c_str(), &now) == 0;
    if (present && !S_ISREG(now.st_mode)) return warn(path, "kept: not a regular file");
    // Syncing takes a while, so the file is checked once more.
    if (!present || !same_file(now, input_.status()) ||
        input_.change(report_.bytes_read) != InputFile::Change::kNone) {
      return warn(path, "not removed: it changed during the run");
    }
    if (options_.overwrite && !batch_.output_names.claim(path)) {
      return warn(path, "kept: it is the output of another file of this run");
    }
    if (unlink(path.c_str()) != 0) fail_with_errno(path, "remove");
  }

  const JobContext& batch_;
  const FileOptions& options_;
  FileReport& report_;
  InputFile input_;
  FileFormat format_ = FileFormat::kHufflane;
};

}  // namespace

void run_file_job(const JobContext& batch, const QueuedInput& queued, FileReport& report) {
  if (queued.failure) std::rethrow_exception(queued.failure);
  const std::string_view reason = reason_to_skip(batch.options, queued);
  if (reason.empty()) return FileJob(batch, queued, report).run();
  report.skipped = true;
  report.message = about(queued.path, reason);
}

}  // namespace hufflane::io
