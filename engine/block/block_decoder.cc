#include "engine/block/block_decoder.h"

#include "engine/tables/shared_table.h"
#include "simd/ops/prefetch.h"

namespace hufflane::engine {

hfl_status check_table(const FrameHeader& frame, const SharedTable* table) {
  if (!frame.table_id) return HFL_OK;
  if (table == nullptr) return HFL_ERROR_TABLE_MISSING;
  return table->id() == *frame.table_id ? HFL_OK : HFL_ERROR_TABLE_WRONG;
}

hfl_status check_payload(const BlockHeader& header, Bytes payload) {
  const bool intact = !header.frame.checksum || block_checksum(header, payload) == header.checksum;
  return intact ? HFL_OK : HFL_ERROR_CHECKSUM;
}

hfl_status BlockDecoder::decode(const BlockHeader& header, Bytes payload, const SharedTable* table,
                                uint8_t* out, Bytes upcoming) {
  hfl_status status = check_payload(header, payload);
  if (status == HFL_OK) status = check_table(header.frame, table);
  if (status != HFL_OK) return status;
  ptrdiff_t read_ahead = 0;
  if (!upcoming.empty()) {
    simd::touch_pages(upcoming);
    simd::claim_pages({out, header.content_size});
    read_ahead = &upcoming.back() - &payload.back();
  }
  const SharedTable* const named = header.frame.table_id ? table : nullptr;
  const bool valid = parts_.decode_payload(payload, {out, header.content_size},
                                           {header.frame.version, named, read_ahead});
  return valid ? HFL_OK : HFL_ERROR_CORRUPT;
}

}  // namespace hufflane::engine
