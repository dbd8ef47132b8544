#pragma once

#include "task_group.h"

namespace tbb {

struct simple_partitioner {};

template <class Body>
void parallel_for(size_t begin, size_t end, const Body& body, simple_partitioner /*partitioner*/,
                  task_group_context& /*group*/) {
  on_plain_threads(end - begin, [&](size_t i) { body(begin + i); });
}

}  // namespace tbb
