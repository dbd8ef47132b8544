#pragma once

namespace tbb {

struct task_arena {
  explicit task_arena(int /*threads*/) {}

  template <class Body>
  void execute(const Body& body) {
    body();
  }
};

}  // namespace tbb
