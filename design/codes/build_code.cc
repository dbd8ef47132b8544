// Huffman, Shannon and Shannon-Fano codes.
#include <hufflane/design/check.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "design/codes/codeword.h"
#include "design/codes/distribution.h"
#include "engine/code/tree_builder.h"

namespace hufflane::design {
namespace {

struct RankedSymbol {
  double weight;
  size_t symbol;
};

// The symbols that occur, heaviest first, and equal ones in their given order.
using Ranking = std::vector<RankedSymbol>;

Ranking rank_symbols(const Distribution& source) {
  Ranking ranking;
  ranking.reserve(source.weights.size());
  for (size_t symbol = 0; symbol < source.weights.size(); ++symbol) {
    if (source.weights[symbol] > 0) ranking.push_back({source.weights[symbol], symbol});
  }
  std::ranges::stable_sort(ranking, std::greater{}, &RankedSymbol::weight);
  return ranking;
}

// Two or more symbols under the codec's own tree builder. Leaves count from the lightest.
class HuffmanTree {
 public:
  HuffmanTree(const Ranking& ranking, uint32_t radix) : size_(ranking.size()), radix_(radix) {
    leaves_ = builder_.start(size_, size_);
    std::ranges::transform(ranking, leaves_.rbegin(), &RankedSymbol::weight);
    shape_ = builder_.huffman(radix);
  }

  [[nodiscard]] size_t depth() const { return shape_.size() - 1; }
  [[nodiscard]] size_t merges() const { return builder_.merged_leaves().size() - 1; }
  [[nodiscard]] double weight(size_t merge) const { return builder_.merged_weights()[merge]; }

  // Afterwards only lengths() is meaningful.
  void limit(size_t max_length) { shape_ = builder_.limited(max_length); }

  // By rank.
  [[nodiscard]] std::vector<uint32_t> lengths() const {
    std::vector<uint32_t> lengths;
    for (uint32_t length = 1; length <= depth(); ++length) lengths.resize(shape_[length], length);
    return lengths;
  }

  // Visits the items of a merge, heaviest first: leaves by their rank, nodes by their merge.
  template <class OnLeaf, class OnNode>
  void for_each_item(size_t merge, const OnLeaf& on_leaf, const OnNode& on_node) const {
    const size_t first_leaf = builder_.merged_leaves()[merge];
    const size_t first_node = items_before(merge) - first_leaf;
    size_t leaf = builder_.merged_leaves()[merge + 1];
    size_t node = items_before(merge + 1) - leaf;
    while (leaf > first_leaf || node > first_node) {
      if (node == first_node || (leaf > first_leaf && leaves_[leaf - 1] >= weight(node - 1))) {
        on_leaf(size_ - leaf--);
      } else {
        on_node(--node);
      }
    }
  }

 private:
  [[nodiscard]] size_t items_before(size_t merge) const {
    return merge == 0 ? 0 : engine::first_merge_size(size_, radix_) + (merge - 1) * radix_;
  }

  size_t size_;
  size_t radix_;
  engine::TreeBuilder<double> builder_;
  std::span<double> leaves_;
  engine::TreeShape shape_;
};

// Takes codewords by rank. It makes room for them by symbol, the order in which they are read and
// freed, which spares a large code most of its cache misses.
class CodeWriter {
 public:
  CodeWriter(const Ranking& ranking, Code& code) : ranking_(ranking), words_(code.codewords) {}

  void set_lengths(std::span<const uint32_t> by_rank) {
    check_total_digits(by_rank);
    std::vector<uint32_t> lengths(words_.size());
    for (size_t rank = 0; rank < by_rank.size(); ++rank) {
      lengths[ranking_[rank].symbol] = by_rank[rank];
    }
    for (size_t symbol = 0; symbol < words_.size(); ++symbol)
      words_[symbol].resize(lengths[symbol]);
  }

  // The lengths ascend, and obey Kraft's inequality.
  void set_canonical_words(std::span<const uint32_t> by_rank, uint32_t radix) {
    set_lengths(by_rank);
    Codeword next;
    for (size_t rank = 0; rank < by_rank.size(); ++rank) {
      next.resize(by_rank[rank]);
      word(rank) = next;
      increment(next, radix);
    }
  }

  Codeword& word(size_t rank) { return words_[ranking_[rank].symbol]; }

