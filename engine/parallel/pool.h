#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace hufflane::engine {

// Working memory that threads borrow. It grows to the most that were ever on loan at once.
template <class T>
class Pool {
  struct Entry {
    T value;
    std::thread::id last_user;
  };

 public:
  class Lease {
   public:
    explicit Lease(Pool& pool) : pool_(pool), entry_(pool.take()) {}
    ~Lease() { pool_.give_back(std::move(entry_)); }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

    T& operator*() const { return entry_->value; }
    T* operator->() const { return &entry_->value; }

   private:
    Pool& pool_;
    std::unique_ptr<Entry> entry_;
  };

 private:
  // The one that this thread had last is likely to be in its core's cache still.
  std::unique_ptr<Entry> take() {
    const std::thread::id self = std::this_thread::get_id();
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) {
      idle_.reserve(made_ + 1);  // so that giving back cannot fail
      idle_.push_back(std::make_unique<Entry>());
      ++made_;
    }
    const auto own = std::find_if(idle_.rbegin(), idle_.rend(),
                                  [self](const auto& entry) { return entry->last_user == self; });
    if (own != idle_.rend()) std::swap(*own, idle_.back());
    std::unique_ptr<Entry> entry = std::move(idle_.back());
    idle_.pop_back();
    entry->last_user = self;
    return entry;
  }

  void give_back(std::unique_ptr<Entry> entry) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(entry));
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Entry>> idle_;
  size_t made_ = 0;
};

}  // namespace hufflane::engine
