#include "engine/models/slices/code_list.h"

namespace hufflane::engine {
namespace {

using simd::CodedSymbol;
using simd::kCodeSpace;

// Token k below kSkipTokens passes over 2^k symbols, and as many more as its k extra bits say.
// The others give the next symbol a length.
constexpr unsigned kSkipTokens = 16;
constexpr size_t kTokens = kSkipTokens + simd::kLongestCodeword + 1;
constexpr unsigned kTokenLengthBits = 3;
constexpr unsigned kLongestToken = (1U << kTokenLengthBits) - 1;

// Each entry is a token above a byte that holds its length.
using TokenLookup = std::array<uint16_t, size_t{1} << kLongestToken>;

bool read_token_code(simd::BitReader& in, TokenLookup& lookup) {
  std::array<CodedSymbol, kTokens> code{};
  size_t size = 0;
  uint32_t space = 0;
  for (uint16_t token = 0; token < kTokens; ++token) {
    if (in.take(1) == 0) continue;
    const auto length = static_cast<uint8_t>(in.take(kTokenLengthBits));
    code[size++] = {token, length};
    space += kCodeSpace >> length;
  }
  if (space != kCodeSpace) return false;
  std::array<CodedSymbol, kTokens> storage{};
  uint16_t* next = lookup.data();
  for (const auto& [token, length] : simd::sort_code({code.data(), size}, storage.data())) {
    next = std::fill_n(next, lookup.size() >> length, static_cast<uint16_t>(token << 8 | length));
  }
  return true;
}

}  // namespace

void CodeList::reset(size_t codes, size_t symbols) {
  symbols_.clear();
  symbols_.reserve(codes * symbols);
  bounds_.reserve(codes + 1);
  bounds_.assign(1, 0);
}

size_t CodeList::add(std::span<const uint16_t> symbols, std::span<const uint32_t> counts) {
  HFL_ASSERT(!symbols.empty() && symbols.size() == counts.size());
  lengths_.reserve(symbols_.capacity());
  lengths_.assign(counts.size(), 0);
  if (counts.size() > 1) builder_.limited(counts, simd::kLongestCodeword, lengths_);
  const size_t start = symbols_.size();
  symbols_.resize(start + symbols.size());
  size_t bits = 0;
  for (size_t i = 0; i < symbols.size(); ++i) {
    HFL_ASSERT(counts[i] != 0 && (i == 0 || symbols[i - 1] < symbols[i]));
    symbols_[start + i] = {symbols[i], lengths_[i]};
    bits += size_t{counts[i]} * lengths_[i];
  }
  bounds_.push_back(symbols_.size());
  return bits;
}

// Calls `visit(token, extra, extra_width)`.
template <class Visit>
void CodeList::for_each_token(Visit visit) const {
  for (size_t code = 0; code + 1 < bounds_.size(); ++code) {
    unsigned next = 0;
    for (const CodedSymbol& coded : (*this)[code]) {
      if (const unsigned gap = coded.symbol - next; gap != 0) {
        const unsigned width = std::bit_width(gap) - 1;
        visit(width, gap - (1U << width), width);
      }
      visit(kSkipTokens + coded.length, 0, 0);
      next = coded.symbol + 1U;
    }
  }
}

void CodeList::write(simd::BitWriter& out) {
  std::array<uint32_t, kTokens> counts{};
  for_each_token([&](unsigned token, unsigned /*extra*/, unsigned /*width*/) { ++counts[token]; });
  std::array<uint8_t, kTokens> lengths{};
  if (std::ranges::count(counts, 0U) + size_t{1} < kTokens) {
    builder_.limited(counts, kLongestToken, lengths);
  }

  std::array<CodedSymbol, kTokens> code{};
  size_t size = 0;
  for (uint16_t token = 0; token < kTokens; ++token) {
    out.put(counts[token] != 0 ? 1 : 0, 1);
    if (counts[token] == 0) continue;
    out.put(lengths[token], kTokenLengthBits);
    code[size++] = {token, lengths[token]};
  }

  std::array<simd::PackedCodeword, kTokens> codewords{};
  const simd::CodeLengths used = std::span(code).first(size);
  simd::CodewordAssigner assigner(used);
  for (const CodedSymbol& coded : used) codewords[coded.symbol] = assigner.next(coded.length);
  for_each_token([&](unsigned token, unsigned extra, unsigned width) {
    out.put((codewords[token] >> 8) << width | extra, (codewords[token] & 0xFF) + width);
  });
}

bool CodeList::read(simd::BitReader& in, size_t codes, size_t alphabet_size, size_t max_symbols) {
  TokenLookup lookup;
  if (!read_token_code(in, lookup)) return false;
  simd::BitReader bits = in;  // which the lengths stored cannot alias
  for (size_t code = 0; code < codes; ++code) {
    size_t next = 0;
    uint32_t space = 0;
    while (space < kCodeSpace) {
      if (next >= alphabet_size || symbols_.size() >= max_symbols) return false;
      const uint64_t window = bits.window();
      const unsigned entry = lookup[window >> (64 - kLongestToken)];
      bits.skip(entry & 0xFF);
      const unsigned token = entry >> 8;
      if (token < kSkipTokens) {
        // The extra bits, under a leading one.
        next += (window << (entry & 0xFF) >> 1 | uint64_t{1} << 63) >> (63 - token);
        bits.skip(token);
      } else {
        CodedSymbol& coded = symbols_.emplace_back();
        coded.symbol = static_cast<uint16_t>(next++);
        coded.length = static_cast<uint8_t>(token - kSkipTokens);
        space += kCodeSpace >> coded.length;
      }
    }
    if (space != kCodeSpace) return false;
    bounds_.push_back(symbols_.size());
  }
  in = bits;
  return true;
}

}  // namespace hufflane::engine
