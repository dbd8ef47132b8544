#include "cli/hufflane/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "cli/hufflane/console.h"
#include "io/system/paths.h"
#include "io/system/printable.h"

namespace hufflane::cli {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval{100};
constexpr std::string_view kEraseToLineEnd = "\x1B[K";

size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : 80;
}

std::string format_speed(uint64_t bytes, double seconds) {
  return formatted("  %8s/s", format_size(static_cast<double>(bytes) / seconds).c_str());
}

std::string format_time_left(double seconds) {
  const auto whole = static_cast<int>(std::min(seconds + 0.5, 99 * 3600.0));
  if (whole < 3600) return formatted("%d:%02d left", whole / 60, whole % 60);
  return formatted("%d:%02d:%02d left", whole / 3600, whole / 60 % 60, whole % 60);
}

// No character takes more columns than it has bytes, so counting bytes never wraps the line.
std::string tail_within(const std::string& text, size_t columns) {
  if (text.size() <= columns) return text;
  if (columns <= 3) return "";
  size_t from = text.size() - (columns - 3);
  while (from < text.size() && (text[from] & 0xC0) == 0x80) ++from;
  return "..." + text.substr(from);
}

}  // namespace

uint64_t ProgressBar::content_of(const FileProgress& progress) const {
  return compressing_ ? progress.bytes_read : progress.bytes_written;
}

std::string ProgressBar::size_and_ratio(const FileProgress& progress) const {
  const uint64_t coded = compressing_ ? progress.bytes_written : progress.bytes_read;
  return formatted(" %8s  ratio %5s", format_size(content_of(progress)).c_str(),
                   format_percent(coded, content_of(progress)).c_str());
}

std::string ProgressBar::batch_figures() const {
  return size_and_ratio(done_) + format_speed(content_of(done_), seconds_since(start_));
}

std::string ProgressBar::file_figures(const FileProgress& progress, size_t columns) const {
  std::string figures = size_and_ratio(progress);
  const auto read_since = static_cast<double>(progress.bytes_read - first_seen_.bytes_read);
  const uint64_t size = std::max(progress.input_size.value_or(0), progress.bytes_read);
  if (read_since > 0) {
    const double seconds = seconds_since(followed_since_);
    figures += format_speed(content_of(progress) - content_of(first_seen_), seconds);
    const auto left = static_cast<double>(size - progress.bytes_read);
    if (progress.input_size) figures += "  " + format_time_left(left / read_since * seconds);
  }
  if (!progress.input_size || size == 0) return figures;

  constexpr size_t kLeastForName = 14;
  const double share = static_cast<double>(progress.bytes_read) / static_cast<double>(size);
  figures.insert(0, formatted(" %3d%%", static_cast<int>(100 * share)));
  const size_t cells = std::min<size_t>(columns / 7, 30);
  if (figures.size() + cells + kLeastForName > columns) return figures;
  std::string bar(static_cast<size_t>(share * static_cast<double>(cells)), '#');
  bar.resize(cells, '-');
  return " [" + bar + "]" + figures;
}

std::string ProgressBar::line(const FileProgress& progress, size_t columns) const {
  const std::string count = files_done_ == 0 ? "" : std::to_string(files_done_) + " done, ";
  const bool brief = files_done_ != 0 && Clock::now() < followed_since_ + kRedrawInterval;
  const std::string figures =
      brief ? batch_figures() : file_figures(progress, columns - std::min(columns, count.size()));
  const size_t room = columns - std::min(columns, count.size() + figures.size());
  return (count + tail_within(io::printable(progress.input), room) + figures).substr(0, columns);
}

void ProgressBar::update(const FileProgress& progress) {
  const Clock::time_point now = Clock::now();
  if (followed_.empty()) {
    followed_ = progress.input;
    followed_since_ = now;
    first_seen_ = {{}, progress.bytes_read, progress.bytes_written, std::nullopt};
  }
  if (now < next_draw_ || progress.input != followed_) return;
  next_draw_ = now + kRedrawInterval;
  drawn_ = true;
  // Some terminals wrap as soon as the last column is filled.
  print_diagnostic(("\r" + line(progress, terminal_columns() - 1)).append(kEraseToLineEnd));
}

void ProgressBar::file_done(const FileReport& report) {
  if (!report.skipped) ++files_done_;
  done_.bytes_read += report.bytes_read;
  done_.bytes_written += report.bytes_written;
  if (report.input == followed_ || report.input == io::kStandardStream) followed_.clear();
}

void ProgressBar::erase() {
  if (std::exchange(drawn_, false)) print_diagnostic(std::string("\r").append(kEraseToLineEnd));
}

}  // namespace hufflane::cli
