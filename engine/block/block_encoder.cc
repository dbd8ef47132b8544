// Most levels code a block once, as the estimates of engine/models/detection/contest.h advise. The
// higher ones code it in further ways, and keep the smallest.
#include "engine/block/block_encoder.h"

#include <algorithm>
#include <utility>

#include "engine/block/smallest_payload.h"
#include "engine/tables/shared_table.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

void offer_shared_table(const SharedTable& table, SmallestPayload& payload) {
  // Beyond this a table of its own costs next to nothing, and lanes are far faster.
  constexpr size_t kLargestSharedBlock = 64 << 10;
  const Bytes content = payload.content();
  if (content.size() > kLargestSharedBlock) return;
  Histogram counts;
  simd::count_bytes(content, counts);
  if (kLastPartHeaderSize + table.coded_size(counts) >= payload.size()) return;
  payload.offer([&](PartWriter& parts) {
    parts.commit(PartKind::kShared, content.size(),
                 table.encode(content, parts.body_room(content.size())));
    return true;
  });
}

void offer_trials(RepeatsTrials& repeats, const RepeatsTrials::Job& job,
                  std::span<const RepeatsTrial> trials, SmallestPayload& payload) {
  const auto offer = [&](const RepeatsEffort& effort) {
    payload.offer([&](PartWriter& parts) { return repeats.encode(job, trials, effort, parts); });
  };
  const RepeatsEffort& effort = level_of(job.coding.level).repeats;
  offer(effort);
  // Learnt prices can settle on a bad habit in very regular data. The lazy search has none, and
  // adds a twentieth to the time.
  if (!trials.empty() && effort.search == MatchSearch::kPriced)
    offer(level_of(kFirstCarefulLevel).repeats);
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

size_t BlockEncoder::encode_payload(Bytes content, const Settings& settings, MutableBytes room) {
  SmallestPayload payload(content, room, trial_);
  offered_count_ = 0;
  if (settings.global_code != nullptr) {
    payload.offer([&](PartWriter& parts) {
      return lists_.bytes_encoder().encode_with(*settings.global_code, content, settings.level,
                                                parts);
    });
  } else {
    offer_model(settings.model, settings, payload);
    if (settings.model == HFL_MODEL_AUTO && level_of(settings.level).tries_every_model) {
      for (const hfl_model model :
           {HFL_MODEL_CONTEXT, HFL_MODEL_PAIRS, HFL_MODEL_PLANES, HFL_MODEL_BYTES}) {
        offer_model(model, settings, payload);
      }
    }
  }
  const bool by_bytes = settings.model == HFL_MODEL_AUTO || settings.model == HFL_MODEL_BYTES;
  if (settings.shared_table != nullptr && by_bytes) {
    offer_shared_table(*settings.shared_table, payload);
  }
  return payload.size();
}

void BlockEncoder::offer_model(hfl_model model, const Settings& settings,
                               SmallestPayload& payload) {
  const Bytes content = payload.content();
  const int level = settings.level;
  const auto offer_one_part = [&](PartKind kind, auto& encoder) {
    payload.offer([&](PartWriter& parts) {
      return add_coded_part(parts, kind, content.size(), [&](MutableBytes body) {
        return encoder.encode(content, level, body);
      });
    });
  };
  switch (model) {
    case HFL_MODEL_BYTES:
      return payload.offer(
          [&](PartWriter& parts) { return lists_.bytes_encoder().encode(content, level, parts); });
    case HFL_MODEL_CONTEXT:
      return offer_one_part(PartKind::kContext, context_);
    case HFL_MODEL_PAIRS:
      return offer_one_part(PartKind::kPairs, pairs_);
    case HFL_MODEL_REPEATS:
      return offer_repeats({level, {settings.format_version}}, payload);
    case HFL_MODEL_AUTO:
    case HFL_MODEL_PLANES:
      return offer_searches(
          {level, settings.format_version, model == HFL_MODEL_PLANES, settings.hints},
          {level, {settings.format_version}}, payload);
  }
}

void BlockEncoder::offer_searches(const LayoutQuery& query, Coding coding,
                                  SmallestPayload& payload) {
  // The search for repeats is by far the slowest step, so only the first regions compete with it.
  bool with_repeats = !query.needs_layout && query.allows(PartKind::kRepeats);
  const auto offer = [&](int level, const LayoutHints& hints) {
    offer_regions({level, query.format_version, query.needs_layout, hints}, coding,
                  std::exchange(with_repeats, false), payload);
  };
  const auto offer_with = [&](const LayoutHints& hints) {
    offer(query.level, hints);
    // Estimates err, so the wider search has to beat the default one in fact.
    if (query.effort().searches_widely()) offer(kDefaultLevel, hints);
  };
  // A right hint can still hide a better reading of the same bytes.
  if (query.effort().tries_every_model && query.hints.any()) offer_with({});
  offer_with(query.hints);
}

void BlockEncoder::offer_regions(const LayoutQuery& query, Coding coding, bool with_repeats,
                                 SmallestPayload& payload) {
  const std::span<const Region> regions = finder_.find(payload.content(), query);
  if (std::ranges::equal(regions, std::span(offered_).first(offered_count_))) return;
  std::ranges::copy(regions, offered_.begin());
  offered_count_ = regions.size();
  const RepeatsTrials::Job job{payload.content(), regions, coding, regions_, lists_};
  const auto trials = with_repeats ? repeats_.choose(job, query) : std::span<const RepeatsTrial>();
  offer_trials(repeats_, job, trials, payload);
}

void BlockEncoder::offer_repeats(Coding coding, SmallestPayload& payload) {
  // With no estimate of its own, the block is always coded as plain bytes too.
  const Region whole{payload.content().size(), std::nullopt};
  const RepeatsTrial trial{0, 1};
  const RepeatsTrials::Job job{payload.content(), {&whole, 1}, coding, regions_, lists_};
  offer_trials(repeats_, job, {&trial, 1}, payload);
}

}  // namespace hufflane::engine
