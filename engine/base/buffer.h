#pragma once

#include <memory>
#include <new>
#include <type_traits>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// Uninitialised, cache-line aligned working memory that only grows, so reuse allocates nothing.
class Buffer {
 public:
  // Growing discards the contents.
  MutableBytes take(size_t size) {
    if (size > capacity_) {
      data_.reset(static_cast<uint8_t*>(::operator new(size, kAlignment)));
      capacity_ = size;
    }
    return {data_.get(), size};
  }

  // The same as items of a type that needs no constructor.
  template <class Item>
  std::span<Item> take_array(size_t count) {
    static_assert(std::is_trivial_v<Item>);
    return {reinterpret_cast<Item*>(take(count * sizeof(Item)).data()), count};
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(uint8_t* data) const { ::operator delete(data, kAlignment); }
  };

  std::unique_ptr<uint8_t, Release> data_;
  size_t capacity_ = 0;
};

}  // namespace hufflane::engine
