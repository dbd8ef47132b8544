// What the calls need of the interpreter: its lock, its exceptions and its bytes objects.
#pragma once

#include <hufflane/hufflane.h>
#include <nanobind/nanobind.h>

#include <memory>
#include <string>

namespace hufflane::python {

namespace nb = nanobind;

// Takes the interpreter lock back. A daemon thread that outlived the interpreter stays here.
void resume(PyThreadState* state);

// The interpreter lock is released while this exists.
class Unlocked {
 public:
  Unlocked() : state_(PyEval_SaveThread()) {}
  ~Unlocked() { resume(state_); }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;

  // Only on the thread that released the lock.
  template <class Work>
  auto with_lock(const Work& work) {
    resume(state_);
    const auto release = [](PyThreadState* /*state*/) { PyEval_SaveThread(); };
    const std::unique_ptr<PyThreadState, decltype(release)> locked(state_, release);
    return work();
  }

 private:
  PyThreadState* state_;
};

template <class Work>
hfl_status unlocked(const Work& work) {
  const Unlocked released;
  return work();
}

// Once, at import: nothing can be imported by the time that the last finalizers run.
void keep_error_classes();

// Raises the class of that name in hufflane._errors.
[[noreturn]] void raise_error(const char* class_name, const std::string& message);

// Raises the exception that stands for any status but HFL_OK.
void check(hfl_status status);

// A bytes object that is still being written.
class NewBytes {
 public:
  explicit NewBytes(uint64_t capacity);

  [[nodiscard]] void* data() const { return PyBytes_AS_STRING(bytes_.ptr()); }
  // Cuts it to `size` and hands it over.
  nb::object finish(size_t size);

 private:
  nb::object bytes_;
};

}  // namespace hufflane::python
