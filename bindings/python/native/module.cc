// hufflane._native. The package's Python modules give it its public face.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/python/native/buffer_calls.h"
#include "bindings/python/native/content_index.h"
#include "bindings/python/native/streams.h"
#include "engine/base/settings.h"

namespace hufflane::python {
namespace {

using bindings::Layout;
using bindings::NumberKind;

constexpr int64_t kNewestFormatVersion = engine::kNewestFormatVersion;

using Hints = std::tuple<uint32_t, uint32_t, uint32_t, uint32_t>;

NumberKind kind_named(char letter) {
  switch (letter) {
    case 'i':
      return NumberKind::kSigned;
    case 'u':
      return NumberKind::kUnsigned;
    case 'f':
      return NumberKind::kFloat;
    case 'b':
      return NumberKind::kBrainFloat;
    default:
      return NumberKind::kOpaque;
  }
}

Hints hints_for(char kind, uint64_t width, uint64_t count, bool big_endian,
                const std::vector<uint64_t>& shape) {
  const Layout layout = bindings::layout_of({kind_named(kind), width, count, big_endian}, shape);
  return {layout.type, layout.channels, layout.row, layout.record};
}

Encoding encoding_of(const Hints& hints, int64_t level, bool checksum, int64_t format_version) {
  const auto [type, channels, row, record] = hints;
  return {{type, channels, row, record}, level, checksum, format_version};
}

nb::object compress_with_hints(nb::handle data, const Hints& hints, int64_t level, int64_t threads,
                               bool checksum, int64_t format_version) {
  return compress(data, encoding_of(hints, level, checksum, format_version), threads);
}

std::unique_ptr<Stream> encoder(const Hints& hints, int64_t level, int64_t threads, bool checksum,
                                int64_t format_version) {
  return std::make_unique<Stream>(threads, encoding_of(hints, level, checksum, format_version));
}

std::unique_ptr<Stream> decoder(int64_t threads) { return std::make_unique<Stream>(threads); }

void define(nb::module_& module) {
  // A daemon thread may still hold a stream at exit.
  nb::set_leak_warnings(false);
  keep_error_classes();
  module.attr("VERSION") = hfl_version();
  module.attr("NEWEST_FORMAT_VERSION") = kNewestFormatVersion;
  module.attr("CONTINUE") = static_cast<int>(HFL_CONTINUE);
  module.attr("FLUSH") = static_cast<int>(HFL_FLUSH);
  module.attr("FINISH") = static_cast<int>(HFL_FINISH);
  module.def("target", hfl_target);
  module.def("hints_for", hints_for);
  module.def("compress", compress_with_hints, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg() = kNewestFormatVersion);
  module.def("decompress", decompress, nb::arg(), nb::arg().none(), nb::arg());
  module.def("decompress_into", decompress_into, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("content_size", content_size);
  nb::class_<Stream>(module, "Stream")
      .def_static("encoder", encoder)
      .def_static("decoder", decoder)
      .def("advance", &Stream::advance)
      .def("advance_to_bytes", &Stream::advance_to_bytes)
      .def("reset", &Stream::reset);
  nb::class_<FrameScanner>(module, "FrameScanner")
      .def(nb::init<>())
      .def("scan", &FrameScanner::scan)
      .def_prop_ro("ended", &FrameScanner::ended)
      .def_prop_ro("content_size", &FrameScanner::content_size);
  nb::class_<ContentIndex>(module, "ContentIndex")
      .def(nb::init<nb::handle, uint64_t>())
      .def("decode", &ContentIndex::decode)
      .def_prop_ro("size", &ContentIndex::size);
}

}  // namespace
}  // namespace hufflane::python

NB_MODULE(_native, module) { hufflane::python::define(module); }
