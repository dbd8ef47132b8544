#pragma once

#include <optional>
#include <vector>

#include "engine/base/buffer.h"
#include "engine/range/source.h"

namespace hufflane::engine {

// A copy of the bytes that some work has read from a buffer. The work would have the same result on
// any buffer of that size that has those bytes in their places, and comparing them is quicker.
class ReadLog {
 public:
  // Calls `work` with a Source for `bytes`, and returns its status. Nothing is kept of work that
  // fails, or that reads more than the log may hold.
  template <class Work>
  hfl_status capture(Bytes bytes, const Work& work) {
    clear();
    LoggedSource source(bytes, *this);
    const hfl_status status = work(source);
    if (status == HFL_OK) keep_copy(bytes);
    return status;
  }

  [[nodiscard]] bool matches(Bytes bytes) const;

 private:
  class LoggedSource final : public Source {
   public:
    LoggedSource(Bytes bytes, ReadLog& log) : Source(bytes.size()), memory_(bytes), log_(log) {}

    hfl_status read(uint64_t offset, MutableBytes out) override {
      log_.add({offset, offset + out.size()});
      return memory_.read(offset, out);
    }

   private:
    MemorySource memory_;
    ReadLog& log_;
  };

  struct Stretch {
    size_t begin;
    size_t end;

    [[nodiscard]] size_t size() const { return end - begin; }
  };

  void clear();
  void add(Stretch read);
  void keep_copy(Bytes bytes);
  [[nodiscard]] bool is_full() const;

  std::vector<Stretch> stretches_;
  size_t logged_size_ = 0;  // of all stretches
  Buffer memory_;
  Bytes copy_;                         // the stretches' bytes, joined
  std::optional<size_t> buffer_size_;  // set while the copy is complete
};

}  // namespace hufflane::engine
