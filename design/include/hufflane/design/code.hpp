// Prefix codes for a source of independent symbols, in any radix.
//
// Symbols are numbered from 0 in the order of their weights. Weights need not sum to 1. A call
// throws Error if one is negative or not finite, if none is positive, or if a positive one is under
// 1e-300 of the total. Decimals and fractions such as 0.1 or 29.0 / 45 count at their exact value,
// ties included, if a common denominator makes them whole numbers with a sum under 2^50.
#ifndef HUFFLANE_DESIGN_CODE_HPP_
#define HUFFLANE_DESIGN_CODE_HPP_

#include <hufflane/design/error.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace hufflane::design {

// Digits from 0 to the radix less one.
using Codeword = std::vector<uint32_t>;

// One codeword for each symbol. That of a symbol which cannot be sent is empty.
struct Code {
  uint32_t radix = 2;
  std::vector<Codeword> codewords;
};

enum class Method {
  kHuffman,  // the least average length and, among such codes, the least variance
  kShannon,  // lengths of -log(probability), rounded up
  kFano,     // the sorted symbols, split again and again into groups of near-equal weight
};

struct CodeOptions {
  Method method = Method::kHuffman;
  uint32_t radix = 2;
  // If not 0: the least average length with no longer codeword. Binary Huffman codes only.
  uint32_t max_length = 0;
};

// Builds a prefix code in O(N log N). A symbol of weight 0 gets no codeword, and a lone symbol one
// digit. Throws Error for a radix under 2, a limit that does not apply or leaves too few codewords,
// or a code of more than 2^28 digits in all.
[[nodiscard]] HFL_API Code build_code(std::span<const double> weights,
                                      const CodeOptions& options = {});

// One step of Huffman's construction. With N weights, an item under N is a symbol and item N + i is
// the result of merge i. An item's place in the list is its digit.
struct Merge {
  std::vector<size_t> items;
  double probability = 0;
};

// The merges behind build_code(weights, {Method::kHuffman, radix}), in order. Throws as that does.
[[nodiscard]] HFL_API std::vector<Merge> huffman_merges(std::span<const double> weights,
                                                        uint32_t radix = 2);

// The weights scaled to sum to 1.
[[nodiscard]] HFL_API std::vector<double> probabilities(std::span<const double> weights);

// The weights, to some scale, of all blocks of `length` symbols in dictionary order. Throws Error
// unless `length` is 1 to 64 and the extension has at most 2^21 blocks.
[[nodiscard]] HFL_API std::vector<double> extend(std::span<const double> weights, size_t length);

// In digits of the code's radix, for each codeword sent.
struct Measures {
  double average_length = 0;
  double entropy = 0;
  double variance = 0;  // of the length
};

// Throws Error unless the code has an entry for each weight and a codeword for each positive one.
[[nodiscard]] HFL_API Measures measure(const Code& code, std::span<const double> weights);

// Joins the symbols' codewords. Throws Error for a symbol that has none.
[[nodiscard]] HFL_API std::vector<uint32_t> encode(const Code& code,
                                                   std::span<const size_t> symbols);

// Throws Error if `code` is no prefix code, or the digits are not a run of whole codewords.
[[nodiscard]] HFL_API std::vector<size_t> decode(const Code& code,
                                                 std::span<const uint32_t> digits);

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_CODE_HPP_
