#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::io {

// Takes bytes in order, from one thread at a time. By itself it only counts them.
class Sink {
 public:
  Sink() = default;
  virtual ~Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;

  void write(Bytes data) {
    put(data);
    written_ += data.size();
  }
  [[nodiscard]] uint64_t written() const { return written_; }

 private:
  virtual void put(Bytes /*data*/) {}

  uint64_t written_ = 0;
};

}  // namespace hufflane::io
