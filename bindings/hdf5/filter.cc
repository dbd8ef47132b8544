// The HDF5 filter: each chunk is one ordinary frame. docs/hdf5.md lists its parameters.
#include <hufflane/hufflane.h>

#include <algorithm>
#include <atomic>

#include "bindings/common/context.h"
#include "bindings/hdf5/dataset_layout.h"
#include "bindings/hdf5/host.h"
#include "bindings/hdf5/parameters.h"

namespace hufflane::hdf5 {
namespace {

// The first two bytes of a frame. Ids from 32768 up are for private use, and are not registered.
constexpr int kFilterId = 0x8948;

// A host that exports no functions cannot have its values completed, so they stay as the user gave
// them. If they name no format version, the dataset may as well be from release 1.1, unless this
// process can have made it.
std::atomic<bool> made_dataset_without_completing = false;

// Here and below, the result is what went wrong, or null.
const char* set_user_options(hfl_context* context, const Parameters& parameters) {
  if (context == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  if (hfl_set(context, HFL_LEVEL, parameters.level) != HFL_OK) {
    return "the level (the filter's first value) must be from 1 to 9, or 0 for the default";
  }
  if (hfl_set(context, HFL_CHECKSUM, parameters.checksum) != HFL_OK) {
    return "the checksum switch (the filter's second value) must be 0 or 1";
  }
  if (hfl_set(context, HFL_FORMAT_VERSION, parameters.format_version) != HFL_OK) {
    return "the format version (the filter's last value) must be from 1 to 3, or 0 for the default";
  }
  return nullptr;
}

const char* describe_dataset(const Host& host, Id creation_list, Id type) {
  StoredValues values{};
  unsigned flags = 0;
  size_t count = values.size();
  if (host.H5Pget_filter_by_id2(creation_list, kFilterId, &flags, &count, values.data(), 0, nullptr,
                                nullptr) < 0) {
    return "the filter's values cannot be read";
  }
  Parameters parameters = Parameters::from_values(
      std::span(values).first(std::min(count, values.size())), kDefaultFormatVersion);
  if (const char* fault = set_user_options(bindings::thread_context(), parameters)) return fault;

  // After another filter, the bytes are no longer the dataset's. Either way the given layout is
  // replaced, since it may be that of a dataset that this one copies.
  const bool is_first = host.H5Pget_filter2(creation_list, 0, nullptr, nullptr, nullptr, 0, nullptr,
                                            nullptr) == kFilterId;
  const ChunkLayout layout = is_first ? chunk_layout(host, creation_list, type) : ChunkLayout();
  parameters.hints = layout.hints;
  parameters.chunk_size = layout.size <= UINT32_MAX ? static_cast<unsigned>(layout.size) : 0;
  values = parameters.to_values();
  const int status =
      host.H5Pmodify_filter(creation_list, kFilterId, flags, values.size(), values.data());
  return status < 0 ? "the filter's values cannot be stored" : nullptr;
}

int set_local(Id creation_list, Id type, Id /*space*/) {
  const Host& host = Host::at(__builtin_return_address(0));
  if (!host.describes_datasets()) {
    made_dataset_without_completing = true;
    return 0;
  }
  const char* const fault = describe_dataset(host, creation_list, type);
  if (fault != nullptr) host.report(fault);
  return fault != nullptr ? -1 : 0;
}

// A buffer that HDF5 owns.
struct Chunk {
  void* data;
  size_t size;
  size_t capacity;
};

// Replaces the chunk by what `code` makes of it, and `padding` zeros. After a failure the chunk is
// as it was.
const char* recode(const Host& host, decltype(hfl_compress)* code, hfl_context* context,
                   size_t room, size_t padding, Chunk& chunk) {
  Chunk result{host.allocate(room + padding), 0, room + padding};
  if (result.data == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  const hfl_status status = code(context, chunk.data, chunk.size, result.data, room, &result.size);
  if (status == HFL_OK) {
    std::fill_n(static_cast<uint8_t*>(result.data) + result.size, padding, 0);
    result.size += padding;
    std::swap(chunk, result);
  }
  host.release(result.data);
  return status == HFL_OK ? nullptr : hfl_status_message(status);
}

// HDF5 would read past the end of a chunk that is too short, so reading checks each chunk's size
// against the values. But the values may describe another dataset: they cannot be corrected where a
// host that exports no functions copies a creation list. Writing then sees the true size, and marks
// the chunk with one byte of zero padding. No frame ends in a zero, and every decoder skips it.
bool has_stated_size(const Parameters& parameters, uint64_t size) {
  return parameters.chunk_size == 0 || parameters.chunk_size == size;
}

bool is_marked(const Chunk& chunk) {
  return chunk.size != 0 && static_cast<const uint8_t*>(chunk.data)[chunk.size - 1] == 0;
}

constexpr const char* kWrongSize = "the content's size is not that of the dataset's chunks";

const char* encode(const Host& host, const Parameters& parameters, Chunk& chunk) {
  hfl_context* const context = bindings::thread_context();
  if (const char* fault = set_user_options(context, parameters)) return fault;
  if (chunk.size == 0) return kWrongSize;
  const bool described = has_stated_size(parameters, chunk.size);
  const bindings::Layout hints = described ? parameters.hints : bindings::Layout();
  if (bindings::set_layout(
          context, bindings::layout_for_version(hints, parameters.format_version)) != HFL_OK) {
    return "the filter's layout values are out of range";
  }
  return recode(host, hfl_compress, context, hfl_compress_bound(chunk.size), described ? 0 : 1,
                chunk);
}

const char* decode(const Host& host, const Parameters& parameters, Chunk& chunk) {
  hfl_context* const context = bindings::thread_context();
  if (context == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  hfl_info info{};
  const hfl_status status = hfl_inspect(chunk.data, chunk.size, &info);
  if (status != HFL_OK) return hfl_status_message(status);
  const bool fits = has_stated_size(parameters, info.content_size) || is_marked(chunk);
  if (info.content_size == 0 || !fits) return kWrongSize;
  return recode(host, hfl_decompress, context, info.content_size, 0, chunk);
}

size_t filter(unsigned flags, size_t count, const unsigned* values, size_t size, size_t* capacity,
              void** buffer) {
  const Host& host = Host::at(__builtin_return_address(0));
  const Parameters parameters = Parameters::from_values(
      {values, count},
      made_dataset_without_completing ? kDefaultFormatVersion : kFormatVersionOfRelease11);
  Chunk chunk{*buffer, size, *capacity};
  const auto step = (flags & kReverseFlag) != 0 ? decode : encode;
  if (const char* fault = step(host, parameters, chunk)) {
    host.report(fault);
    return 0;
  }
  *buffer = chunk.data;
  *capacity = chunk.capacity;
  return chunk.size;
}

constexpr FilterClass kFilterClass = {
    .version = 1,
    .id = kFilterId,
    .encoder_present = 1,
    .decoder_present = 1,
    .name = "hufflane",
    .can_apply = nullptr,
    .set_local = set_local,
    .filter = filter,
};

}  // namespace
}  // namespace hufflane::hdf5

extern "C" {

HFL_API int H5PLget_plugin_type() { return 0; }  // H5PL_TYPE_FILTER

HFL_API const void* H5PLget_plugin_info() { return &hufflane::hdf5::kFilterClass; }
}
