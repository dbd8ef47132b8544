#include "engine/models/context/clusterer.h"

#include <numeric>

namespace hufflane::engine {
namespace {

// Prices are in 256ths of a bit. 2^19 symbols of at most 31 bits each fit 32 bits.
constexpr uint32_t kBit = 256;
constexpr uint32_t kBarred = UINT32_MAX;
// About what one symbol takes in a stored code.
constexpr uint32_t kStoredSymbolPrice = 5 * kBit;

// log2(1 + i / 256), rounded down. Each squaring brings one more of its bits before the point.
constexpr std::array<uint8_t, 256> kLogFractions = [] {
  std::array<uint8_t, 256> fractions{};
  for (uint64_t i = 0; i < 256; ++i) {
    constexpr int kPoint = 30;  // so that the square of a value below 2 fits 64 bits
    uint64_t value = (256 + i) << (kPoint - 8);
    for (int bit = 0; bit < 8; ++bit) {
      value = value * value >> kPoint;
      fractions[i] = static_cast<uint8_t>(fractions[i] << 1 | value >> (kPoint + 1));
      value >>= value >> (kPoint + 1);
    }
  }
  return fractions;
}();

// Never above log2(count), and less than kLogError below. Takes 0 as 1.
constexpr uint32_t kLogError = 3;
uint32_t log_price(uint32_t count) {
  const int zeros = std::countl_zero(count | 1);
  const uint32_t bits_after_leading_one = count << zeros >> (31 - 8) & 0xFF;
  return (31 - zeros) * kBit + kLogFractions[bits_after_leading_one];
}

// A codeword takes at least a bit, unless it is the only one.
uint32_t estimate_price(uint32_t count, uint32_t total, uint32_t log_total) {
  return count == total ? 0 : std::max(kBit, log_total - log_price(count));
}

}  // namespace

void Clusterer::load(const simd::PairTable& counts, std::span<const uint16_t> pairs,
                     const ContextMap& map) {
  HFL_ASSERT(!pairs.empty());
  size_ = map.alphabet_size;
  columns_ = divide_up(size_, simd::kColumnGroup) * simd::kColumnGroup;
  std::array<uint8_t, 256> ranks{};
  for (size_t rank = 0; rank < size_; ++rank) {
    ranks[map.alphabet[rank]] = static_cast<uint8_t>(rank);
  }
  std::fill_n(matrix_.begin(), size_ * columns_, 0);
  totals_.fill(0);
  cell_count_ = pairs.size();
  for (size_t i = 0; i < pairs.size(); ++i) {
    const uint32_t count = counts[pairs[i]];
    const uint8_t symbol = ranks[pairs[i] >> 8];
    const uint8_t context = ranks[pairs[i] & 0xFF];
    HFL_ASSERT(count != 0 && (map.alphabet[symbol] << 8 | map.alphabet[context]) == pairs[i]);
    cells_[i] = {count, symbol, context};
    matrix_[symbol * columns_ + context] = count;
    totals_[context] += count;
  }
  price_own_codes();
}

void Clusterer::price_own_codes() {
  Row log_totals{};
  std::transform(totals_.begin(), totals_.begin() + size_, log_totals.begin(), log_price);
  own_prices_.fill(0);
  size_t entropy = 0;
  for (const auto& [count, symbol, context] : std::span(cells_).first(cell_count_)) {
    const uint32_t log_total = log_totals[context];
    own_prices_[context] +=
        count * estimate_price(count, totals_[context], log_total) + kStoredSymbolPrice;
    entropy += size_t{count} * (std::max(log_total - log_price(count), kLogError) - kLogError);
  }
  least_bits_ = entropy / kBit;
}

void Clusterer::price(size_t code, bool exact) {
  const std::span<const uint32_t> histogram = counts(code);
  const uint32_t total = std::accumulate(histogram.begin(), histogram.end(), uint32_t{0});
  const uint32_t log_total = log_price(total);
  ByteLengths lengths{};
  if (exact) builder_.huffman(histogram, std::span(lengths).first(size_));
  Row weights{};
  for (size_t symbol = 0; symbol < size_; ++symbol) {
    const uint32_t count = histogram[symbol];
    const uint32_t seen =
        exact && count != total ? lengths[symbol] * kBit : estimate_price(count, total, log_total);
    weights[symbol] = count != 0 ? seen : log_total + kStoredSymbolPrice;
  }
  simd::weigh_columns({weights.data(), size_}, matrix_.data(), {prices_[code].data(), columns_});
}

// Starts from one code for all, and keeps adding that of the context which would gain most by it.
void Clusterer::seed(size_t max_codes) {
  code_of_.fill(0);
  regroup();
  price(0, false);
  Row paid{};
  std::copy_n(prices_[0].begin(), size_, paid.begin());
  while (code_count_ < max_codes) {
    size_t neediest = 0;
    int64_t most_gain = 0;
    for (size_t context = 0; context < size_; ++context) {
      const int64_t gain = int64_t{paid[context]} - own_prices_[context];
      if (gain > most_gain) {
        most_gain = gain;
        neediest = context;
      }
    }
    if (most_gain == 0) return;

    const size_t code = code_count_++;
    for (size_t symbol = 0; symbol < size_; ++symbol) {
      histograms_[code][symbol] = matrix_[symbol * columns_ + neediest];
    }
    price(code, false);
    for (size_t context = 0; context < size_; ++context) {
      if (prices_[code][context] < paid[context]) {
        paid[context] = prices_[code][context];
        code_of_[context] = static_cast<uint8_t>(code);
      }
    }
  }
}

// Renumbers the codes in use, and adds up their histograms.
void Clusterer::regroup() {
  std::array<uint8_t, kMaxContextCodes> numbers_from_one{};
  code_count_ = 0;
  for (size_t context = 0; context < size_; ++context) {
    uint8_t& number = numbers_from_one[code_of_[context]];
    if (totals_[context] != 0 && number == 0) {
      std::fill_n(histograms_[code_count_].begin(), size_, 0);
      number = static_cast<uint8_t>(++code_count_);
    }
    code_of_[context] = totals_[context] != 0 ? number - 1 : 0;
  }
  for (const auto& [count, symbol, context] : std::span(cells_).first(cell_count_)) {
    histograms_[code_of_[context]][symbol] += count;
  }
}

// Bars the codes that save their contexts less than storing them takes. A code that is to take in
// another's contexts stays.
void Clusterer::drop_wasteful_codes() {
  std::array<bool, kMaxContextCodes> needed{};
  size_t left = code_count_;
  for (size_t code = 0; code < code_count_ && left > 1; ++code) {
    if (needed[code]) continue;
    const auto symbols = static_cast<int64_t>(size_) - std::ranges::count(counts(code), 0U);
    int64_t waste = symbols * kStoredSymbolPrice;
    std::array<bool, kMaxContextCodes> then_needed = needed;
    for (size_t context = 0; context < size_ && waste > 0; ++context) {
      if (code_of_[context] != code) continue;
      size_t other = code == 0 ? 1 : 0;
      for (size_t i = other; i < code_count_; ++i) {
        if (i != code && prices_[i][context] < prices_[other][context]) other = i;
      }
      then_needed[other] = true;
      waste -= int64_t{prices_[other][context]} - prices_[code][context];
    }
    if (waste > 0) {
      prices_[code].fill(kBarred);
      needed = then_needed;
      --left;
    }
  }
}

// Moves each context to its cheapest code. False if none moved.
bool Clusterer::reassign() {
  Row least{};
  Row cheapest{};
  least.fill(kBarred);
  for (uint32_t code = 0; code < code_count_; ++code) {
    for (size_t context = 0; context < columns_; ++context) {
      const uint32_t offer = prices_[code][context];
      cheapest[context] = offer < least[context] ? code : cheapest[context];
      least[context] = std::min(offer, least[context]);
    }
  }
  bool moved = false;
  for (size_t context = 0; context < size_; ++context) {
    moved = moved || cheapest[context] != code_of_[context];
    code_of_[context] = static_cast<uint8_t>(cheapest[context]);
  }
  return moved;
}

void Clusterer::cluster(const ClusterEffort& effort, ContextMap& map) {
  HFL_ASSERT(effort.max_codes <= kMaxContextCodes);
  seed(effort.max_codes);
  regroup();
  for (const bool exact : {false, true}) {
    const size_t rounds = exact ? effort.exact_rounds : effort.estimated_rounds;
    for (size_t round = 0; round < rounds; ++round) {
      for (size_t code = 0; code < code_count_; ++code) price(code, exact);
      drop_wasteful_codes();
      if (!reassign()) break;
      regroup();
    }
  }
  map.code_count = code_count_;
  map.code_after = code_of_;
}

}  // namespace hufflane::engine
