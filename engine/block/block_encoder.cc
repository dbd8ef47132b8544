#include "engine/block/block_encoder.h"

#include <algorithm>

#include "engine/models/detection/delta_search.h"
#include "engine/tables/shared_table.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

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
  FrameHeader header{settings.checksum, std::nullopt, settings.format_version};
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
  const Regions regions = regions_for(content, settings);
  std::optional<size_t> size = try_model(content, settings, regions, payload);
  if (!size) {
    PartWriter parts(payload, content.size());
    copy_bytes(content, parts.body_room(content.size()).data());
    parts.commit(PartKind::kStored, content.size(), content.size());
    size = parts.size();
  }

  const auto try_instead = [&](const Settings& other, Regions other_regions) {
    const MutableBytes trial = trial_.take(payload.size()).first(*size - 1);
    if (const std::optional<size_t> smaller = try_model(content, other, other_regions, trial)) {
      size = smaller;
      copy_bytes(trial.first(*size), payload.data());
    }
  };
  const bool adaptive = settings.table_mode == HFL_TABLE_ADAPTIVE;
  // Estimates err, so the wider search has to beat the default one in fact.
  if (adaptive && !regions.empty() && settings.level >= kRowSearchLevel) {
    wider_regions_.reserve(RegionFinder::kMaxRegions);
    wider_regions_.assign(regions.begin(), regions.end());
    Settings by_default = settings;
    by_default.level = kDefaultLevel;
    const Regions default_regions = regions_for(content, by_default);
    if (!std::ranges::equal(default_regions, wider_regions_))
      try_instead(settings, default_regions);
  }
  if (adaptive && settings.model == HFL_MODEL_AUTO && !settings.has_layout_hint() &&
      settings.level == kMaxLevel) {
    Settings forced = settings;
    for (const hfl_model model :
         {HFL_MODEL_CONTEXT, HFL_MODEL_PAIRS, HFL_MODEL_PLANES, HFL_MODEL_BYTES}) {
      forced.model = model;
      try_instead(forced, regions_for(content, forced));
    }
  }
  return try_shared_table(content, settings, payload.first(*size));
}

std::optional<size_t> BlockEncoder::try_model(Bytes content, const Settings& settings,
                                              Regions regions, MutableBytes payload) {
  PartWriter parts(payload, content.size());
  const auto whole_block = [&](PartKind kind, auto& encoder) {
    return add_coded_part(parts, kind, content.size(), [&](MutableBytes body) {
      return encoder.encode(content, settings.level, body);
    });
  };
  bool fits = false;
  if (settings.global_code != nullptr) {
    fits =
        lists_.bytes_encoder().encode_with(*settings.global_code, content, settings.level, parts);
  } else if (settings.model == HFL_MODEL_BYTES) {
    fits = lists_.bytes_encoder().encode(content, settings.level, parts);
  } else if (settings.model == HFL_MODEL_CONTEXT) {
    fits = whole_block(PartKind::kContext, context_);
  } else if (settings.model == HFL_MODEL_PAIRS) {
    fits = whole_block(PartKind::kPairs, pairs_);
  } else {
    fits = add_regions(content, settings, regions, parts);
  }
  return fits ? std::optional(parts.size()) : std::nullopt;
}

BlockEncoder::Regions BlockEncoder::regions_for(Bytes content, const Settings& settings) {
  const bool detects = settings.model == HFL_MODEL_AUTO || settings.model == HFL_MODEL_PLANES;
  return detects && settings.global_code == nullptr ? regions_.find(content, settings) : Regions();
}

bool BlockEncoder::add_regions(Bytes content, const Settings& settings, Regions regions,
                               PartWriter& parts) {
  for (const Region& region : regions) {
    const Bytes run = content.first(region.size);
    content = content.subspan(region.size);
    const bool coded =
        (region.layout && add_array(run, *region.layout, settings, parts)) ||
        lists_.encode(run, settings.level, parts, outermost_depth(settings.format_version));
    if (!coded) return false;
  }
  return true;
}

bool BlockEncoder::add_array(Bytes content, const ArrayLayout& layout, const Settings& settings,
                             PartWriter& parts) {
  if (layout.records.size != 0) {
    return add_coded_part(parts, PartKind::kRecords, content.size(), [&](MutableBytes body) {
      return records_.encode(content, layout.records, settings, planes_, lists_, body);
    });
  }
  return add_coded_part(parts, PartKind::kPlanes, content.size(), [&](MutableBytes body) {
    return planes_.encode(content, layout.planes, settings, lists_, body);
  });
}

}  // namespace hufflane::engine
