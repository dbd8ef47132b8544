// hufflane._native. The package's Python modules give it its public face.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <new>

#include "bindings/common/context.h"
#include "bindings/python/native/buffer_calls.h"
#include "bindings/python/native/view.h"

namespace hufflane::python {
namespace {

using bindings::Layout;
using bindings::NumberKind;

// A stream in either direction. Its owner lets one thread in at a time.
class Stream {
 public:
  static Stream encoder(int64_t level, int64_t threads, bool checksum) {
    Stream stream(hfl_compress_stream, threads);
    set_encoding(stream.context_.get(), level, checksum);
    return stream;
  }

  static Stream decoder(int64_t threads) { return {hfl_decompress_stream, threads}; }

  std::tuple<size_t, size_t, bool> advance(nb::handle data, nb::handle out, int step) {
    const View source(data, Access::kRead);
    const View target(out, Access::kWrite);
    hfl_input input{source.bytes().data(), source.size(), 0};
    hfl_output output{target.bytes().data(), target.size(), 0};
    int done = 0;
    const hfl_status status = unlocked(
        [&] { return code_(context_.get(), &input, &output, static_cast<hfl_step>(step), &done); });
    // What came before a fault is good, and the next call repeats the status.
    if (output.position == 0) check(status);
    return {input.position, output.position, done != 0};
  }

  void reset() { hfl_reset_stream(context_.get()); }

 private:
  Stream(decltype(hfl_compress_stream)* code, int64_t threads)
      : code_(code), context_(hfl_create()) {
    if (!context_) throw std::bad_alloc();
    set_threads(context_.get(), threads);
  }

  decltype(hfl_compress_stream)* code_;
  bindings::OwnedContext context_;
};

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

nb::object compress_with_hints(nb::handle data, const Hints& hints, int64_t level, int64_t threads,
                               bool checksum) {
  const auto [type, channels, row, record] = hints;
  return compress(data, {type, channels, row, record}, level, threads, checksum);
}

void define(nb::module_& module) {
  // A daemon thread may still hold a stream at exit.
  nb::set_leak_warnings(false);
  keep_error_classes();
  module.attr("VERSION") = hfl_version();
  module.attr("CONTINUE") = static_cast<int>(HFL_CONTINUE);
  module.attr("FLUSH") = static_cast<int>(HFL_FLUSH);
  module.attr("FINISH") = static_cast<int>(HFL_FINISH);
  module.def("target", hfl_target);
  module.def("hints_for", hints_for);
  module.def("compress", compress_with_hints);
  module.def("decompress", decompress, nb::arg(), nb::arg().none(), nb::arg());
  module.def("decompress_into", decompress_into, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("decompress_range", decompress_range);
  module.def("content_size", content_size);
  nb::class_<Stream>(module, "Stream")
      .def_static("encoder", Stream::encoder)
      .def_static("decoder", Stream::decoder)
      .def("advance", &Stream::advance)
      .def("reset", &Stream::reset);
}

}  // namespace
}  // namespace hufflane::python

NB_MODULE(_native, module) { hufflane::python::define(module); }
