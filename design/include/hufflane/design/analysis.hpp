// What Huffman coding can gain on given data.
#ifndef HUFFLANE_DESIGN_ANALYSIS_HPP_
#define HUFFLANE_DESIGN_ANALYSIS_HPP_

#include <hufflane/design/error.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace hufflane::design {

// The size of what hfl_compress writes with these options and the defaults otherwise.
struct ModelSize {
  hfl_model model = HFL_MODEL_AUTO;
  int level = 0;
  uint64_t size = 0;
};

// Entropies are in bits for each byte.
struct Analysis {
  uint64_t size = 0;
  std::array<uint64_t, 256> counts{};
  double entropy = 0;
  double conditional_entropy = 0;  // of a byte, given the one before
  double pair_entropy = 0;         // of the pairs that begin at even offsets, halved
  std::vector<ModelSize> models;   // the default options come first
  ModelSize advice;                // the first of `models` within 1% of the smallest

  // The reference coders start afresh on each MiB.
  uint64_t adaptive_huffman_size = 0;
  uint64_t arithmetic_size = 0;
  uint64_t verified_size = 0;  // how much of the data they also decoded and compared
};

// The layout that detection finds in most of the data, as the values of the layout hints. Integers
// count as signed, but for bytes, and F16 as 16-bit integers: the codec treats them alike.
struct Layout {
  hfl_type type = HFL_TYPE_AUTO;  // for records too
  uint32_t channels = 0;
  uint32_t row = 0;
  uint32_t record = 0;
  uint64_t size = 0;  // of the data that has this layout; 0 if there are no arrays
};

// A set of options, and the size that hfl_compress writes with them. Unlike Analysis::models,
// the candidates have more levels, every model, and the layout hints.
struct Candidate {
  hfl_model model = HFL_MODEL_AUTO;
  int level = 0;
  Layout hints;  // the layout of the first 4 MiB; its size is 0 if this candidate gives no hints
  uint64_t size = 0;
  bool advised = false;  // it is the first within 3% of the smallest
};

// Takes data in pieces, in one pass and in bounded memory. The result depends neither on the pieces
// nor on the threads. One caller at a time. Calls throw Error if a reference coder fails its check.
class HFL_API Analyzer {
 public:
  // It takes no more threads than there are usable cores; 0 means all of them.
  explicit Analyzer(size_t threads = 1);
  ~Analyzer();
  Analyzer(const Analyzer&) = delete;
  Analyzer& operator=(const Analyzer&) = delete;

  void add(std::span<const uint8_t> data);

  // Reports on all data added since the last finish().
  [[nodiscard]] Analysis finish();
  [[nodiscard]] Analysis finish(Layout& layout);
  // `candidates` gets the default options first, and then the others from fast to slow.
  [[nodiscard]] Analysis finish(Layout& layout, std::vector<Candidate>& candidates);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_ANALYSIS_HPP_
