// docs/format/repeats.md.
#include <algorithm>

#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

// The lists of one body, each read from its front.
class RepeatsReader {
 public:
  RepeatsReader(Input body, size_t size, Place place, Features& features)
      : body_(body), place_(place.in(List::kInner)), features_(features) {
    const size_t match_count = body_.integer(3);
    const size_t literal_count = body_.integer(3);
    // The second follows from rule 7, and keeps the lists small.
    require(match_count >= 1 && 3 * match_count + literal_count <= size);
    unused_long_lengths_ = ByteReader(body_.take(body_.integer(3)));
    literal_lengths_ = sized_list(match_count);
    match_lengths_ = sized_list(match_count);
    classes_ = sized_list(match_count);
    lows_ = sized_list(classes_from(16));
    middles_ = sized_list(classes_from(248));
    if (literal_count > 0) {
      literals_ = decode_parts(body_.rest(), literal_count, place_, features_);
    } else {
      require(body_.left() == 0);
      met_.insert("no literals");
    }
  }

  Content content(Input earlier, size_t size) {
    Content block(earlier.begin(), earlier.end());
    const size_t end = earlier.size() + size;
    ByteReader unused_literals(literals_);
    for (size_t i = 0; i < classes_.size(); ++i) {
      const size_t literal_length = length(literal_lengths_[i], "long literal length");
      const size_t match_length = 3 + length(match_lengths_[i], "long match length");
      const size_t offset = next_offset();
      append(block, unused_literals.take(literal_length));
      require(offset <= block.size() && block.size() + match_length <= end);
      if (offset < match_length) met_.insert("overlap");
      if (block.size() - offset < earlier.size()) met_.insert("into an earlier part");
      for (size_t k = 0; k < match_length; ++k) block.push_back(block[block.size() - offset]);
    }
    if (unused_literals.left() > 0) met_.insert("last literals");
    append(block, unused_literals.rest());
    require(block.size() == end && unused_long_lengths_.left() == 0);

    features_.insert("repeats");
    for (const char* feature : met_) features_.insert(std::string("repeats: ") + feature);
    return {block.end() - size, block.end()};
  }

 private:
  Content sized_list(size_t size) {
    if (size == 0) return {};
    return decode_parts(body_.take(body_.integer(3)), size, place_, features_);
  }

  [[nodiscard]] size_t classes_from(size_t least) const {
    return std::count_if(classes_.begin(), classes_.end(), [&](size_t k) { return k >= least; });
  }

  size_t length(size_t byte, const char* feature_if_long) {
    if (byte < 255) return byte;
    met_.insert(feature_if_long);
    size_t value = 0;
    for (size_t i = 0; i < 3; ++i) {
      const size_t digit = unused_long_lengths_.byte();
      value += digit % 128 << (7 * i);
      if (digit < 128) {
        require(i == 0 || digit != 0);
        met_.insert(std::array{"varint of 1", "varint of 2", "varint of 3"}[i]);
        return byte + value;
      }
    }
    throw Fault{HFL_ERROR_CORRUPT};
  }

  size_t next_offset() {
    const size_t i = offsets_.size();
    const size_t k = classes_[i];
    if (k < 16) {
      met_.insert(k < i ? "recent offset" : "offset of no match");
      offsets_.push_back(k < i ? offsets_[i - 1 - k] : 1);
    } else if (k < 248) {
      met_.insert("near offset");
      offsets_.push_back(1 + 256 * (k - 16) + lows_[lows_used_++]);
    } else {
      met_.insert("far offset");
      const size_t middle = middles_[middles_used_++];
      offsets_.push_back(1 + 65536 * (k - 248) + 256 * middle + lows_[lows_used_++]);
    }
    return offsets_.back();
  }

  ByteReader body_;
  Place place_;
  Features& features_;
  std::set<const char*> met_;  // features, without the cost of a string for each match
  ByteReader unused_long_lengths_{{}};
  Content literal_lengths_;
  Content match_lengths_;
  Content classes_;
  Content lows_;
  Content middles_;
  Content literals_;
  size_t lows_used_ = 0;
  size_t middles_used_ = 0;
  std::vector<size_t> offsets_;
};

}  // namespace

Content decode_repeats(Input body, size_t size, Input earlier, Place place, Features& features) {
  return RepeatsReader(body, size, place, features).content(earlier, size);
}

}  // namespace hufflane::reference
