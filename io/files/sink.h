#pragma once

#include <atomic>

#include "simd/ops/bytes.h"

namespace hufflane::io {

// Takes bytes in order, from one thread at a time. One that is `positional` can instead be given
// each byte once, at its offset, by any threads in any order.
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

  [[nodiscard]] virtual bool positional() const { return false; }
  void write_at(uint64_t offset, Bytes data) {
    put_at(offset, data);
    written_ += data.size();
  }

  [[nodiscard]] uint64_t written() const { return written_; }

 private:
  virtual void put(Bytes data) = 0;
  virtual void put_at(uint64_t /*offset*/, Bytes /*data*/) {}

  std::atomic<uint64_t> written_ = 0;
};

class CountingSink final : public Sink {
 public:
  [[nodiscard]] bool positional() const override { return true; }

 private:
  void put(Bytes /*data*/) override {}
};

}  // namespace hufflane::io
