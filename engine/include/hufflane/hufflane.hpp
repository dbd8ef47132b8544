// hufflane for C++20: a header-only layer over hufflane.h, which says what each call does and how
// it fails. Failures come back as results; only Result::value throws, if it is asked for one of
// them.
#ifndef HUFFLANE_HUFFLANE_HPP_
#define HUFFLANE_HUFFLANE_HPP_

#include <hufflane/hufflane.h>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace hufflane {

// What Result::value throws.
class HFL_API StatusError : public std::exception {
 public:
  explicit StatusError(hfl_status status) : status_(status) {}
  [[nodiscard]] hfl_status status() const noexcept { return status_; }
  [[nodiscard]] const char* what() const noexcept override { return hfl_status_message(status_); }

 private:
  hfl_status status_;
};

// The outcome of a call. True on success.
class [[nodiscard]] Status {
 public:
  explicit Status(hfl_status status) : status_(status) {}
  explicit operator bool() const { return status_ == HFL_OK; }
  [[nodiscard]] hfl_status status() const { return status_; }
  // The library owns the text.
  [[nodiscard]] const char* message() const { return hfl_status_message(status_); }

 private:
  hfl_status status_;
};

// A status and, on success, a value.
template <class T>
class [[nodiscard]] Result : public Status {
 public:
  Result(hfl_status code, T value) : Status(code), value_(std::move(value)) {}

  // Throws StatusError after a failure; where exceptions are off, terminates.
  [[nodiscard]] T& value() & { return require_success(), value_; }
  [[nodiscard]] const T& value() const& { return require_success(), value_; }
  [[nodiscard]] T value() && { return require_success(), std::move(value_); }

 private:
  void require_success() const {
#ifdef __cpp_exceptions
    if (status() != HFL_OK) throw StatusError(status());
#else
    if (status() != HFL_OK) std::terminate();
#endif
  }

  T value_;
};

namespace detail {

template <class Range>
using ElementOf = std::remove_pointer_t<decltype(std::data(std::declval<Range&>()))>;

template <class Range>
concept Literal =
    std::is_array_v<std::remove_reference_t<Range>> && std::is_same_v < ElementOf<Range>,
const char > ;

template <class Range, class Byte>
concept ViewableAs = sizeof(ElementOf<Range>) == 1 && !Literal<Range> &&
                     (std::is_const_v<Byte> || !std::is_const_v<ElementOf<Range>>);

}  // namespace detail

// A std::span of bytes that any contiguous container of char, unsigned char or std::byte converts
// to. It owns nothing. For other elements use std::as_bytes; for a literal use std::string_view, as
// the array would include its terminator.
template <class Byte>
class ByteSpan : public std::span<Byte> {
 public:
  ByteSpan() = default;
  ByteSpan(Byte* first, size_t count) : std::span<Byte>(first, count) {}

  template <detail::ViewableAs<Byte> Range>
  // NOLINTNEXTLINE(google-explicit-constructor,bugprone-forwarding-reference-overload)
  ByteSpan(Range&& range)
      : std::span<Byte>(reinterpret_cast<Byte*>(std::data(range)), std::size(range)) {}
};

// What a call reads, and what it writes.
using InputSpan = ByteSpan<const uint8_t>;
using OutputSpan = ByteSpan<uint8_t>;

namespace detail {

// Runs a C call that takes the usual five last arguments.
template <class Call, class Handle>
Result<size_t> convert(Call call, Handle* handle, InputSpan in, OutputSpan out) {
  size_t written = 0;
  const hfl_status status = call(handle, in.data(), in.size(), out.data(), out.size(), &written);
  return {status, written};
}

// Runs `fill` on a new vector of `capacity` bytes, and keeps what it wrote.
template <class Fill>
Result<std::vector<uint8_t>> fill_vector(size_t capacity, const Fill& fill) {
  std::vector<uint8_t> bytes;
  if (capacity > bytes.max_size()) return {HFL_ERROR_MEMORY, {}};
#ifdef __cpp_exceptions
  try {
    bytes.resize(capacity);
  } catch (const std::bad_alloc&) {
    return {HFL_ERROR_MEMORY, {}};
  }
#else
  bytes.resize(capacity);
#endif
  const Result<size_t> written = fill(bytes);
  if (!written) return {written.status(), {}};
  bytes.resize(written.value());
  return {HFL_OK, std::move(bytes)};
}

}  // namespace detail

