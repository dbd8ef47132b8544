#include "engine/block/repeats_trials.h"

#include <algorithm>

#include "engine/models/repeats/match_collector.h"

namespace hufflane::engine {
namespace {

size_t size_of(std::span<const Region> regions) {
  size_t size = 0;
  for (const Region& region : regions) size += region.size;
  return size;
}

// Where long matches abound, a short one that a greedy search takes is mostly in the way of one.
RepeatsEffort suited(RepeatsEffort effort, std::span<const RepeatsTrial> trials) {
  constexpr size_t kHashedWhereDense = 7;
  if (effort.search == MatchSearch::kGreedy &&
      std::ranges::all_of(trials, &RepeatsTrial::is_dense)) {
    effort.hashed_bytes = kHashedWhereDense;
  }
  return effort;
}

}  // namespace

bool RepeatsTrials::encode(const Job& job, std::span<const RepeatsTrial> trials,
                           const RepeatsEffort& effort, PartWriter& parts) {
  if (!trials.empty()) finder_.begin_block(job.block.size(), suited(effort, trials));
  size_t done = 0;
  size_t start = 0;
  const auto code_up_to = [&](size_t end) {
    const std::span<const Region> regions = job.regions.subspan(done, end - done);
    const Bytes content = job.block.subspan(start, size_of(regions));
    start += content.size();
    return job.region_encoder.encode(content, regions, job.coding, job.lists, parts);
  };
  for (const RepeatsTrial& trial : trials) {
    if (!code_up_to(trial.first_region) || !run_trial(job, trial, start, parts)) return false;
    done = trial.first_region + trial.regions;
    start += size_of(job.regions.subspan(trial.first_region, trial.regions));
  }
  return code_up_to(job.regions.size());
}

bool RepeatsTrials::run_trial(const Job& job, const RepeatsTrial& trial, size_t start,
                              PartWriter& parts) {
  const std::span<const Region> regions = job.regions.subspan(trial.first_region, trial.regions);
  const size_t size = size_of(regions);
  const Bytes window = job.block.first(start + size);
  const auto code_otherwise = [&](PartWriter& writer) {
    return job.region_encoder.encode(window.last(size), regions, job.coding, job.lists, writer);
  };

  MatchCollector matches(window, start, match_lists_);
  finder_.search(window, start, matches);
  const MutableBytes room = parts.body_room(size);
  const std::optional<size_t> body_size =
      matches.write(job.coding, job.lists, room.first(std::min(room.size(), size - 1)));
  if (!body_size) return code_otherwise(parts);
  const Level& level = level_of(job.coding.level);
  if (repeats_surely_win(8 * *body_size, trial.cost_otherwise, level)) {
    parts.commit(PartKind::kRepeats, size, *body_size);
    return true;
  }

  const MutableBytes body = body_.take(job.block.size()).first(*body_size);
  copy_bytes(room.first(*body_size), body.data());
  PartWriter otherwise = parts;
  if (code_otherwise(otherwise) &&
      !repeats_win(parts.header_size(size) + *body_size, otherwise.size() - parts.size(), level)) {
    parts = otherwise;
    return true;
  }
  return parts.add(PartKind::kRepeats, size, body);
}

}  // namespace hufflane::engine
