#include "engine/block/block_encoder.h"

#include <algorithm>

#include "engine/tables/shared_table.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

// Adds a part whose body `encode` writes, if that is smaller than the content.
template <class Encode>
bool add_coded_part(PartWriter& parts, PartKind kind, size_t content_size, const Encode& encode) {
  const MutableBytes room = parts.body_room(content_size);
  const std::optional<size_t> size = encode(room.first(std::min(room.size(), content_size - 1)));
  if (size) parts.commit(kind, content_size, *size);
  return size.has_value();
}

// Replaces the payload by the content under the shared table, if that is smaller.
size_t try_shared_table(Bytes content, const Settings& settings, MutableBytes payload) {
  // Beyond this a table of its own costs next to nothing, and lanes are far faster.
  constexpr size_t kLargestSharedBlock = 64 << 10;
  const bool by_bytes = settings.model == HFL_MODEL_AUTO || settings.model == HFL_MODEL_BYTES;
  if (settings.shared_table == nullptr || !by_bytes || content.size() > kLargestSharedBlock) {
    return payload.size();
  }
  Histogram counts;
  simd::count_bytes(content, counts);
  const SharedTable& table = *settings.shared_table;
  if (kLastPartHeaderSize + table.coded_size(counts) >= payload.size()) return payload.size();
  PartWriter parts(payload, content.size());
  parts.commit(PartKind::kShared, content.size(),
               table.encode(content, parts.body_room(content.size())));
  return parts.size();
}

}  // namespace

FrameHeader frame_header_for(const Settings& settings) {
  FrameHeader header{settings.checksum, std::nullopt};
  if (settings.shared_table != nullptr) header.table_id = settings.shared_table->id();
  return header;
}

BlockHeader BlockEncoder::encode(Bytes content, uint64_t offset, const Settings& settings,
                                 uint8_t* out) {
  BlockHeader header{frame_header_for(settings), offset, content.size()};
  const MutableBytes room(out + header.size(), payload_bound(content.size()));
  header.payload_size = encode_payload(content, settings, room);
  if (settings.checksum) header.checksum = block_checksum(header, room.first(header.payload_size));
  write_block_header(header, out);
  return header;
}

size_t BlockEncoder::encode_payload(Bytes content, const Settings& settings, MutableBytes payload) {
  std::optional<size_t> size = try_model(content, settings, payload);
  if (!size) {
    PartWriter parts(payload, content.size());
    copy_bytes(content, parts.body_room(content.size()).data());
    parts.commit(PartKind::kStored, content.size(), content.size());
    size = parts.size();
  }

  const bool free_choice = settings.model == HFL_MODEL_AUTO && settings.type == HFL_TYPE_AUTO &&
                           settings.table_mode == HFL_TABLE_ADAPTIVE;
  if (free_choice && settings.level == kMaxLevel) {
    const MutableBytes trial = trial_.take(payload.size());
    Settings forced = settings;
    for (const hfl_model model :
         {HFL_MODEL_CONTEXT, HFL_MODEL_PAIRS, HFL_MODEL_PLANES, HFL_MODEL_BYTES}) {
      forced.model = model;
      if (const std::optional<size_t> smaller =
              try_model(content, forced, trial.first(*size - 1))) {
        size = smaller;
        copy_bytes(trial.first(*size), payload.data());
      }
    }
  }
  return try_shared_table(content, settings, payload.first(*size));
}

std::optional<size_t> BlockEncoder::try_model(Bytes content, const Settings& settings,
                                              MutableBytes payload) {
  PartWriter parts(payload, content.size());
  const auto whole_block = [&](PartKind kind, auto& encoder) {
    return add_coded_part(parts, kind, content.size(), [&](MutableBytes body) {
      return encoder.encode(content, settings.level, body);
    });
  };
  bool fits = false;
  if (settings.global_code != nullptr) {
    fits = bytes_.encode_with(*settings.global_code, content, settings.level, parts);
  } else if (settings.model == HFL_MODEL_BYTES) {
    fits = bytes_.encode(content, settings.level, parts);
  } else if (settings.model == HFL_MODEL_CONTEXT) {
    fits = whole_block(PartKind::kContext, context_);
  } else if (settings.model == HFL_MODEL_PAIRS) {
    fits = whole_block(PartKind::kPairs, pairs_);
  } else {
    fits = add_regions(content, settings, parts);
  }
  return fits ? std::optional(parts.size()) : std::nullopt;
}

bool BlockEncoder::add_regions(Bytes content, const Settings& settings, PartWriter& parts) {
  for (const Region& region : regions_.find(content, settings)) {
    const Bytes run = content.first(region.size);
    content = content.subspan(region.size);
    const bool split = region.layout &&
                       add_coded_part(parts, PartKind::kPlanes, run.size(), [&](MutableBytes body) {
                         return planes_.encode(run, *region.layout, settings.level, bytes_, body);
                       });
    if (!split && !bytes_.encode(run, settings.level, parts)) return false;
  }
  return true;
}

}  // namespace hufflane::engine
