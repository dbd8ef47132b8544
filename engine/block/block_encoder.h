#pragma once

#include "engine/base/buffer.h"
#include "engine/base/settings.h"
#include "engine/block/repeats_trials.h"
#include "engine/frame/headers.h"
#include "engine/models/columns/column_finder.h"
#include "engine/models/context/context_encoder.h"
#include "engine/models/pairs/pairs_encoder.h"

namespace hufflane::engine {

class SmallestPayload;

// The header of a frame written with these settings.
FrameHeader frame_header_for(const Settings& settings);

// Turns content into blocks. One for each thread; it keeps its working memory.
class BlockEncoder {
 public:
  // `content` holds 1 to kBlockSize bytes and starts at `offset` of its frame's content. Writes
  // header and payload to `out`, which has room for block_bound(content.size()) bytes.
  BlockHeader encode(Bytes content, uint64_t offset, const Settings& settings, uint8_t* out);

 private:
  size_t encode_payload(Bytes content, const Settings& settings, MutableBytes room);
  // These offer `payload` the ways to code its content that they are named for.
  void offer_model(hfl_model model, const Settings& settings, SmallestPayload& payload);
  void offer_regions(const LayoutQuery& query, Coding coding, bool with_repeats,
                     SmallestPayload& payload);
  void offer_repeats(Coding coding, SmallestPayload& payload);
  void offer_searches(const LayoutQuery& query, Coding coding, SmallestPayload& payload);

  ListEncoder lists_;
  ColumnFinder finder_;
  RegionEncoder regions_;
  RepeatsTrials repeats_;
  ContextEncoder context_;
  PairsEncoder pairs_;
  Buffer trial_;
  // The last regions that were coded for this block: coding the same again would gain nothing.
  std::array<Region, ColumnFinder::kMaxRegions> offered_;
  size_t offered_count_ = 0;
};

}  // namespace hufflane::engine
