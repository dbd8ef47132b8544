// The only place that gives work to oneTBB.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

namespace hufflane::engine {

struct GlobalCounts;

inline constexpr size_t kMaxThreads = 1024;

// The steps that each item of a pipeline goes through. None of them may throw.
class Pipeline {
 public:
  struct Item {
    virtual ~Item() = default;
  };

  virtual ~Pipeline() = default;

  // One at a time. Null ends the pipeline, once the items in flight are through.
  virtual std::unique_ptr<Item> take() = 0;
  // In parallel.
  virtual void work(Item& item) = 0;
  // One at a time, in the order of taking. Only in an ordered pipeline.
  virtual void order(Item& item) = 0;
  // In parallel.
  virtual void finish(Item& item) = 0;
};

// Has one caller at a time, but the jobs of `run` may call `run_pipeline` and `count`. Those then
// share the jobs' threads, and a thread that waits for one of them takes up no other work.
class Workers {
 public:
  // 1 to kMaxThreads. With 1, TBB is never touched.
  explicit Workers(size_t threads = 1);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  void resize(size_t threads) { threads_ = threads; }
  [[nodiscard]] size_t size() const { return threads_; }

  // How many threads there are for work that could use `wanted`: at least 1, and no more than
  // size() or than the process and its host allow.
  [[nodiscard]] size_t available(uint64_t wanted) const;

  // Calls job(0) to job(jobs - 1), and rethrows what one of them throws. The calls need not
  // overlap, so a job may wait only for work that another has already begun. Threads beyond
  // `jobs`, up to `most_threads`, are there for the jobs' inner loops.
  void run(size_t jobs, const std::function<void(size_t)>& job, uint64_t most_threads = 0);

  // `threads` is a result of `available`, and above 1. At most `in_flight` items exist at once.
  void run_pipeline(Pipeline& pipeline, size_t threads, size_t in_flight, bool ordered);

  // The sum of what add(0, counts) to add(pieces - 1, counts) count. Rethrows as `run` does.
  using AddCounts = std::function<void(uint64_t, GlobalCounts&)>;
  GlobalCounts count(uint64_t pieces, const AddCounts& add);

 private:
  struct Arenas;

  template <class Body>
  void on_threads(size_t threads, const Body& body);

  size_t threads_;
  size_t job_threads_ = 0;  // of the call to `run` in progress, if that is in an arena
  std::unique_ptr<Arenas> arenas_;
};

}  // namespace hufflane::engine
