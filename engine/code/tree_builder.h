// The shape of optimal code trees, for a signed type of weight: whole numbers in the codec, doubles
// in code design.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>

#include "simd/ops/assert.h"

namespace hufflane::engine {

// An uninitialised array that only grows. Growing discards the contents.
template <class T>
class ScratchArray {
 public:
  T* take(size_t size) {
    if (size > capacity_) {
      data_ = std::make_unique_for_overwrite<T[]>(size);
      capacity_ = size;
    }
    return data_.get();
  }
  [[nodiscard]] T* data() const { return data_.get(); }

 private:
  std::unique_ptr<T[]> data_;
  size_t capacity_ = 0;
};

// Element d counts the leaves at depth d or less, which are the heaviest ones. The last element
// counts all leaves.
using TreeShape = std::span<const uint32_t>;

// How many items Huffman's first merge takes, so that every later one can take `radix`.
constexpr size_t first_merge_size(size_t leaves, size_t radix) {
  return 2 + (leaves - 2) % (radix - 1);
}

// Fill the span from start(), then ask for shapes. Each shape lasts until the next call.
template <class Weight>
class TreeBuilder {
 public:
  // Returns room for two or more weights, which must be positive and ascending. Weight must hold
  // their total times any length limit. No later tree of up to `capacity` leaves allocates.
  std::span<Weight> start(size_t leaves, size_t capacity) {
    HFL_ASSERT(leaves <= capacity);
    size_ = leaves;
    capacity_ = capacity;
    leaves_ = leaf_store_.take(capacity + 2 * kPad) + kPad;
    nodes_.take(capacity + kPad);
    merged_leaves_.take(capacity);
    shape_.take(capacity + 1);
    return {leaves_, leaves};
  }

  // Huffman's tree, from two queues. A leaf goes before a node of equal weight, which gives the
  // least variance of lengths (Schwartz, 1964).
  TreeShape huffman(size_t radix = 2) {
    HFL_ASSERT(radix >= 2 && weights_are_ready());
    const Weight heavy = std::numeric_limits<Weight>::max();
    merges_ = (size_ + radix - 3) / (radix - 1);
    std::fill_n(leaves_ + size_, kPad, heavy);
    std::fill_n(nodes_.data(), merges_ + 1, heavy);
    if (radix == 2) {
      merge_pairs();
    } else {
      merge_groups(radix);
    }
    return shape_of_merges(radix);
  }

  // After huffman(): element i counts the leaves taken by the merges before merge i. The other
  // items of a merge are the oldest nodes not yet taken.
  [[nodiscard]] std::span<const uint32_t> merged_leaves() const {
    return {merged_leaves_.data(), merges_ + 1};
  }

  // After huffman(): the weight that each merge makes.
  [[nodiscard]] std::span<const Weight> merged_weights() const { return {nodes_.data(), merges_}; }

  // Makes sure that limited() allocates nothing.
  void reserve_limited(size_t max_length) {
    size_t marks = 0;
    for (size_t depth = 1; depth < max_length; ++depth) marks += most_spare(depth, capacity_) + 1;
    marks_.take(marks);
    levels_.take(max_length + 1);
    packages_.take(capacity_ + kPad);
  }

  // The cheapest binary tree of at most `max_length` levels, which must have room for all leaves
  // and be fewer than them.
  //
  // This is package-merge (Larmore and Hirschberg, 1990) run from the heavy end: it finds the items
  // that the solution leaves out. Depth d leaves out under 2^d, so only the deep levels cost much.
  TreeShape limited(size_t max_length) {
    HFL_ASSERT(weights_are_ready() && max_length < size_ && most_spare(max_length, size_) == size_);
    reserve_limited(max_length);
    std::fill_n(leaves_ - kPad, kPad, Weight{-1});
    Weight* below = nodes_.data();
    Weight* above = packages_.data();
    std::fill_n(below, kPad, Weight{-1});
    uint32_t* marks = marks_.data();
    size_t items = size_;
    for (size_t depth = max_length; depth > 1; --depth) {
      const size_t count = std::min(items / 2, most_spare(depth - 1, size_));
      levels_.data()[depth] = {marks, items % 2};
      package(below, items % 2 != 0, {above, count}, marks);
      std::fill_n(above + count, kPad, Weight{-1});
      std::swap(below, above);
      marks += count + 1;
      items = size_ + items / 2;
    }

    uint32_t* shape = shape_.data();
    shape[0] = 0;
    size_t spare_packages = items - (2 * size_ - 2);
    for (size_t depth = 2; depth <= max_length; ++depth) {
      const Level& level = levels_.data()[depth];
      shape[depth - 1] = level.marks[spare_packages];
      spare_packages = level.unpaired + 2 * spare_packages - shape[depth - 1];
    }
    shape[max_length] = static_cast<uint32_t>(size_);
    return {shape, max_length + 1};
  }

