#pragma once

namespace tbb {

struct task_arena {
  explicit task_arena(int /*threads*/) {}

  template <class Body>
  void execute(const Body& body) {
    body();
  }
};

namespace this_task_arena {

template <class Body>
void isolate(const Body& body) {
  body();
}

}  // namespace this_task_arena
}  // namespace tbb
