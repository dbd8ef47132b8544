#include "engine/pack/pack_header.h"

#include <algorithm>
#include <numeric>

namespace hufflane::engine {
namespace {

// The deepest level has at least two leaves, and its count is stored less those.
constexpr uint32_t kImpliedLeaves = 2;

bool is_complete_tree(const PackHeader& header) {
  int64_t open = 1;
  for (size_t level = 1; level <= header.depth; ++level) open = 2 * open - header.leaves[level];
  return open == 0;
}

}  // namespace

PackHeader::PerDepth PackHeader::inner_nodes() const {
  PerDepth inner{};
  for (size_t level = depth; level > 0; --level) {
    inner[level - 1] = (inner[level] + leaves[level]) / 2;
  }
  return inner;
}

size_t PackHeader::literal_count() const {
  return std::accumulate(leaves.begin(), leaves.end(), size_t{0}) - 1;
}

void PackHeader::write(uint8_t* out) const {
  copy_bytes(kPackMagic, out);
  store_le(out + kPackMagic.size(), __builtin_bswap32(content_size));
  out[kPackFixedSize - 1] = static_cast<uint8_t>(depth);
  out += kPackFixedSize;
  for (size_t level = 1; level <= depth; ++level) {
    *out++ = static_cast<uint8_t>(leaves[level] - (level == depth ? kImpliedLeaves : 0));
  }
  copy_bytes({literals.data(), std::min(literal_count(), literals.size())}, out);
}

hfl_status PackHeader::read(Bytes in) {
  const Bytes magic = in.first(std::min(in.size(), kPackMagic.size()));
  if (!std::equal(magic.begin(), magic.end(), kPackMagic.begin())) return HFL_ERROR_FORMAT;
  if (in.size() < kPackFixedSize) return HFL_ERROR_TRUNCATED;
  content_size = __builtin_bswap32(load_le<uint32_t>(&in[kPackMagic.size()]));
  depth = in[kPackFixedSize - 1];
  if (depth == 0 || depth > kMaxPackDepth) return HFL_ERROR_CORRUPT;

  if (in.size() < kPackFixedSize + depth) return HFL_ERROR_TRUNCATED;
  leaves = {};
  std::ranges::copy(in.subspan(kPackFixedSize, depth), leaves.begin() + 1);
  leaves[depth] += kImpliedLeaves;
  if (literal_count() > literals.size() || !is_complete_tree(*this)) return HFL_ERROR_CORRUPT;

  if (in.size() < size()) return HFL_ERROR_TRUNCATED;
  copy_bytes(in.subspan(kPackFixedSize + depth, literal_count()), literals.data());
  return HFL_OK;
}

}  // namespace hufflane::engine
