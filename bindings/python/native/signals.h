#pragma once

#include <chrono>
#include <thread>

#include "bindings/python/native/interpreter.h"

namespace hufflane::python {

// Lets Python's signal handlers run during long work without the interpreter lock, so that Ctrl-C
// ends it.
class SignalWatch {
 public:
  // Runs `work`, a call on `context` that is not part of a stream, and raises what a handler has
  // raised or else what the status stands for.
  template <class Work>
  void run(hfl_context* context, const Work& work) {
    watch(context);
    run_polling([&] {
      const hfl_status status = work();
      stop_watching(context);
      return status;
    });
  }

  // The same for work that asks interrupted() itself.
  template <class Work>
  void run_polling(const Work& work) {
    const hfl_status status = [&] {
      Unlocked unlocked;
      unlocked_ = &unlocked;
      const hfl_status result = work();
      unlocked_ = nullptr;
      return result;
    }();
    if (raised_) throw nb::python_error();
    check(status);
  }

  // From any thread. True once a handler has raised.
  bool interrupted();

 private:
  using Clock = std::chrono::steady_clock;

  void watch(hfl_context* context);
  static void stop_watching(hfl_context* context);

  std::thread::id caller_ = std::this_thread::get_id();
  Unlocked* unlocked_ = nullptr;
  Clock::time_point due_;
  bool raised_ = false;
};

}  // namespace hufflane::python