 private:
  const Ranking& ranking_;
  std::vector<Codeword>& words_;
};

// kLeastProbability keeps this recursion, and Fano's, within about 2000 levels.
void label_merge(const HuffmanTree& tree, size_t merge, Codeword& path, CodeWriter& writer) {
  path.push_back(0);
  tree.for_each_item(
      merge,
      [&](size_t rank) {
        writer.word(rank) = path;
        ++path.back();
      },
      [&](size_t node) {
        label_merge(tree, node, path, writer);
        ++path.back();
      });
  path.pop_back();
}

void write_huffman(const Ranking& ranking, const CodeOptions& options, CodeWriter& writer) {
  HuffmanTree tree(ranking, options.radix);
  if (options.max_length != 0 && tree.depth() > options.max_length) {
    const size_t needed = std::bit_width(ranking.size() - 1);
    if (options.max_length < needed) {
      throw Error("the length limit of " + std::to_string(options.max_length) + " is too small: " +
                  std::to_string(ranking.size()) + " symbols need " + std::to_string(needed));
    }
    // Package-merge keeps a mark for each symbol at each level.
    check_total_digits(std::vector(ranking.size(), options.max_length));
    tree.limit(options.max_length);
    return writer.set_canonical_words(tree.lengths(), 2);
  }
  writer.set_lengths(tree.lengths());
  Codeword path;
  label_merge(tree, tree.merges() - 1, path, writer);
}

std::vector<uint32_t> shannon_lengths(const Ranking& ranking, double total, uint32_t radix) {
  std::vector<uint32_t> lengths;
  uint32_t length = 1;
  double power = radix;
  for (const RankedSymbol& ranked : ranking) {
    for (; ranked.weight * power < total; ++length) power *= radix;
    lengths.push_back(length);
  }
  return lengths;
}

void write_shannon(const Ranking& ranking, const Distribution& source, uint32_t radix,
                   CodeWriter& writer) {
  std::vector<uint32_t> lengths = shannon_lengths(ranking, source.total, radix);
  if (!source.whole) {
    // A rounded total may have lost the lightest symbols, which still need their room.
    if (std::is_gt(kraft_sum(lengths, radix).versus_one)) {
      lengths = shannon_lengths(ranking, source.total * (1 + 1e-9), radix);
    }
    return writer.set_canonical_words(lengths, radix);
  }
  // A codeword is the first digits of the probability of all heavier symbols.
  writer.set_lengths(lengths);
  const auto total = static_cast<uint64_t>(source.total);
  uint64_t heavier = 0;
  for (size_t rank = 0; rank < ranking.size(); ++rank) {
    __uint128_t rest = heavier;
    for (uint32_t& digit : writer.word(rank)) {
      rest *= radix;
      digit = static_cast<uint32_t>(rest / total);
      rest -= __uint128_t{digit} * total;
    }
    heavier += static_cast<uint64_t>(ranking[rank].weight);
  }
}

class FanoSplitter {
 public:
  FanoSplitter(const Ranking& ranking, uint32_t radix) : radix_(radix), tails_(ranking.size() + 1) {
    for (size_t i = ranking.size(); i-- > 0;) tails_[i] = tails_[i + 1] + ranking[i].weight;
  }

  // Calls on_word(rank, codeword) for the ranks from `begin` to `end`, which are two or more.
  template <class OnWord>
  void split(size_t begin, size_t end, const OnWord& on_word) {
    const size_t groups = std::min<size_t>(radix_, end - begin);
    path_.push_back(0);
    for (size_t left = groups; left > 0; --left, ++path_.back()) {
      const size_t cut = left == 1 ? end : first_cut(begin, end, left);
      if (cut - begin == 1) {
        on_word(begin, path_);
      } else {
        split(begin, cut, on_word);
      }
      begin = cut;
    }
    path_.pop_back();
  }

 private:
  // Ends the first of `groups` groups nearest to its share of the weight; on a tie, earlier.
  [[nodiscard]] size_t first_cut(size_t begin, size_t end, size_t groups) const {
    const auto excess = [&](double tail) {
      return (tails_[begin] - tail) * static_cast<double>(groups) - (tails_[begin] - tails_[end]);
    };
    const double* first = &tails_[begin + 1];
    const double* cut = std::partition_point(first, &tails_[end - groups + 1],
                                             [&](double tail) { return excess(tail) < 0; });
    if (cut != first && -excess(cut[-1]) <= excess(*cut)) --cut;
    return static_cast<size_t>(cut - tails_.data());
  }

  uint32_t radix_;
  std::vector<double> tails_;  // summed from the light end, so that small weights are not lost
  Codeword path_;
};

void write_fano(const Ranking& ranking, uint32_t radix, CodeWriter& writer) {
  FanoSplitter splitter(ranking, radix);
  std::vector<uint32_t> lengths(ranking.size());
  splitter.split(0, ranking.size(), [&](size_t rank, const Codeword& word) {
    lengths[rank] = static_cast<uint32_t>(word.size());
  });
  writer.set_lengths(lengths);
  splitter.split(0, ranking.size(),
                 [&](size_t rank, const Codeword& word) { writer.word(rank) = word; });
}

void write_codewords(const Ranking& ranking, const Distribution& source, const CodeOptions& options,
                     CodeWriter& writer) {
  if (ranking.size() == 1) return writer.word(0).push_back(0);
  switch (options.method) {
    case Method::kHuffman:
      return write_huffman(ranking, options, writer);
    case Method::kShannon:
      return write_shannon(ranking, source, options.radix, writer);
    case Method::kFano:
      return write_fano(ranking, options.radix, writer);
  }
  throw Error("the method is unknown");
}

}  // namespace

Code build_code(std::span<const double> weights, const CodeOptions& options) {
  check_radix(options.radix);
  if (options.max_length != 0 && (options.radix != 2 || options.method != Method::kHuffman)) {
    throw Error("a length limit needs a binary Huffman code");
  }
  const Distribution source(weights);
  const Ranking ranking = rank_symbols(source);
  Code code{options.radix, std::vector<Codeword>(weights.size())};
  CodeWriter writer(ranking, code);
  write_codewords(ranking, source, options, writer);
  return code;
}

std::vector<Merge> huffman_merges(std::span<const double> weights, uint32_t radix) {
  check_radix(radix);
  const Distribution source(weights);
  const Ranking ranking = rank_symbols(source);
  if (ranking.size() == 1) return {};
  const HuffmanTree tree(ranking, radix);
  std::vector<Merge> merges(tree.merges());
  for (size_t i = 0; i < merges.size(); ++i) {
    merges[i].probability = tree.weight(i) / source.total;
    tree.for_each_item(
        i, [&](size_t rank) { merges[i].items.push_back(ranking[rank].symbol); },
        [&](size_t node) { merges[i].items.push_back(weights.size() + node); });
  }
  return merges;
}

}  // namespace hufflane::design
