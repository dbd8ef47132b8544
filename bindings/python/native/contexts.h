// The contexts that calls and streams work with. All of this needs the interpreter lock.
#pragma once

#include "bindings/common/context.h"
#include "bindings/python/native/interpreter.h"

namespace hufflane::python {

struct Encoding {
  bindings::Layout layout;
  int64_t level = bindings::kDefaultLevel;
  bool checksum = true;
  int64_t format_version = 0;
};

// A context that nothing else uses while this exists, not even a call from a signal handler or a
// finalizer on the same thread. It is kept afterwards, so that the next call finds its memory
// ready.
class ContextLease {
 public:
  explicit ContextLease(int64_t threads);
  ~ContextLease();
  ContextLease(const ContextLease&) = delete;
  ContextLease& operator=(const ContextLease&) = delete;

  [[nodiscard]] hfl_context* get() const { return context_.get(); }
  void set_encoding(const Encoding& encoding) const;

 private:
  bindings::OwnedContext context_;
};

}  // namespace hufflane::python