// hfl_compress_bound.
[[nodiscard]] inline size_t compress_bound(size_t size) { return hfl_compress_bound(size); }

// hfl_inspect's status (HFL_ERROR_TRUNCATED: the size is not known yet), and what it found.
struct [[nodiscard]] Inspection : Status {
  hfl_info info;
};

// hfl_inspect.
inline Inspection inspect(InputSpan frames) {
  hfl_info info;
  const Status status(hfl_inspect(frames.data(), frames.size(), &info));
  return {status, info};
}

// Owns an hfl_table. Movable; one that was moved from gives HFL_ERROR_ARGUMENT. Any number of
// threads may use it at once.
class Table {
 public:
  // hfl_table_train, hfl_table_from_lengths and hfl_table_load.
  static Result<Table> train(InputSpan samples) {
    return make(hfl_table_train, samples.data(), samples.size());
  }
  static Result<Table> from_lengths(std::span<const uint8_t, 256> lengths) {
    return make(hfl_table_from_lengths, lengths.data());
  }
  static Result<Table> load(InputSpan saved) {
    return make(hfl_table_load, saved.data(), saved.size());
  }

  // hfl_table_save. Gives the size written.
  Result<size_t> save(OutputSpan out) const {
    size_t written = 0;
    const hfl_status status = hfl_table_save(get(), out.data(), out.size(), &written);
    return {status, written};
  }

  // hfl_table_id.
  [[nodiscard]] uint32_t id() const { return hfl_table_id(get()); }

  // hfl_table_encode and hfl_table_decode. They give the size written.
  Result<size_t> encode(InputSpan string, OutputSpan out) const {
    return detail::convert(hfl_table_encode, get(), string, out);
  }
  Result<size_t> decode(InputSpan coded, OutputSpan out) const {
    return detail::convert(hfl_table_decode, get(), coded, out);
  }

  // hfl_table_encode_batch and hfl_table_decode_batch. They give the total size written. Both spans
  // of offsets have one element more than there are strings, or the status is HFL_ERROR_ARGUMENT.
  Result<size_t> encode_batch(InputSpan strings, std::span<const size_t> offsets, OutputSpan out,
                              std::span<size_t> out_offsets) const {
    return batch(hfl_table_encode_batch, strings, offsets, out, out_offsets);
  }
  Result<size_t> decode_batch(InputSpan coded, std::span<const size_t> offsets, OutputSpan out,
                              std::span<size_t> out_offsets) const {
    return batch(hfl_table_decode_batch, coded, offsets, out, out_offsets);
  }

  // For the C interface. This object keeps owning it.
  [[nodiscard]] const hfl_table* get() const { return table_.get(); }

 private:
  struct Destroy {
    void operator()(hfl_table* table) const { hfl_table_destroy(table); }
  };

  explicit Table(hfl_table* table) : table_(table) {}

  template <class Call, class... Arguments>
  static Result<Table> make(Call call, Arguments... arguments) {
    hfl_table* table = nullptr;
    const hfl_status status = call(arguments..., &table);
    return {status, Table(table)};
  }

  template <class Call>
  Result<size_t> batch(Call call, InputSpan in, std::span<const size_t> offsets, OutputSpan out,
                       std::span<size_t> out_offsets) const {
    if (offsets.empty() || offsets.size() != out_offsets.size()) return {HFL_ERROR_ARGUMENT, 0};
    const hfl_status status = call(get(), in.data(), in.size(), offsets.data(), offsets.size() - 1,
                                   out.data(), out.size(), out_offsets.data());
    return {status, status == HFL_OK ? out_offsets.back() : 0};
  }

  std::unique_ptr<hfl_table, Destroy> table_;
};

