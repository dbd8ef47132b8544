#pragma once

#include "engine/base/buffer.h"
#include "engine/base/settings.h"
#include "engine/frame/records.h"
#include "engine/models/context/context_encoder.h"
#include "engine/models/detection/region_finder.h"
#include "engine/models/pairs/pairs_encoder.h"
#include "engine/models/planes/planes_encoder.h"
#include "engine/models/records/records_encoder.h"

namespace hufflane::engine {

// The header of a frame written with these settings.
FrameHeader frame_header_for(const Settings& settings);

// Turns content into block records. One for each thread; it keeps its working memory.
class BlockEncoder {
 public:
  // `content` holds 1 to kBlockSize bytes and starts at `offset` of its frame's content. Writes
  // header and payload to `out`, which has room for block_bound(content.size()) bytes.
  BlockHeader encode(Bytes content, uint64_t offset, const Settings& settings, uint8_t* out);

 private:
  using Regions = std::span<const Region>;

  size_t encode_payload(Bytes content, const Settings& settings, MutableBytes payload);
  // None if the settings' model has no use for them. They last until the next call.
  Regions regions_for(Bytes content, const Settings& settings);
  std::optional<size_t> try_model(Bytes content, const Settings& settings, Regions regions,
                                  MutableBytes payload);
  bool add_regions(Bytes content, const Settings& settings, Regions regions, PartWriter& parts);
  bool add_array(Bytes content, const ArrayLayout& layout, const Settings& settings,
                 PartWriter& parts);

  ListEncoder lists_;
  RegionFinder regions_;
  PlanesEncoder planes_;
  RecordsEncoder records_;
  ContextEncoder context_;
  PairsEncoder pairs_;
  Buffer trial_;
  std::vector<Region> wider_regions_;
};

}  // namespace hufflane::engine
