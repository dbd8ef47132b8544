// Sardinas and Patterson's test as a shortest-path search.
//
// Two readings of one string run side by side. One is ahead by a dangling suffix of its last
// codeword, and the other takes a codeword next. The code is ambiguous if they can ever draw level.
#include <hufflane/design/check.hpp>

#include <queue>
#include <set>
#include <utility>

#include "design/codes/sorted_codewords.h"

namespace hufflane::design {
namespace {

class AmbiguitySearch {
 public:
  AmbiguitySearch(const Code& code, const SortedCodewords& sorted)
      : words_(code.codewords), sorted_(sorted) {}

  std::optional<Ambiguity> run() {
    for (const size_t symbol : sorted_.root().symbols) {
      reach({symbol, 0, symbol, kNoStep, words_[symbol].size()});
    }
    while (!queue_.empty()) {
      const size_t index = queue_.top().second;
      queue_.pop();
      const Step step = steps_[index];
      if (step.matched == words_[step.ahead].size()) return trace(index);
      if (seen_.emplace(step.ahead, step.matched).second) expand(step, index);
    }
    return std::nullopt;
  }

 private:
  static constexpr size_t kNoStep = SIZE_MAX;

  struct Step {
    size_t ahead;     // the last symbol of the reading that is ahead
    size_t matched;   // the digits of its codeword that the other reading covers
    size_t taken;     // the symbol that led here
    size_t previous;  // the step before
    size_t digits;    // the length of the string so far
  };

  void reach(const Step& step) {
    if (seen_.contains({step.ahead, step.matched})) return;
    queue_.emplace(step.digits, steps_.size());
    steps_.push_back(step);
  }

  void expand(const Step& step, size_t index) {
    const bool first = step.previous == kNoStep;
    SortedCodewords::Branch branch = sorted_.root();
    for (const uint32_t digit : std::span(words_[step.ahead]).subspan(step.matched)) {
      branch = sorted_.follow(branch, digit);
      if (branch.symbols.empty()) return;
      for (const size_t symbol : sorted_.ending_at(branch)) {
        if (first && symbol == step.ahead) continue;
        reach({step.ahead, step.matched + branch.depth, symbol, index, step.digits});
        // Copies of a codeword all lead to the same place.
        break;
      }
    }
    // Longer codewords overtake. An equal suffix of another word has reached them sooner, if at
    // all.
    if (first || !overtaken_.emplace(branch.symbols.front(), branch.depth).second) return;
    for (const size_t symbol : branch.symbols.subspan(sorted_.ending_at(branch).size())) {
      const size_t digits = step.digits + words_[symbol].size() - branch.depth;
      reach({symbol, branch.depth, symbol, index, digits});
    }
  }

  // Each symbol went to the reading that was behind.
  [[nodiscard]] Ambiguity trace(size_t last) const {
    std::vector<size_t> taken;
    for (size_t i = last; i != kNoStep; i = steps_[i].previous) taken.push_back(steps_[i].taken);
    Ambiguity ambiguity;
    ptrdiff_t lead = 0;
    for (size_t i = taken.size(); i-- > 0;) {
      const ptrdiff_t length = std::ssize(words_[taken[i]]);
      (lead > 0 ? ambiguity.other : ambiguity.one).push_back(taken[i]);
      lead += lead > 0 ? -length : length;
    }
    return ambiguity;
  }

  using Pair = std::pair<size_t, size_t>;

  const std::vector<Codeword>& words_;
  const SortedCodewords& sorted_;
  std::vector<Step> steps_;
  std::priority_queue<Pair, std::vector<Pair>, std::greater<>> queue_;  // digits, step
  std::set<Pair> seen_;                                                 // ahead, matched
  std::set<Pair> overtaken_;                                            // branches of the code tree
};

}  // namespace

std::optional<PrefixPair> find_prefix(const Code& code) {
  return SortedCodewords(code).find_prefix();
}

std::optional<Ambiguity> find_ambiguity(const Code& code) {
  const SortedCodewords sorted(code);
  if (!sorted.find_prefix()) return std::nullopt;
  return AmbiguitySearch(code, sorted).run();
}

}  // namespace hufflane::design
