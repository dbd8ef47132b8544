#include "design/analysis/candidates.h"

#include <algorithm>

namespace hufflane::design {
namespace {

using engine::kDefaultLevel;

struct Options {
  hfl_model model;
  int level;
  bool hinted = false;
};

// By the time to compress and restore, on the data on which each gains. The order is fixed, not
// timed, so that a file always gets the same advice. The levels below the default are left out:
// where they match its size, they are barely faster. From level 7, detection finds what the hints
// say.
constexpr std::array<Options, 12> kOptionsByCost = {{{HFL_MODEL_AUTO, kDefaultLevel},
                                                     {HFL_MODEL_AUTO, kDefaultLevel, true},
                                                     {HFL_MODEL_BYTES, kDefaultLevel},
                                                     {HFL_MODEL_PLANES, kDefaultLevel},
                                                     {HFL_MODEL_PAIRS, kDefaultLevel},
                                                     {HFL_MODEL_REPEATS, kDefaultLevel},
                                                     {HFL_MODEL_CONTEXT, kDefaultLevel},
                                                     {HFL_MODEL_AUTO, 6},
                                                     {HFL_MODEL_AUTO, 6, true},
                                                     {HFL_MODEL_AUTO, 7},
                                                     {HFL_MODEL_AUTO, 8},
                                                     {HFL_MODEL_AUTO, 9}}};

// Programs know the entries of Analysis::models by their places.
constexpr std::array<Options, 6> kListedModels = {{{HFL_MODEL_AUTO, kDefaultLevel},
                                                   {HFL_MODEL_BYTES, kDefaultLevel},
                                                   {HFL_MODEL_PLANES, kDefaultLevel},
                                                   {HFL_MODEL_CONTEXT, kDefaultLevel},
                                                   {HFL_MODEL_PAIRS, kDefaultLevel},
                                                   {HFL_MODEL_AUTO, 9}}};

template <class Sized>
Sized& first_near_smallest(std::span<Sized> choices, uint64_t percent) {
  const uint64_t least = std::ranges::min(choices, {}, &Sized::size).size;
  return *std::ranges::find_if(
      choices, [&](const Sized& choice) { return choice.size - least <= least * percent / 100; });
}

}  // namespace

std::vector<Candidate> candidates_by_cost(const Layout& layout) {
  std::vector<Candidate> candidates;
  for (const Options& options : kOptionsByCost) {
    if (options.hinted && layout.size == 0) continue;
    candidates.push_back({options.model, options.level, options.hinted ? layout : Layout()});
  }
  return candidates;
}

engine::Settings settings_of(const Candidate& candidate) {
  const Layout& hints = candidate.hints;
  return {.level = candidate.level,
          .model = candidate.model,
          .hints = {hints.type, hints.channels, hints.row, hints.record}};
}

void advise(std::span<Candidate> candidates, Analysis& analysis) {
  // The slowest options take up to a hundred times as long, which less than this does not repay.
  constexpr uint64_t kNearEnoughPercent = 3;
  first_near_smallest(candidates, kNearEnoughPercent).advised = true;

  for (const Options& listed : kListedModels) {
    const Candidate& same = *std::ranges::find_if(candidates, [&](const Candidate& each) {
      return each.model == listed.model && each.level == listed.level && each.hints.size == 0;
    });
    analysis.models.push_back({same.model, same.level, same.size});
  }
  analysis.advice = first_near_smallest(std::span(analysis.models), 1);
}

}  // namespace hufflane::design
