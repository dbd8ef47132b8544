// The only place that talks to oneTBB.
#pragma once

#include <cstddef>
#include <memory>

namespace hufflane::engine {

inline constexpr size_t kMaxThreads = 1024;

class Workers {
 public:
  // 1 to kMaxThreads. With 1, TBB is never touched.
  explicit Workers(size_t threads = 1);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  void resize(size_t threads);
  [[nodiscard]] size_t size() const { return threads_; }

  // Calls job(0) to job(jobs - 1), on up to size() threads, and rethrows what one of them throws.
  // The calls need not overlap, so a job may wait only for work that another has already begun.
  template <class Job>
  void run(size_t jobs, const Job& job) {
    if (jobs > 1 && threads_ > 1) {
      run_in_arena(jobs, &job,
                   [](const void* erased, size_t i) { (*static_cast<const Job*>(erased))(i); });
    } else {
      for (size_t i = 0; i < jobs; ++i) job(i);
    }
  }

 private:
  struct Arena;
  void run_in_arena(size_t jobs, const void* job, void (*call)(const void*, size_t));

  size_t threads_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace hufflane::engine
