#pragma once

#include <hufflane/files.hpp>

#include <chrono>

namespace hufflane::cli {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// One line on standard error. Of files in parallel it follows one, until that is done. For files
// that are over before the next line is due, it shows the figures of the whole batch.
class ProgressBar {
 public:
  // The first line waits for `delay`, so that a short run draws nothing.
  ProgressBar(bool compressing, Clock::duration delay)
      : compressing_(compressing), next_draw_(start_ + delay) {}

  void update(const FileProgress& progress);
  void file_done(const FileReport& report);
  // Before anything else is printed.
  void erase();

 private:
  [[nodiscard]] uint64_t content_of(const FileProgress& progress) const;
  [[nodiscard]] std::string size_and_ratio(const FileProgress& progress) const;
  [[nodiscard]] std::string batch_figures() const;
  [[nodiscard]] std::string file_figures(const FileProgress& progress, size_t columns) const;
  [[nodiscard]] std::string line(const FileProgress& progress, size_t columns) const;

  bool compressing_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_;
  bool drawn_ = false;
  uint64_t files_done_ = 0;
  FileProgress done_;  // their sums
  // The file being followed, and how far it was when it was picked.
  std::string followed_;
  Clock::time_point followed_since_;
  FileProgress first_seen_;
};

}  // namespace hufflane::cli
