// The C interface's pointers and sizes, as spans.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// A pointer may be null only where its size is 0.
inline bool is_buffer(const void* data, size_t size) { return data != nullptr || size == 0; }

inline Bytes input_bytes(const void* data, size_t size) {
  return {static_cast<const uint8_t*>(data), size};
}

inline MutableBytes output_bytes(void* data, size_t size) {
  return {static_cast<uint8_t*>(data), size};
}

// Zeroes a result that the caller asked for, so that every failure leaves it so. False for null.
template <class T>
bool clear_result(T* result) {
  if (result != nullptr) *result = {};
  return result != nullptr;
}

}  // namespace hufflane::engine
