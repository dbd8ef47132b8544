#pragma once

#include "engine/block/region_encoder.h"
#include "engine/models/detection/repeats_choice.h"

namespace hufflane::engine {

// Codes a block's regions, as repeats where a trial shows that to be smaller. Keeps its working
// memory.
class RepeatsTrials {
 public:
  // What a block is coded with.
  struct Job {
    Bytes block;
    std::span<const Region> regions;  // they cover it in order
    Coding coding;
    RegionEncoder& region_encoder;
    ListEncoder& lists;
  };

  // The trials that the level's estimates advise. They last until the next call.
  std::span<const RepeatsTrial> choose(const Job& job, const LayoutQuery& query) {
    return choice_.choose(job.block, job.regions, query, finder_);
  }

  // False if the parts do not fit.
  [[nodiscard]] bool encode(const Job& job, std::span<const RepeatsTrial> trials,
                            const RepeatsEffort& effort, PartWriter& parts);

 private:
  bool run_trial(const Job& job, const RepeatsTrial& trial, size_t start, PartWriter& parts);

  RepeatsChoice choice_;
  MatchFinder finder_;
  Buffer match_lists_;
  Buffer body_;  // holds a repeats part while its regions are coded their own way
};

}  // namespace hufflane::engine
