#include <hufflane/design/markov.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <string>

#include "design/codes/distribution.h"

namespace hufflane::design {
namespace {

// A row of decimals that misses 1 is a slip or a transposed matrix; scaling it would hide that.
std::vector<double> transition_row(std::span<const double> row, size_t states) {
  if (row.size() != states) {
    throw Error("the matrix is not square: it has " + std::to_string(states) + " rows, and " +
                std::to_string(row.size()) + " entries in this one");
  }
  std::vector<double> scaled = probabilities(row);
  const double sum = std::accumulate(row.begin(), row.end(), 0.0);
  const bool counts = std::ranges::all_of(row, [](double x) { return x == std::floor(x); });
  if (!counts && std::fabs(sum - 1) > 0.0201 && std::fabs(sum - 100) > 2.01) {
    std::array<char, 16> text{};
    std::to_chars(text.data(), text.data() + text.size(), sum, std::chars_format::general, 6);
    throw Error(std::string("its probabilities sum to ") + text.data() +
                ", not 1; each row holds what follows one symbol");
  }
  return scaled;
}

void mark_states_that_reach(const Matrix& rows, size_t goal, std::vector<bool>& marked) {
  marked[goal] = true;
  for (size_t state = 0; state < rows.size(); ++state) {
    if (!marked[state] && rows[state][goal] > 0) mark_states_that_reach(rows, state, marked);
  }
}

// The stationary distribution is unique exactly if some state can be reached from all. If any can,
// the last to start a backward search does.
size_t state_reached_by_all(const Matrix& rows) {
  std::vector<bool> marked(rows.size());
  size_t goal = 0;
  for (size_t state = 0; state < rows.size(); ++state) {
    if (marked[state]) continue;
    goal = state;
    mark_states_that_reach(rows, goal, marked);
  }
  marked.assign(rows.size(), false);
  mark_states_that_reach(rows, goal, marked);
  for (size_t state = 0; state < rows.size(); ++state) {
    if (marked[state]) continue;
    throw Error("the source has no unique stationary distribution: states " +
                std::to_string(state + 1) + " and " + std::to_string(goal + 1) +
                " never lead to each other");
  }
  return goal;
}

// The state reduction of Grassmann, Taksar and Heyman. It never subtracts, so every result is
// accurate in relative terms, and a transient state gets exactly 0.
std::vector<double> solve_stationary(Matrix rows) {
  const size_t kept = state_reached_by_all(rows);
  std::swap(rows[0], rows[kept]);
  for (std::vector<double>& row : rows) std::swap(row[0], row[kept]);

  for (size_t last = rows.size() - 1; last > 0; --last) {
    const std::span<const double> exits(rows[last].data(), last);
    const double leaving = std::accumulate(exits.begin(), exits.end(), 0.0);
    for (size_t from = 0; from < last; ++from) {
      const double visits = rows[from][last] /= leaving;
      for (size_t to = 0; to < last; ++to) rows[from][to] += visits * exits[to];
    }
  }
  std::vector<double> shares(rows.size());
  shares[0] = 1;
  for (size_t to = 1; to < rows.size(); ++to) {
    for (size_t from = 0; from < to; ++from) shares[to] += shares[from] * rows[from][to];
  }
  std::swap(shares[0], shares[kept]);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (!std::isfinite(total)) throw Error("a state of this source is too improbable to represent");
  for (double& share : shares) share /= total;
  return shares;
}

// Replaces the shares by the fractions that they miss only by rounding, and returns the
// denominator.
uint32_t snap_to_fractions(std::vector<double>& shares) {
  constexpr uint64_t kLimit = uint64_t{1} << 20;
  uint64_t common = 1;
  for (const double share : shares) {
    common = std::lcm(common, fraction_denominator(share, 4e-15, kLimit));
    if (common == 0 || common > kLimit) return 0;
  }
  const auto denominator = static_cast<double>(common);
  for (double& share : shares) share = std::rint(share * denominator) / denominator;
  return static_cast<uint32_t>(common);
}

}  // namespace

MarkovSource::MarkovSource(const Matrix& rows) {
  if (rows.empty()) throw Error("the matrix has no rows");
  if (rows.size() > kMaxStates) {
    throw Error("the matrix has more than " + std::to_string(kMaxStates) + " rows");
  }
  for (const std::vector<double>& row : rows) {
    try {
      transitions_.push_back(transition_row(row, rows.size()));
    } catch (const Error& error) {
      throw Error("row " + std::to_string(transitions_.size() + 1) + ": " + error.what());
    }
  }
  stationary_ = solve_stationary(transitions_);
  denominator_ = snap_to_fractions(stationary_);
}

double MarkovSource::entropy_rate(uint32_t radix) const {
  double rate = 0;
  for (size_t state = 0; state < stationary_.size(); ++state) {
    rate += stationary_[state] * Distribution(transitions_[state]).entropy(radix);
  }
  return rate;
}

std::vector<double> MarkovSource::block_weights(size_t length) const {
  const size_t states = stationary_.size();
  check_extension(states, length);
  // Whole factors, where there are any, keep blocks of equal probability exactly equal.
  std::vector<double> steps;
  for (const std::vector<double>& row : transitions_)
    steps.insert(steps.end(), row.begin(), row.end());
  Distribution first(stationary_);
  Distribution whole_steps(steps);
  const double row_total = whole_steps.total / static_cast<double>(states);
  if (first.whole && whole_steps.whole &&
      first.total * std::pow(row_total, length - 1) < kMaxWholeTotal) {
    steps = std::move(whole_steps.weights);
  }

  std::vector<double> blocks = std::move(first.weights);
  for (size_t i = 1; i < length; ++i) {
    std::vector<double> longer(blocks.size() * states);
    for (size_t block = 0; block < longer.size(); ++block) {
      longer[block] = block_product(blocks[block / states], steps[block % steps.size()]);
    }
    blocks = std::move(longer);
  }
  return blocks;
}

ConditionalCode MarkovSource::conditional_code(const CodeOptions& options) const {
  ConditionalCode code{build_code(stationary_, options), {}};
  for (const std::vector<double>& row : transitions_)
    code.after.push_back(build_code(row, options));
  return code;
}

Measures MarkovSource::measure(const ConditionalCode& code) const {
  if (code.after.size() != stationary_.size()) {
    throw Error("the code and the source have different numbers of states");
  }
  Measures all;
  double mean_square = 0;
  for (size_t state = 0; state < stationary_.size(); ++state) {
    const Measures one = design::measure(code.after[state], transitions_[state]);
    all.average_length += stationary_[state] * one.average_length;
    all.entropy += stationary_[state] * one.entropy;
    mean_square += stationary_[state] * (one.variance + one.average_length * one.average_length);
  }
  all.variance = std::max(0.0, mean_square - all.average_length * all.average_length);
  return all;
}

}  // namespace hufflane::design
