// ThreadSanitizer cannot see how an uninstrumented oneTBB orders its threads, and silencing the
// false reports would silence true ones too. So the races build takes this folder for oneTBB's
// headers. They order no more than oneTBB promises to: the start of a loop and its end, and the
// calls of one serial filter.
#pragma once

#include <cstddef>
#include <future>
#include <vector>

namespace tbb {

struct task_group_context {
  enum Kind { isolated };
  explicit task_group_context(Kind /*kind*/) {}
};

// Calls body(0) to body(count - 1), each on a thread of its own.
template <class Body>
void on_plain_threads(size_t count, const Body& body) {
  std::vector<std::future<void>> calls;
  for (size_t i = 0; i < count; ++i) calls.push_back(std::async(std::launch::async, body, i));
  for (std::future<void>& call : calls) call.get();
}

}  // namespace tbb
