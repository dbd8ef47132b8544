#pragma once

#include <atomic>
#include <cstdint>

namespace hufflane::engine {

// Lets threads that work on numbered blocks take one step each in the order of those numbers.
class Turns {
 public:
  [[nodiscard]] bool is_up(uint64_t turn) const {
    return current_.load(std::memory_order_acquire) == turn;
  }

  // False if the work was abandoned.
  [[nodiscard]] bool wait_for(uint64_t turn) const {
    // A block takes tens of microseconds, about as long as falling asleep and waking up.
    constexpr int kSpins = 4096;
    for (int spins = 0;; ++spins) {
      const uint64_t current = current_.load(std::memory_order_acquire);
      if (current >= turn) return current == turn;
      if (spins < kSpins) {
        relax();
      } else {
        current_.wait(current, std::memory_order_acquire);
      }
    }
  }

  void pass() { advance(1); }
  void abandon() { advance(kAbandoned); }

 private:
  // Beyond any turn, even when every thread adds it.
  static constexpr uint64_t kAbandoned = uint64_t{1} << 52;

  static void relax() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("isb");
#endif
  }

  void advance(uint64_t by) {
    current_.fetch_add(by, std::memory_order_acq_rel);
    current_.notify_all();
  }

  std::atomic<uint64_t> current_{0};
};

}  // namespace hufflane::engine
