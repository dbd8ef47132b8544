// Tells a FileDamageCallback of ranges in the order of the content. A doubt can arise at a frame's
// end and reach back to its start, so ranges wait here until then.
#pragma once

#include <hufflane/files.hpp>

#include "io/pipeline/fault_place.h"

namespace hufflane::io {

class DamageList {
 public:
  struct Range {
    hfl_status status;
    FaultPlace place;
    bool lost;
    std::string cause;
    std::string remark{};  // follows the place
  };

  DamageList(std::string_view input, const FileDamageCallback& damaged)
      : input_(input), damaged_(damaged) {}

  void add(Range range);
  // Becomes one with the last range, if that ends where this begins, for the same cause.
  void extend(Range range);
  // No range that is added later will begin before these. The last may stay, to be extended.
  void flush(bool keep_last = false);

  // How many of the first `size` bytes of content lie in the ranges that have been flushed.
  [[nodiscard]] uint64_t listed_bytes(uint64_t size) const;

 private:
  void tell(const Range& range);

  std::string_view input_;
  const FileDamageCallback& damaged_;
  std::vector<Range> waiting_;
  bool may_extend_ = false;
  uint64_t listed_bytes_ = 0;  // before listed_to_
  uint64_t listed_to_ = 0;
  bool all_the_rest_ = false;
};

}  // namespace hufflane::io
