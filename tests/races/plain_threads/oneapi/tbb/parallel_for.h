// ThreadSanitizer cannot see how an uninstrumented oneTBB orders its threads, and silencing the
// false reports would silence true ones too. So the races build takes this folder for oneTBB's
// headers. It orders no more than oneTBB promises to: the start of a loop and its end.
#pragma once

#include <cstddef>
#include <future>
#include <vector>

namespace tbb {

struct simple_partitioner {};

struct task_group_context {
  enum Kind { isolated };
  explicit task_group_context(Kind /*kind*/) {}
};

template <class Body>
void parallel_for(size_t begin, size_t end, const Body& body, simple_partitioner /*partitioner*/,
                  task_group_context& /*group*/) {
  std::vector<std::future<void>> calls;
  for (size_t i = begin; i < end; ++i) calls.push_back(std::async(std::launch::async, body, i));
  for (std::future<void>& call : calls) call.get();
}

}  // namespace tbb
