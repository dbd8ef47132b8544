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

// Version 1 can follow no hint but a little-endian type, and refuses the others.
bindings::Layout layout_within_version(const Encoding& encoding) {
  if (encoding.format_version != 1) return encoding.layout;
  const uint32_t type = encoding.layout.type;
  const bool known = (type & HFL_TYPE_BIG_ENDIAN) == 0 && type != HFL_TYPE_I24;
  return {.type = known ? type : uint32_t{HFL_TYPE_AUTO}};
}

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
  check(bindings::set_layout(get(), layout_within_version(encoding)));
}

}  // namespace hufflane::python
