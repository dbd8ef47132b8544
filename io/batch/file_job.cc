#include "io/batch/file_job.h"

#include <unistd.h>

#include <cerrno>

#include "io/files/output_file.h"
#include "io/pipeline/fault_place.h"

namespace hufflane::io {
namespace {

std::string describe_recovery(const Salvaged& recovered) {
  const uint64_t written = recovered.verified + recovered.unverified + recovered.zeros;
  if (written == 0) return "nothing can be recovered";
  std::string text = "wrote " + std::to_string(written) + (written == 1 ? " byte: " : " bytes: ") +
                     std::to_string(recovered.verified) + " verified";
  if (recovered.unverified != 0) {
    text += ", " + std::to_string(recovered.unverified) + " not verified";
  }
  if (recovered.zeros != 0) text += ", " + std::to_string(recovered.zeros) + " as zeros";
  return recovered.end_is_lost ? text + "; whatever followed is missing" : text;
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
      format_ = recognise_format(input_, recovering());
    }
    if (options_.action == FileAction::kList) {
      format_ == FileFormat::kPack ? list_pack(input_, batch_.driver, report_.listing)
                                   : list_frames(input_, batch_.settings.shared_table,
                                                 report_.listing, batch_.listing_details);
      report_.bytes_read = report_.listing.compressed_size;
    } else if (options_.action == FileAction::kTest) {
      test();
    } else {
      convert();
    }
    if (first_damage_) fail_with_damage();
  }

 private:
  [[nodiscard]] bool compressing() const { return options_.action == FileAction::kCompress; }
  [[nodiscard]] bool recovering() const { return options_.action == FileAction::kRecover; }
  [[nodiscard]] bool from_stdin() const { return input_.origin() == Origin::kStandardInput; }
  [[nodiscard]] bool removal_wanted() const {
    return options_.remove_source && !options_.range && !from_stdin() && !recovering();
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
    const bool has_source = !from_stdin() && S_ISREG(input_.status().st_mode);
    return open_output(
        report_.output,
        {.overwrite = options_.overwrite,
         .named = !derived,
         .allow_special = input_.origin() != Origin::kWalked,
         .allow_terminal = options_.allow_terminal || !compressing(),
         .accept_identical = derived && options_.recursive && !options_.remove_source,
         .sync = removal_wanted() && options_.sync,
         .input = input_.status(),
         .attributes = has_source ? std::optional(input_.attributes()) : std::nullopt});
  }

  Transfer transfer_for(Sink& sink) {
    Transfer transfer{input_, sink, batch_.driver};
    if (batch_.progress) {
      transfer.progress = [this, &sink](uint64_t read) {
        const auto size = options_.range ? std::nullopt : input_.size();
        batch_.progress({input_.name(), read, sink.written(), size});
      };
    }
    return transfer;
  }

  void transfer_to(Sink& sink) {
    const Transfer transfer = transfer_for(sink);
    if (format_ == FileFormat::kPack) {
      report_.bytes_read =
          compressing() ? compress_pack(transfer) : decompress_pack(transfer, options_.range);
    } else if (compressing()) {
      report_.bytes_read = compress_frame(transfer, batch_.settings);
    } else if (recovering()) {
      recovered_ = salvage(transfer, SalvageMode::kRecover);
      if (sink.written() == 0 && first_damage_) fail_with_damage();
    } else if (lists_damage() && !input_.size()) {
      salvage(transfer, SalvageMode::kTest);
    } else {
      report_.bytes_read =
          decompress_frames(transfer, batch_.settings.shared_table, options_.range);
    }
    report_.bytes_written = sink.written();
    // Damage fails the job anyway, and the check must not cost what was recovered.
    if (!options_.range && !first_damage_) check_input();
  }

  [[nodiscard]] bool lists_damage() const {
    return options_.action == FileAction::kTest && format_ == FileFormat::kHufflane &&
           !options_.range;
  }

  // A file is searched for all its damage only once the quicker way has met some.
  void test() {
    CountingSink nowhere;
    try {
      transfer_to(nowhere);
    } catch (const Failure& failure) {
      if (!lists_damage() || !input_.size() || !means_damage(failure.status())) throw;
      salvage({input_, nowhere, batch_.driver}, SalvageMode::kTest);
      if (!first_damage_) throw;
    }
  }

  Salvaged salvage(const Transfer& transfer, SalvageMode mode) {
    const Salvaged result = salvage_frames(
        transfer, batch_.settings.shared_table, mode, [this](const FileDamage& damage) {
          if (!first_damage_) first_damage_.emplace(damage.status, std::string(damage.message));
          ++(damage.lost ? damaged_ranges_ : unverified_ranges_);
          if (batch_.damaged) batch_.damaged(damage);
        });
    report_.bytes_read = result.bytes_read;
    return result;
  }

  [[noreturn]] void fail_with_damage() const {
    const auto ranges = [](uint64_t count, const std::string& kind) {
      return std::to_string(count) + " " + kind + (count == 1 ? " range" : " ranges");
    };
    std::string sum = damaged_ranges_ != 0 ? ranges(damaged_ranges_, "damaged") : "";
    if (unverified_ranges_ != 0) {
      sum += (sum.empty() ? "" : " and ") + ranges(unverified_ranges_, "unverified");
    }
    if (recovering()) sum += "; " + describe_recovery(recovered_);
    if (!report_.message.empty()) sum += "; " + report_.message;
    throw Failure(first_damage_->status(), batch_.damaged ? about(input_.name(), sum)
                                                          : first_damage_->what() + ("; " + sum));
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
    // A filter passes on whatever it is given.
    if (compressing() && input_.origin() == Origin::kNamed && report_.output != kStandardStream &&
        (has_frame_suffix(input_.name()) || (input_.size() && starts_with_frame(input_)))) {
      warn(input_.name(), "is a .hfl file already, and will hardly shrink again");
    }
    transfer_to(*output);
    const Output::Outcome outcome = output->commit();
    if (outcome == Output::Outcome::kIdentical) {
      report_.skipped = true;
      warn(input_.name(), "skipped: its output is up to date");
    } else if (outcome == Output::Outcome::kNewFileWithoutAttributes) {
      warn(report_.output, "the file system refused some of its mode, times, ACL and attributes");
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
    if (now.st_nlink > 1)
      warn(path, "removed, but its data stays on the disk: it has other hard links");
  }

  const JobContext& batch_;
  const FileOptions& options_;
  FileReport& report_;
  InputFile input_;
  FileFormat format_ = FileFormat::kHufflane;
  std::optional<Failure> first_damage_;
  uint64_t damaged_ranges_ = 0;
  uint64_t unverified_ranges_ = 0;
  Salvaged recovered_;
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
