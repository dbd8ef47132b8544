#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/code/global_code.h"
#include "engine/tables/shared_table.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

hfl_status new_table(const ByteLengths& lengths, hfl_table** table) {
  *table = new (std::nothrow) hfl_table(lengths);
  return *table != nullptr ? HFL_OK : HFL_ERROR_MEMORY;
}

using StringCall = hfl_status(const SharedTable&, Bytes, MutableBytes, size_t&);

hfl_status encode_one(const SharedTable& table, Bytes in, MutableBytes out, size_t& written) {
  written = table.encode(in, out);
  return written != 0 ? HFL_OK : HFL_ERROR_OUTPUT_TOO_SMALL;
}

hfl_status decode_one(const SharedTable& table, Bytes in, MutableBytes out, size_t& written) {
  return table.decode(in, out, written);
}

hfl_status save_one(const SharedTable& table, Bytes /*in*/, MutableBytes out, size_t& written) {
  if (out.size() < table.saved().size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
  copy_bytes(table.saved(), out.data());
  written = table.saved().size();
  return HFL_OK;
}

template <StringCall kCall>
hfl_status call_once(const hfl_table* table, const void* src, size_t size, void* dst,
                     size_t capacity, size_t* written) {
  if (!clear_result(written) || table == nullptr || !is_buffer(src, size) ||
      !is_buffer(dst, capacity)) {
    return HFL_ERROR_ARGUMENT;
  }
  return kCall(*table, input_bytes(src, size), output_bytes(dst, capacity), *written);
}

template <StringCall kCall>
hfl_status call_for_each(const hfl_table* table, const void* src, size_t size,
                         const size_t* src_offsets, size_t count, void* dst, size_t capacity,
                         size_t* dst_offsets) {
  if (!clear_result(dst_offsets) || table == nullptr || src_offsets == nullptr ||
      !is_buffer(src, size) || !is_buffer(dst, capacity)) {
    return HFL_ERROR_ARGUMENT;
  }
  const Bytes in = input_bytes(src, size);
  const MutableBytes out = output_bytes(dst, capacity);
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) {
    const size_t begin = src_offsets[i];
    const size_t end = src_offsets[i + 1];
    if (begin > end || end > size) return HFL_ERROR_ARGUMENT;
    size_t written = 0;
    const hfl_status status =
        kCall(*table, in.subspan(begin, end - begin), out.subspan(total), written);
    if (status != HFL_OK) return status;
    total += written;
    dst_offsets[i + 1] = total;
  }
  return HFL_OK;
}

}  // namespace
}  // namespace hufflane::engine

namespace engine = hufflane::engine;

hfl_status hfl_table_train(const void* samples, size_t size, hfl_table** table) {
  if (!engine::clear_result(table) || !engine::is_buffer(samples, size)) return HFL_ERROR_ARGUMENT;
  return engine::guarded([&] {
    engine::GlobalCounts totals;
    engine::Buffer scratch;
    totals.add(engine::input_bytes(samples, size), scratch.take(hufflane::simd::kCountRoom));
    return engine::new_table(engine::train_lengths(totals.counts), table);
  });
}

hfl_status hfl_table_from_lengths(const uint8_t lengths[256], hfl_table** table) {
  if (!engine::clear_result(table) || lengths == nullptr) return HFL_ERROR_ARGUMENT;
  const auto copy = hufflane::load_le<hufflane::ByteLengths>(lengths);
  return engine::is_prefix_code(copy) ? engine::new_table(copy, table) : HFL_ERROR_ARGUMENT;
}

hfl_status hfl_table_load(const void* src, size_t size, hfl_table** table) {
  if (!engine::clear_result(table) || !engine::is_buffer(src, size)) return HFL_ERROR_ARGUMENT;
  hufflane::ByteLengths lengths;
  const hfl_status status = engine::read_saved_table(engine::input_bytes(src, size), lengths);
  return status == HFL_OK ? engine::new_table(lengths, table) : status;
}

void hfl_table_destroy(hfl_table* table) { delete table; }

hfl_status hfl_table_save(const hfl_table* table, void* dst, size_t capacity, size_t* written) {
  return engine::call_once<engine::save_one>(table, nullptr, 0, dst, capacity, written);
}

uint32_t hfl_table_id(const hfl_table* table) { return table != nullptr ? table->id() : 0; }

hfl_status hfl_set_table(hfl_context* context, const hfl_table* table) {
  if (context == nullptr) return HFL_ERROR_ARGUMENT;
  context->settings.shared_table = table;
  return HFL_OK;
}

hfl_status hfl_table_encode(const hfl_table* table, const void* src, size_t size, void* dst,
                            size_t capacity, size_t* written) {
  return engine::call_once<engine::encode_one>(table, src, size, dst, capacity, written);
}

hfl_status hfl_table_decode(const hfl_table* table, const void* src, size_t size, void* dst,
                            size_t capacity, size_t* written) {
  return engine::call_once<engine::decode_one>(table, src, size, dst, capacity, written);
}

hfl_status hfl_table_encode_batch(const hfl_table* table, const void* src, size_t size,
                                  const size_t* src_offsets, size_t count, void* dst,
                                  size_t capacity, size_t* dst_offsets) {
  return engine::call_for_each<engine::encode_one>(table, src, size, src_offsets, count, dst,
                                                   capacity, dst_offsets);
}

hfl_status hfl_table_decode_batch(const hfl_table* table, const void* src, size_t size,
                                  const size_t* src_offsets, size_t count, void* dst,
                                  size_t capacity, size_t* dst_offsets) {
  return engine::call_for_each<engine::decode_one>(table, src, size, src_offsets, count, dst,
                                                   capacity, dst_offsets);
}
