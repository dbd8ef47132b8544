#include "bindings/python/native/signals.h"

#include <sys/syscall.h>
#include <unistd.h>

#include "engine/api/context.h"

namespace hufflane::python {

bool SignalWatch::interrupted() {
  // Winning the interpreter lock from a busy thread takes 5 ms.
  constexpr std::chrono::milliseconds kInterval{100};
  if (std::this_thread::get_id() != caller_) return false;
  const Clock::time_point now = Clock::now();
  if (raised_ || now < due_) return raised_;
  const bool first = due_ == Clock::time_point();
  due_ = now + kInterval;
  // Handlers run on the main thread only.
  if (!first && syscall(SYS_gettid) == getpid()) {
    raised_ = unlocked_->with_lock([] { return PyErr_CheckSignals() != 0; });
  }
  return raised_;
}

void SignalWatch::watch(hfl_context* context) {
  context->codec.driver().set_interruption([this] { return interrupted(); });
}

void SignalWatch::stop_watching(hfl_context* context) {
  context->codec.driver().set_interruption(nullptr);
}

}  // namespace hufflane::python
