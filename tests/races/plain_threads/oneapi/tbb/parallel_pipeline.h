// Each token has a thread of its own. The first filter must be serial.
#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "task_group.h"

namespace tbb {

enum class filter_mode { parallel, serial_in_order };

struct flow_control {
  void stop() { stopped = true; }
  bool stopped = false;
};

struct PlainFilter {
  filter_mode mode;
  // Replaces the token's value by the filter's result.
  std::function<void(std::shared_ptr<void>&, flow_control&)> call;
};

template <class In, class Out>
struct filter {
  std::vector<PlainFilter> chain;
};

template <class In, class Out, class Body>
filter<In, Out> make_filter(filter_mode mode, const Body& body) {
  const auto call = [body](std::shared_ptr<void>& value, [[maybe_unused]] flow_control& control) {
    if constexpr (std::is_void_v<In>) {
      value = std::make_shared<Out>(body(control));
    } else if constexpr (std::is_void_v<Out>) {
      body(std::move(*static_cast<In*>(value.get())));
    } else {
      value = std::make_shared<Out>(body(std::move(*static_cast<In*>(value.get()))));
    }
  };
  return {{{mode, call}}};
}

template <class In, class Middle, class Out>
filter<In, Out> operator&(filter<In, Middle> front, const filter<Middle, Out>& back) {
  front.chain.insert(front.chain.end(), back.chain.begin(), back.chain.end());
  return {front.chain};
}

inline void parallel_pipeline(size_t tokens, const filter<void, void>& filters,
                              task_group_context& /*group*/) {
  struct Gate {
    std::mutex mutex;
    std::condition_variable moved;
    size_t next = 0;
  };
  std::vector<Gate> gates(filters.chain.size());
  flow_control control;
  on_plain_threads(tokens, [&](size_t /*thread*/) {
    for (;;) {
      std::shared_ptr<void> value;
      std::unique_lock input(gates[0].mutex);
      if (!control.stopped) filters.chain[0].call(value, control);
      if (control.stopped) return;
      const size_t number = gates[0].next++;
      input.unlock();
      for (size_t i = 1; i < gates.size(); ++i) {
        Gate& gate = gates[i];
        std::unique_lock turn(gate.mutex, std::defer_lock);
        if (filters.chain[i].mode == filter_mode::serial_in_order) {
          turn.lock();
          gate.moved.wait(turn, [&] { return gate.next == number; });
          ++gate.next;
          gate.moved.notify_all();
        }
        filters.chain[i].call(value, control);
      }
    }
  });
}

}  // namespace tbb
