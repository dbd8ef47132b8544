// The HDF5 filter: each chunk is one ordinary frame. docs/hdf5.md lists its parameters.
#include <hufflane/hufflane.h>

#include <algorithm>
#include <array>

#include "bindings/common/context.h"
#include "bindings/hdf5/dataset_layout.h"
#include "bindings/hdf5/host.h"

namespace hufflane::hdf5 {
namespace {

// The first two bytes of a frame. Ids from 32768 up are for private use, and are not registered.
constexpr int kFilterId = 0x8948;

// Files store these, so they keep their places. The user gives the first two, or fewer.
enum Parameter { kLevel, kChecksum, kType, kChannels, kRow, kRecord, kChunkSize, kParameters };
using Parameters = std::array<unsigned, kParameters>;
constexpr Parameters kDefaults = {bindings::kDefaultLevel, 1};

Parameters with_defaults(const unsigned* values, size_t count) {
  Parameters parameters = kDefaults;
  std::copy_n(values, std::min(count, parameters.size()), parameters.begin());
  if (parameters[kLevel] == 0) parameters[kLevel] = kDefaults[kLevel];
  return parameters;
}

// Here and below, the result is what went wrong, or null.
const char* set_user_options(hfl_context* context, const Parameters& parameters) {
  if (context == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  if (hfl_set(context, HFL_LEVEL, parameters[kLevel]) != HFL_OK) {
    return "the level (the filter's first value) must be from 1 to 9, or 0 for the default";
  }
  if (hfl_set(context, HFL_CHECKSUM, parameters[kChecksum]) != HFL_OK) {
    return "the checksum switch (the filter's second value) must be 0 or 1";
  }
  return nullptr;
}

const char* describe_dataset(const Host& host, Id creation_list, Id type) {
  Parameters parameters{};
  unsigned flags = 0;
  size_t count = parameters.size();
  if (host.H5Pget_filter_by_id2(creation_list, kFilterId, &flags, &count, parameters.data(), 0,
                                nullptr, nullptr) < 0) {
    return "the filter's values cannot be read";
  }
  // Values past the user's may be those of the dataset that this one copies.
  parameters = with_defaults(parameters.data(), std::min<size_t>(count, kType));
  if (const char* fault = set_user_options(bindings::thread_context(), parameters)) return fault;

  // After another filter, the bytes are no longer the dataset's.
  if (host.H5Pget_filter2(creation_list, 0, nullptr, nullptr, nullptr, 0, nullptr, nullptr) ==
      kFilterId) {
    const ChunkLayout layout = chunk_layout(host, creation_list, type);
    parameters[kType] = layout.hints.type;
    parameters[kChannels] = layout.hints.channels;
    parameters[kRow] = layout.hints.row;
    parameters[kRecord] = layout.hints.record;
    parameters[kChunkSize] = layout.size <= UINT32_MAX ? static_cast<unsigned>(layout.size) : 0;
  }
  const int status =
      host.H5Pmodify_filter(creation_list, kFilterId, flags, parameters.size(), parameters.data());
  return status < 0 ? "the filter's values cannot be stored" : nullptr;
}

int set_local(Id creation_list, Id type, Id /*space*/) {
  const Host& host = Host::at(__builtin_return_address(0));
  if (!host.describes_datasets()) return 0;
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

// Replaces the chunk by what `code` makes of it. After a failure the chunk is as it was.
const char* recode(const Host& host, decltype(hfl_compress)* code, hfl_context* context,
                   size_t capacity, Chunk& chunk) {
  Chunk result{host.allocate(capacity), 0, capacity};
  if (result.data == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  const hfl_status status =
      code(context, chunk.data, chunk.size, result.data, capacity, &result.size);
  if (status == HFL_OK) std::swap(chunk, result);
  host.release(result.data);
  return status == HFL_OK ? nullptr : hfl_status_message(status);
}

// HDF5 would read past the end of a chunk that is too short. Writing checks the same, so that no
// chunk is stored that reading would refuse.
const char* check_content_size(const Parameters& parameters, uint64_t size) {
  const bool fits = size != 0 && (parameters[kChunkSize] == 0 || parameters[kChunkSize] == size);
  return fits ? nullptr : "the content's size is not that of the dataset's chunks";
}

const char* encode(const Host& host, const Parameters& parameters, Chunk& chunk) {
  hfl_context* const context = bindings::thread_context();
  if (const char* fault = set_user_options(context, parameters)) return fault;
  if (const char* fault = check_content_size(parameters, chunk.size)) return fault;
  const hfl_status status = bindings::set_layout(
      context, {parameters[kType], parameters[kChannels], parameters[kRow], parameters[kRecord]});
  if (status != HFL_OK) return "the filter's layout values are out of range";
  return recode(host, hfl_compress, context, hfl_compress_bound(chunk.size), chunk);
}

const char* decode(const Host& host, const Parameters& parameters, Chunk& chunk) {
  hfl_context* const context = bindings::thread_context();
  if (context == nullptr) return hfl_status_message(HFL_ERROR_MEMORY);
  hfl_info info{};
  const hfl_status status = hfl_inspect(chunk.data, chunk.size, &info);
  if (status != HFL_OK) return hfl_status_message(status);
  if (const char* fault = check_content_size(parameters, info.content_size)) return fault;
  return recode(host, hfl_decompress, context, info.content_size, chunk);
}

size_t filter(unsigned flags, size_t count, const unsigned* values, size_t size, size_t* capacity,
              void** buffer) {
  const Host& host = Host::at(__builtin_return_address(0));
  const Parameters parameters = with_defaults(values, count);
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
