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
  size_t encode_payload(Bytes content, const Settings& settings, MutableBytes payload);
  // Layouts are searched for as at `search_level`.
  std::optional<size_t> try_model(Bytes content, const Settings& settings, int search_level,
                                  MutableBytes payload);
  bool differs_by_default(Bytes content, Settings settings);
  bool add_regions(Bytes content, const Settings& settings, int search_level, PartWriter& parts);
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
