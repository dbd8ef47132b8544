// Gathers a batch of pieces, and measures them in parallel. Pieces lie at fixed offsets and hold
// whole blocks, so nothing depends on the threads and the sizes are the codec's own.
#include <hufflane/design/analysis.hpp>

#include <algorithm>
#include <atomic>

#include "design/analysis/candidates.h"
#include "design/analysis/layout_tally.h"
#include "design/analysis/pair_counts.h"
#include "design/analysis/reference_coders.h"
#include "engine/block/block_encoder.h"
#include "engine/frame/frame_index_builder.h"
#include "engine/parallel/usable_cores.h"
#include "engine/parallel/workers.h"

namespace hufflane::design {
namespace {

constexpr size_t kPieceSize = kMaxReferenceInput;
static_assert(kPieceSize % engine::kBlockSize == 0);
constexpr size_t kPiecesPerThread = 4;
// Decoding every piece would double the time of the whole analysis.
constexpr size_t kVerifyEvery = 16;

// The data comes only once, so the hints to measure must be known from its start. Every first batch
// holds this much, whatever the threads.
constexpr size_t kHintedFrom = kPiecesPerThread * kPieceSize;

using BlockHeaders = std::vector<engine::BlockHeader>;

// What one thread works with, and what it has found.
struct Examiner {
  BlockHeaders encode_block(Bytes block, uint64_t offset, std::span<const Candidate> candidates) {
    uint8_t* const out = record.take(engine::block_bound(block.size())).data();
    BlockHeaders headers;
    for (const Candidate& candidate : candidates) {
      headers.push_back(encoder.encode(block, offset, settings_of(candidate), out));
    }
    layouts.add(block);
    return headers;
  }

  void run_reference_coders(Bytes piece, bool verify) {
    const std::vector<uint8_t> huffman = adaptive_huffman_encode(piece);
    const std::vector<uint8_t> arithmetic = arithmetic_encode(piece);
    adaptive_huffman_size += huffman.size();
    arithmetic_size += arithmetic.size();
    if (!verify) return;
    if (!std::ranges::equal(adaptive_huffman_decode(huffman, piece.size()), piece) ||
        !std::ranges::equal(arithmetic_decode(arithmetic, piece.size()), piece)) {
      throw Error("a reference coder failed to restore its input");
    }
    verified_size += piece.size();
  }

  engine::BlockEncoder encoder;
  engine::Buffer record;
  PairCounts pairs;
  LayoutTally layouts;
  uint64_t adaptive_huffman_size = 0;
  uint64_t arithmetic_size = 0;
  uint64_t verified_size = 0;
};

}  // namespace

// Hidden, or it would be exported with the class around it.
class __attribute__((visibility("hidden"))) Analyzer::State {
 public:
  explicit State(size_t threads) : workers_(threads) {}

  [[nodiscard]] size_t threads() const { return workers_.size(); }

  void add(Bytes data) {
    const size_t batch_size = threads() * kPiecesPerThread * kPieceSize;
    while (!data.empty()) {
      const Bytes part = data.first(std::min(data.size(), batch_size - batch_.size()));
      batch_.insert(batch_.end(), part.begin(), part.end());
      data = data.subspan(part.size());
      if (batch_.size() == batch_size) examine_batch();
    }
  }

  Analysis finish(Layout& layout, std::vector<Candidate>& candidates) {
    if (!batch_.empty()) examine_batch();
    if (candidates_.empty()) choose_candidates();
    Analysis analysis;
    analysis.size = offset_;
    PairCounts pairs;
    LayoutTally layouts;
    for (const std::unique_ptr<Examiner>& examiner : examiners_) {
      pairs.merge(examiner->pairs);
      layouts.merge(examiner->layouts);
      analysis.adaptive_huffman_size += examiner->adaptive_huffman_size;
      analysis.arithmetic_size += examiner->arithmetic_size;
      analysis.verified_size += examiner->verified_size;
    }
    pairs.report(analysis);
    layout = layouts.commonest();
    for (size_t i = 0; i < candidates_.size(); ++i) {
      candidates_[i].size =
          index_builders_[i].next().frame_offset + index_builders_[i].footer().size();
    }
    advise(candidates_, analysis);
    candidates = std::move(candidates_);
    return analysis;
  }

 private:
  void choose_candidates() {
    LayoutTally layouts;
    for (size_t start = 0; start < std::min(batch_.size(), kHintedFrom);
         start += engine::kBlockSize) {
      layouts.add(slice(start, engine::kBlockSize));
    }
    candidates_ = candidates_by_cost(layouts.commonest());
    for (const Candidate& candidate : candidates_) {
      index_builders_.emplace_back().start(engine::frame_header_for(settings_of(candidate)));
    }
  }

  [[nodiscard]] Bytes slice(size_t start, size_t size) const {
    return Bytes(batch_).subspan(start, std::min(size, batch_.size() - start));
  }

  void examine_piece(Examiner& examiner, size_t start) const {
    const Bytes piece = slice(start, kPieceSize);
    examiner.pairs.add(piece, start == 0 ? last_byte_ : batch_[start - 1]);
    examiner.run_reference_coders(piece, (offset_ + start) / kPieceSize % kVerifyEvery == 0);
  }

  // The long jobs, which are the pieces, go before the blocks.
  void examine_batch() {
    if (candidates_.empty()) choose_candidates();
    const size_t pieces = divide_up(batch_.size(), kPieceSize);
    std::vector<BlockHeaders> blocks(divide_up(batch_.size(), engine::kBlockSize));
    const size_t jobs = pieces + blocks.size();
    while (examiners_.size() < std::min(jobs, threads())) {
      examiners_.push_back(std::make_unique<Examiner>());
    }
    std::atomic<size_t> next_job{0};
    workers_.run(examiners_.size(), [&](size_t worker) {
      for (size_t job = 0; (job = next_job++) < jobs;) {
        if (job < pieces) {
          examine_piece(*examiners_[worker], job * kPieceSize);
        } else {
          const size_t start = (job - pieces) * engine::kBlockSize;
          blocks[job - pieces] = examiners_[worker]->encode_block(slice(start, engine::kBlockSize),
                                                                  offset_ + start, candidates_);
        }
      }
    });
    for (const BlockHeaders& headers : blocks) {
      for (size_t i = 0; i < headers.size(); ++i) index_builders_[i].add(headers[i]);
    }
    offset_ += batch_.size();
    last_byte_ = batch_.back();
    batch_.clear();
  }

  engine::Workers workers_;
  std::vector<std::unique_ptr<Examiner>> examiners_;
  std::vector<Candidate> candidates_;
  std::vector<engine::FrameIndexBuilder> index_builders_;  // one for each candidate
  std::vector<uint8_t> batch_;
  uint64_t offset_ = 0;               // of the batch
  std::optional<uint8_t> last_byte_;  // before the batch
};

Analyzer::Analyzer(size_t threads) {
  const size_t cores = threads == 1 ? 1 : engine::usable_cores();
  state_ = std::make_unique<State>(threads == 0 ? cores : std::min(threads, cores));
}

Analyzer::~Analyzer() = default;

void Analyzer::add(std::span<const uint8_t> data) { state_->add(data); }

Analysis Analyzer::finish() {
  Layout unused;
  return finish(unused);
}

Analysis Analyzer::finish(Layout& layout) {
  std::vector<Candidate> unused;
  return finish(layout, unused);
}

Analysis Analyzer::finish(Layout& layout, std::vector<Candidate>& candidates) {
  auto finished = std::make_unique<State>(state_->threads());
  finished.swap(state_);
  return finished->finish(layout, candidates);
}

}  // namespace hufflane::design
