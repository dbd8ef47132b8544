#pragma once

#include <vector>

#include "engine/range/source.h"
#include "io/files/input_file.h"

namespace hufflane::io {

// An input that can seek, for finding frames and blocks. That takes many reads of a few bytes each,
// which lie close together where frames are short, so they are served from the last page read.
class FileSource final : public engine::Source {
 public:
  explicit FileSource(InputFile& input) : Source(*input.size()), input_(input) {}

  hfl_status read(uint64_t offset, MutableBytes out) override {
    const size_t skip = offset % page_.size();
    if (skip + out.size() > page_.size()) {
      return input_.read(offset, out) == out.size() ? HFL_OK : HFL_ERROR_TRUNCATED;
    }
    if (offset - skip != page_offset_) {
      page_offset_.reset();  // in case the read throws
      filled_ = input_.read(offset - skip, page_);
      page_offset_ = offset - skip;
    }
    if (skip + out.size() > filled_) return HFL_ERROR_TRUNCATED;
    copy_bytes(Bytes(page_).subspan(skip, out.size()), out.data());
    return HFL_OK;
  }

 private:
  InputFile& input_;
  // The system reads no less from the disk, and copying more would slow the walk over long frames.
  std::vector<uint8_t> page_ = std::vector<uint8_t>(4096);
  std::optional<uint64_t> page_offset_;
  size_t filled_ = 0;
};

}  // namespace hufflane::io