// What a streaming call did. Even after a failure, the bytes written are good.
struct [[nodiscard]] StreamResult : Status {
  size_t read;
  size_t written;
  bool done;  // false: call again, with more room and the rest of the input
};

// Owns an hfl_context. Movable; one that was moved from gives HFL_ERROR_ARGUMENT. One caller at a
// time.
class Context {
 public:
  // Fails only with HFL_ERROR_MEMORY.
  static Result<Context> create() {
    hfl_context* context = hfl_create();
    return {context != nullptr ? HFL_OK : HFL_ERROR_MEMORY, Context(context)};
  }

  // hfl_set.
  Status set(hfl_option option, int64_t value) { return Status(hfl_set(get(), option, value)); }

  // hfl_set_table. The table is borrowed, and may be moved meanwhile; null takes it back.
  Status set_table(const Table* table) {
    if (table != nullptr && table->get() == nullptr) return Status(HFL_ERROR_ARGUMENT);
    return Status(hfl_set_table(get(), table != nullptr ? table->get() : nullptr));
  }

  // hfl_compress and hfl_decompress. They give the size written.
  Result<size_t> compress(InputSpan content, OutputSpan out) {
    return detail::convert(hfl_compress, get(), content, out);
  }
  Result<size_t> decompress(InputSpan frames, OutputSpan out) {
    return detail::convert(hfl_decompress, get(), frames, out);
  }

  // The same into a new vector of at most `cap` bytes; HFL_ERROR_OUTPUT_TOO_SMALL if the result is
  // larger. Decompression checks the declared size, and compares it with `cap`, before it
  // allocates.
  Result<std::vector<uint8_t>> compress_to_vector(InputSpan content, size_t cap = SIZE_MAX) {
    const size_t bound = compress_bound(content.size());
    return detail::fill_vector(bound < cap ? bound : cap,
                               [&](OutputSpan out) { return compress(content, out); });
  }
  Result<std::vector<uint8_t>> decompress_to_vector(InputSpan frames, size_t cap) {
    const Inspection found = inspect(frames);
    if (!found) return {found.status(), {}};
    if (found.info.content_size > cap) return {HFL_ERROR_OUTPUT_TOO_SMALL, {}};
    return detail::fill_vector(static_cast<size_t>(found.info.content_size),
                               [&](OutputSpan out) { return decompress(frames, out); });
  }

  // hfl_decompress_range, for as many bytes as `out` holds. Gives the size written.
  Result<size_t> decompress_range(InputSpan frames, uint64_t start, OutputSpan out) {
    size_t written = 0;
    const hfl_status status = hfl_decompress_range(get(), frames.data(), frames.size(), start,
                                                   out.data(), out.size(), &written);
    return {status, written};
  }

  // hfl_compress_stream, hfl_decompress_stream and hfl_reset_stream.
  StreamResult compress_stream(InputSpan in, OutputSpan out, hfl_step step) {
    return stream(hfl_compress_stream, in, out, step);
  }
  StreamResult decompress_stream(InputSpan in, OutputSpan out, hfl_step step) {
    return stream(hfl_decompress_stream, in, out, step);
  }
  void reset_stream() { hfl_reset_stream(get()); }

  // For the C interface. This object keeps owning it.
  [[nodiscard]] hfl_context* get() { return context_.get(); }

 private:
  struct Destroy {
    void operator()(hfl_context* context) const { hfl_destroy(context); }
  };

  explicit Context(hfl_context* context) : context_(context) {}

  template <class Call>
  StreamResult stream(Call call, InputSpan in, OutputSpan out, hfl_step step) {
    hfl_input input = {in.data(), in.size(), 0};
    hfl_output output = {out.data(), out.size(), 0};
    int done = 0;
    const Status status(call(get(), &input, &output, step, &done));
    return {status, input.position, output.position, done != 0};
  }

  std::unique_ptr<hfl_context, Destroy> context_;
};

}  // namespace hufflane

#endif  // HUFFLANE_HUFFLANE_HPP_