 private:
  // Each queue ends in this many weights that lose every comparison.
  static constexpr size_t kPad = 2;

  struct Level {
    const uint32_t* marks;  // element i: the leaves heavier than package i's two items
    size_t unpaired;        // 1 if the heaviest item is in no package
  };

  [[nodiscard]] bool weights_are_ready() const {
    return size_ >= 2 && leaves_[0] > 0 && std::is_sorted(leaves_, leaves_ + size_);
  }

  static size_t most_spare(size_t depth, size_t leaves) {
    return depth < 32 ? std::min(leaves, size_t{1} << depth) : leaves;
  }

  // Takes both items of a merge at once, without a branch: the two least of two sorted pairs are
  // the lesser of each crosswise pair.
  void merge_pairs() {
    const Weight* leaves = leaves_;
    Weight* nodes = nodes_.data();
    uint32_t* merged_leaves = merged_leaves_.data();
    const size_t merges = merges_;
    size_t taken = 0;
    for (size_t i = 0; i < merges; ++i) {
      merged_leaves[i] = static_cast<uint32_t>(taken);
      const Weight* leaf = leaves + taken;
      const Weight* node = nodes + (2 * i - taken);
      taken += size_t{leaf[0] <= node[1]} + size_t{leaf[1] <= node[0]};
      nodes[i] = std::min(leaf[0], node[1]) + std::min(leaf[1], node[0]);
    }
    merged_leaves[merges] = static_cast<uint32_t>(taken);
  }

  void merge_groups(size_t radix) {
    Weight* nodes = nodes_.data();
    size_t leaf = 0;
    size_t node = 0;
    for (size_t i = 0; i < merges_; ++i) {
      merged_leaves_.data()[i] = static_cast<uint32_t>(leaf);
      Weight sum = 0;
      for (size_t left = i == 0 ? first_merge_size(size_, radix) : radix; left > 0; --left) {
        sum += leaves_[leaf] <= nodes[node] ? leaves_[leaf++] : nodes[node++];
      }
      nodes[i] = sum;
    }
    merged_leaves_.data()[merges_] = static_cast<uint32_t>(leaf);
  }

  // Later nodes are never deeper, so the nodes above any depth are the last ones made.
  TreeShape shape_of_merges(size_t radix) {
    const size_t unused = radix - first_merge_size(size_, radix);
    uint32_t* shape = shape_.data();
    shape[0] = 0;
    size_t depth = 0;
    for (size_t first = merges_ - 1;;) {
      const size_t deeper_leaves = merged_leaves_.data()[first];
      shape[++depth] = static_cast<uint32_t>(size_ - deeper_leaves);
      if (first == 0) return {shape, depth + 1};
      first = first * radix - unused - deeper_leaves;
    }
  }

  // Pairs off the leaves and `below` in descending order. A package goes before an equal leaf.
  void package(const Weight* below, bool skip_heaviest, std::span<Weight> above, uint32_t* marks) {
    const Weight* heaviest = leaves_ + size_ - 1;
    const size_t skipped = skip_heaviest ? 1 : 0;
    size_t taken = skip_heaviest && *heaviest > below[0] ? 1 : 0;
    for (size_t i = 0; i < above.size(); ++i) {
      marks[i] = static_cast<uint32_t>(taken);
      const Weight* leaf = heaviest - taken;
      const Weight* node = below + (skipped + 2 * i - taken);
      taken += size_t{leaf[0] > node[1]} + size_t{leaf[-1] > node[0]};
      above[i] = std::max(leaf[0], node[1]) + std::max(leaf[-1], node[0]);
    }
    marks[above.size()] = static_cast<uint32_t>(taken);
  }

  size_t size_ = 0;
  size_t capacity_ = 0;
  size_t merges_ = 0;
  Weight* leaves_ = nullptr;
  ScratchArray<Weight> leaf_store_;
  ScratchArray<Weight> nodes_;
  ScratchArray<Weight> packages_;
  ScratchArray<uint32_t> merged_leaves_;
  ScratchArray<uint32_t> marks_;
  ScratchArray<Level> levels_;
  ScratchArray<uint32_t> shape_;
};

}  // namespace hufflane::engine
