#include "design/codes/distribution.h"

#include <hufflane/design/code.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace hufflane::design {
namespace {

constexpr size_t kMaxBlockLength = 64;
constexpr size_t kMaxBlocks = size_t{1} << 21;
constexpr uint64_t kMaxTotalDigits = uint64_t{1} << 28;

bool is_multiple(double value, double denominator) {
  return std::rint(value * denominator) / denominator == value;
}

// Fractions are tried only while they are too sparse to match a double by chance.
uint64_t exact_denominator(double value) {
  const double sparse = std::min(std::sqrt(0x1p44 / value), kMaxWholeTotal);
  if (const uint64_t denominator = fraction_denominator(value, 0, sparse)) return denominator;
  for (uint64_t power = 1; static_cast<double>(power) < kMaxWholeTotal; power *= 10) {
    if (is_multiple(value, static_cast<double>(power))) return power;
  }
  return 0;
}

// 0 if there is none that keeps the total small enough.
double common_denominator(std::span<const double> weights, double total) {
  const double limit = kMaxWholeTotal / std::max(total, 1.0);
  double common = 1;
  for (const double weight : weights) {
    if (common >= limit) return 0;
    if (is_multiple(weight, common)) continue;
    const uint64_t own = exact_denominator(weight);
    if (own == 0) return 0;
    const uint64_t factor = own / std::gcd(own, static_cast<uint64_t>(common));
    common *= static_cast<double>(factor);
  }
  return common < limit ? common : 0;
}

}  // namespace

Distribution::Distribution(std::span<const double> given) : weights(given.begin(), given.end()) {
  if (given.empty()) throw Error("there are no weights");
  for (size_t i = 0; i < given.size(); ++i) {
    if (given[i] < 0 || !std::isfinite(given[i])) {
      throw Error("weight " + std::to_string(i + 1) +
                  (given[i] < 0 ? " is negative" : " is not a finite number"));
    }
    total += given[i];
  }
  if (total == 0) throw Error("all weights are zero");
  if (!std::isfinite(total)) throw Error("the sum of the weights is too large");
  for (size_t i = 0; i < given.size(); ++i) {
    if (given[i] > 0 && given[i] / total < kLeastProbability) {
      throw Error("weight " + std::to_string(i + 1) + " is under 1e-300 of the total");
    }
  }

  const double denominator = common_denominator(given, total);
  if (denominator == 0) {
    scale_below_one();
    return;
  }
  for (double& weight : weights) weight = std::fabs(std::rint(weight * denominator));
  total = std::accumulate(weights.begin(), weights.end(), 0.0);
  whole = true;
}

void Distribution::scale_below_one() {
  int exponent = 0;
  total = std::frexp(total, &exponent);
  for (double& weight : weights) weight = std::ldexp(weight, -exponent);
  whole = false;
}

double Distribution::entropy(uint32_t radix) const {
  check_radix(radix);
  double bits = 0;
  for (const double weight : weights) {
    if (weight > 0) bits += weight * std::log2(total / weight);
  }
  return bits / total / std::log2(radix);
}

// The convergents of the continued fraction, whose denominators grow at least as Fibonacci's.
uint64_t fraction_denominator(double value, double tolerance, double limit) {
  double previous = 0;
  double denominator = 1;
  for (double rest = value - std::floor(value); denominator <= limit;) {
    const double error = std::rint(value * denominator) / denominator - value;
    if (std::fabs(error) <= tolerance * value) return static_cast<uint64_t>(denominator);
    if (rest == 0) break;
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    const double next = term * denominator + previous;
    previous = denominator;
    denominator = next;
  }
  return 0;
}

double block_product(double block, double symbol) {
  if (block > 0 && symbol > 0 && block * symbol < kLeastProbability) {
    throw Error("a block of this extension is too improbable to represent");
  }
  return block * symbol;
}

void check_radix(uint32_t radix) {
  if (radix < 2) throw Error("the radix must be at least 2");
}

void check_extension(size_t symbols, size_t length) {
  if (length == 0) throw Error("a block must have at least one symbol");
  size_t blocks = symbols;
  for (size_t i = 1; i < length; ++i) {
    if (i == kMaxBlockLength)
      throw Error("the extension is too large: blocks hold 64 symbols at most");
    blocks *= symbols;
    if (blocks <= kMaxBlocks) continue;
    throw Error("the extension is too large: " + std::to_string(symbols) + "^" +
                std::to_string(length) + " blocks exceed the limit of " +
                std::to_string(kMaxBlocks) + "; the longest block that fits is " +
                std::to_string(i));
  }
}

void check_total_digits(std::span<const uint32_t> lengths) {
  if (std::accumulate(lengths.begin(), lengths.end(), uint64_t{0}) > kMaxTotalDigits) {
    throw Error("the code is too large: its codewords total more than 2^28 digits");
  }
}

std::vector<double> probabilities(std::span<const double> weights) {
  Distribution source(weights);
  for (double& weight : source.weights) weight /= source.total;
  return std::move(source.weights);
}

std::vector<double> extend(std::span<const double> weights, size_t length) {
  Distribution source(weights);
  check_extension(weights.size(), length);
  if (std::pow(source.total, length) >= kMaxWholeTotal) source.scale_below_one();
  std::vector<double> blocks = source.weights;
  for (size_t i = 1; i < length; ++i) {
    std::vector<double> longer;
    longer.reserve(blocks.size() * weights.size());
    for (const double block : blocks) {
      for (const double symbol : source.weights) longer.push_back(block_product(block, symbol));
    }
    blocks = std::move(longer);
  }
  return blocks;
}

Measures measure(const Code& code, std::span<const double> weights) {
  const Distribution source(weights);
  if (code.codewords.size() != weights.size()) {
    throw Error("the code and the weights have different numbers of symbols");
  }
  Measures measures{.entropy = source.entropy(code.radix)};
  const auto length = [&](size_t i) { return static_cast<double>(code.codewords[i].size()); };
  for (size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0 && length(i) == 0) throw Error("a symbol that occurs has no codeword");
    measures.average_length += source.weights[i] * length(i);
  }
  measures.average_length /= source.total;
  for (size_t i = 0; i < weights.size(); ++i) {
    const double deviation = length(i) - measures.average_length;
    measures.variance += source.weights[i] * deviation * deviation;
  }
  measures.variance /= source.total;
  return measures;
}

}  // namespace hufflane::design
