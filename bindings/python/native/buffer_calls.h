// The one-shot calls. _native.pyi says what each does.
#pragma once

#include <optional>

#include "bindings/python/native/contexts.h"

namespace hufflane::python {

nb::object compress(nb::handle data, const Encoding& encoding, int64_t threads);
nb::object decompress(nb::handle frames, std::optional<uint64_t> max_size, int64_t threads);
void decompress_into(nb::handle frames, nb::handle out, std::optional<uint64_t> max_size,
                     int64_t threads);
uint64_t content_size(nb::handle frames);

}  // namespace hufflane::python
