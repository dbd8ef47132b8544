#include "bindings/python/native/contexts.h"

#include <array>
#include <new>

namespace hufflane::python {
namespace {

// Plain pointers: an exit handler of an embedding program may still call. Only as many are ever
// made as there are calls at once, and the bound is for programs that close many files together.
constexpr size_t kMostSpares = 32;
std::array<hfl_context*, kMostSpares> spares;
size_t spare_count = 0;

}  // namespace

ContextLease::ContextLease(int64_t threads)
    : context_(spare_count > 0 ? spares[--spare_count] : hfl_create()) {
  if (!context_) throw std::bad_alloc();
  check(hfl_set(get(), HFL_THREADS, threads));
}

ContextLease::~ContextLease() {
  hfl_reset_stream(get());
  if (spare_count < spares.size()) spares[spare_count++] = context_.release();
}

void ContextLease::set_encoding(const Encoding& encoding) const {
  check(hfl_set(get(), HFL_LEVEL, encoding.level));
  check(hfl_set(get(), HFL_CHECKSUM, encoding.checksum ? 1 : 0));
  check(hfl_set(get(), HFL_FORMAT_VERSION, encoding.format_version));
  check(bindings::set_layout(
      get(), bindings::layout_for_version(encoding.layout, encoding.format_version)));
}

}  // namespace hufflane::python
