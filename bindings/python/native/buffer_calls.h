// The one-shot calls. _native.pyi says what each does.
#pragma once

#include <optional>

#include "bindings/common/layout.h"
#include "bindings/python/native/interpreter.h"

namespace hufflane::python {

// These raise ValueError for a value out of range.
void set_threads(hfl_context* context, int64_t threads);
void set_encoding(hfl_context* context, int64_t level, bool checksum);

nb::object compress(nb::handle data, const bindings::Layout& layout, int64_t level, int64_t threads,
                    bool checksum);
nb::object decompress(nb::handle frames, std::optional<uint64_t> max_size, int64_t threads);
void decompress_into(nb::handle frames, nb::handle out, std::optional<uint64_t> max_size,
                     int64_t threads);
size_t decompress_range(nb::handle frames, uint64_t start, nb::handle out, int64_t threads);
uint64_t content_size(nb::handle frames);

}  // namespace hufflane::python
