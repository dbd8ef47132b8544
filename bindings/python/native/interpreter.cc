#include "bindings/python/native/interpreter.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <new>

namespace hufflane::python {
namespace {

nb::handle error_classes;  // a dict by name, which is never released

const char* error_class(hfl_status status) {
  switch (status) {
    case HFL_ERROR_TRUNCATED:
      return "TruncatedError";
    case HFL_ERROR_CORRUPT:
    case HFL_ERROR_CHECKSUM:
    case HFL_ERROR_VERSION:
    case HFL_ERROR_FORMAT:
    case HFL_ERROR_TRAILING_DATA:
    case HFL_ERROR_TABLE_MISSING:
    case HFL_ERROR_TABLE_WRONG:
      return "DataError";
    case HFL_ERROR_OUTPUT_TOO_SMALL:
    case HFL_ERROR_RANGE:
      return "SizeError";
    default:
      return "Error";
  }
}

// glibc maps fresh pages for any block larger than all that it has freed, up to 32 MiB. A frame is
// allocated at its bound and freed at its final size, so each would pay for its page faults anew.
// Freeing one block of the full size lets the heap serve the later ones.
void let_heap_serve(size_t size) {
  constexpr size_t kLargestFromHeap = size_t{32} << 20;
  constexpr size_t kHeaderRoom = 8192;
  static size_t largest = size_t{64} << 10;  // under the interpreter lock
  if (size <= largest || size > kLargestFromHeap) return;
  largest = size;
  void* volatile block = std::malloc(size + kHeaderRoom);
  std::free(block);
}

// As NumPy does for its arrays: one fault for each 2 MiB, where the system allows it.
void ask_for_huge_pages(void* data, size_t size) {
  constexpr size_t kWorthAsking = size_t{4} << 20;
  if (size < kWorthAsking) return;
  // Whole pages: advice for part of a mapping would split it, and realloc could not remap it.
  const size_t skew = reinterpret_cast<uintptr_t>(data) % static_cast<size_t>(getpagesize());
  madvise(static_cast<char*>(data) - skew, size + skew + 1, MADV_HUGEPAGE);
}

}  // namespace

// During shutdown, Python before 3.14 ends such a thread by unwinding it. That would release
// objects without the lock, and abort the process at the first catch-all.
void resume(PyThreadState* state) {
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    for (;;) pause();
  }
}

void keep_error_classes() {
  const nb::object module = nb::module_::import_("hufflane._errors");
  error_classes = module.attr("__dict__").attr("copy")().release();
}

void raise_error(const char* class_name, const std::string& message) {
  const nb::object type = error_classes[class_name];
  PyErr_SetString(type.ptr(), message.c_str());
  throw nb::python_error();
}

void check(hfl_status status) {
  if (status == HFL_ERROR_MEMORY) throw std::bad_alloc();
  if (status != HFL_OK) raise_error(error_class(status), hfl_status_message(status));
}

NewBytes::NewBytes(uint64_t capacity) {
  if (capacity > PY_SSIZE_T_MAX) throw std::bad_alloc();
  let_heap_serve(capacity);
  bytes_ = nb::steal(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(capacity)));
  if (!bytes_.is_valid()) throw nb::python_error();
  ask_for_huge_pages(data(), capacity);
}

nb::object NewBytes::finish(size_t size) {
  PyObject* bytes = bytes_.release().ptr();
  if (_PyBytes_Resize(&bytes, static_cast<Py_ssize_t>(size)) != 0) throw nb::python_error();
  return nb::steal(bytes);
}

}  // namespace hufflane::python
