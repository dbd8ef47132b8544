// A code's words in dictionary order, which serves as their tree in any radix.
#pragma once

#include <hufflane/design/check.hpp>

#include <algorithm>

namespace hufflane::design {

class SortedCodewords {
 public:
  // The symbols whose codewords begin with the same `depth` digits. Those that end there come
  // first.
  struct Branch {
    std::span<const size_t> symbols;
    size_t depth = 0;
  };

  // Keeps a reference to the code.
  explicit SortedCodewords(const Code& code) : words_(code.codewords) {
    for (size_t symbol = 0; symbol < words_.size(); ++symbol) {
      if (!words_[symbol].empty()) order_.push_back(symbol);
    }
    std::ranges::stable_sort(order_, [&](size_t a, size_t b) { return words_[a] < words_[b]; });
  }

  [[nodiscard]] Branch root() const { return {order_, 0}; }

  [[nodiscard]] Branch follow(Branch branch, uint32_t digit) const {
    const auto next_digit = [&](size_t symbol) {
      return words_[symbol].size() > branch.depth ? int64_t{words_[symbol][branch.depth]} : -1;
    };
    return {{std::ranges::lower_bound(branch.symbols, int64_t{digit}, {}, next_digit),
             std::ranges::upper_bound(branch.symbols, int64_t{digit}, {}, next_digit)},
            branch.depth + 1};
  }

  // The symbols whose codewords end at the branch.
  [[nodiscard]] std::span<const size_t> ending_at(Branch branch) const {
    size_t count = 0;
    while (count < branch.symbols.size() && words_[branch.symbols[count]].size() == branch.depth) {
      ++count;
    }
    return branch.symbols.first(count);
  }

  // A word that begins any other begins the next.
  [[nodiscard]] std::optional<PrefixPair> find_prefix() const {
    for (size_t i = 1; i < order_.size(); ++i) {
      const Codeword& before = words_[order_[i - 1]];
      if (std::ranges::mismatch(before, words_[order_[i]]).in1 == before.end()) {
        return PrefixPair{order_[i - 1], order_[i]};
      }
    }
    return std::nullopt;
  }

 private:
  const std::vector<Codeword>& words_;
  std::vector<size_t> order_;
};

}  // namespace hufflane::design
