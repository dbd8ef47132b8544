// One-pass Huffman coding after Faller, Gallager and Knuth. A new byte is sent as an escape and
// its eight bits.
#include "design/analysis/reference_coders.h"
#include "simd/ops/bit_string.h"

namespace hufflane::design {
namespace {

// The nodes stand in order of falling weight with siblings side by side, which makes the tree a
// Huffman tree. The root is node 0, so a first child has an odd number.
//
// The escape keeps a weight of 1. No node then weighs as much as its parent, so a node never has
// to change places with one above it.
class AdaptiveTree {
 public:
  static constexpr uint32_t kEscape = 256;

  struct Path {
    uint64_t bits = 0;
    uint32_t length = 0;
  };

  AdaptiveTree() {
    weights_[0] = 1;
    contents_[0] = kLeaf + kEscape;
  }

  [[nodiscard]] bool knows(uint8_t byte) const { return leaves_[byte] != 0; }

  // A tree of depth d weighs at least Fibonacci's number d + 2, so a path has under 32 bits.
  static constexpr size_t kLongestPath = 32;

  [[nodiscard]] Path path_to(uint32_t symbol) const {
    Path path;
    for (uint32_t node = leaves_[symbol]; node != 0; node = parents_[node]) {
      path.bits |= uint64_t{~node & 1} << path.length++;
    }
    return path;
  }

  [[nodiscard]] uint32_t follow(simd::BitReader& in) const {
    uint32_t content = contents_[0];
    for (uint64_t window = in.window(); content < kLeaf; window <<= 1, in.skip(1)) {
      content = contents_[content + (window >> 63)];
    }
    return content - kLeaf;
  }

  void count(uint8_t byte) {
    if (!knows(byte)) split_lightest(byte);
    for (uint32_t node = leaves_[byte]; node != 0; node = parents_[node]) {
      // Only the first of equal weights can grow without breaking the order.
      uint32_t first = node;
      while (first > 1 && weights_[first - 1] == weights_[node]) --first;
      if (first != node) {
        const uint32_t displaced = contents_[first];
        place(first, contents_[node]);
        place(node, displaced);
        node = first;
      }
      ++weights_[node];
    }
  }

 private:
  static constexpr uint32_t kNodes = 2 * (kEscape + 1) - 1;
  // A node holds the number of its first child, or this plus its symbol.
  static constexpr uint32_t kLeaf = kNodes;

  void place(uint32_t node, uint32_t content) {
    contents_[node] = content;
    if (content >= kLeaf) {
      leaves_[content - kLeaf] = node;
    } else {
      parents_[content] = parents_[content + 1] = node;
    }
  }

  void split_lightest(uint8_t byte) {
    const uint32_t lightest = size_ - 1;
    weights_[size_] = weights_[lightest];
    place(size_, contents_[lightest]);
    place(size_ + 1, kLeaf + byte);
    place(lightest, size_);
    size_ += 2;
  }

  uint32_t size_ = 1;
  std::array<uint32_t, kNodes> weights_{};  // the root's is not kept up
  std::array<uint32_t, kNodes> contents_{};
  std::array<uint32_t, kNodes> parents_{};
  std::array<uint32_t, kEscape + 1> leaves_{};
};

}  // namespace

std::vector<uint8_t> adaptive_huffman_encode(Bytes content) {
  HFL_ASSERT(content.size() <= kMaxReferenceInput);
  AdaptiveTree tree;
  // A path for each byte, and each value spelt out once.
  std::vector<uint8_t> coded(content.size() * AdaptiveTree::kLongestPath / 8 + 256);
  simd::BitWriter out(coded);
  for (const uint8_t byte : content) {
    const AdaptiveTree::Path path = tree.path_to(tree.knows(byte) ? byte : AdaptiveTree::kEscape);
    out.put(path.bits, path.length);
    if (!tree.knows(byte)) out.put(byte, 8);
    tree.count(byte);
  }
  coded.resize(divide_up(out.position(), 8));
  return coded;
}

std::vector<uint8_t> adaptive_huffman_decode(Bytes coded, size_t size) {
  HFL_ASSERT(size <= kMaxReferenceInput);
  AdaptiveTree tree;
  simd::BitReader in(coded);
  std::vector<uint8_t> content(size);
  for (uint8_t& byte : content) {
    const uint32_t symbol = tree.follow(in);
    byte = static_cast<uint8_t>(symbol == AdaptiveTree::kEscape ? in.take(8) : symbol);
    tree.count(byte);
  }
  return content;
}

}  // namespace hufflane::design
