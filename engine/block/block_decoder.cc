#include "engine/block/block_decoder.h"

#include "engine/models/bytes/bytes_body.h"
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
  const bool valid = for_each_part(
      payload, {out, header.content_size}, [&](PartKind kind, Bytes body, MutableBytes content) {
        return decode_part(header.frame.version, kind, body, named, content, read_ahead);
      });
  return valid ? HFL_OK : HFL_ERROR_CORRUPT;
}

bool BlockDecoder::decode_part(int version, PartKind kind, Bytes body, const SharedTable* table,
                               MutableBytes content, ptrdiff_t read_ahead) {
  if (!version_has(version, kind)) return false;
  switch (kind) {
    case PartKind::kBytes:
      return read_bytes_body(body, content, read_ahead);
    case PartKind::kPlanes:
      return planes_.decode(body, version, lists_, content);
    case PartKind::kRecords:
      return records_.decode(body, version, planes_, lists_, content);
    case PartKind::kContext:
      return context_.decode(body, content);
    case PartKind::kPairs:
      return pairs_.decode(body, content);
    case PartKind::kShared:
      return table != nullptr && table->decode_exactly(body, content);
    default:
      return lists_.decode_part(kind, body, content, 0);
  }
}

}  // namespace hufflane::engine
