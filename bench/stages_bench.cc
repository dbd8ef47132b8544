// Times each stage of the bytes model alone, as stages/STAGE/DIRECTION/TARGET/FILE. The other
// stages run once around it, so what it computes is carried through to the decoded bytes.
#include <algorithm>
#include <cstdio>
#include <memory>
#include <optional>

#include "bench/support/harness.h"
#include "bench/support/inputs.h"
#include "engine/code/aligned_lengths.h"
#include "engine/models/bytes/bytes_encoder.h"
#include "simd/checksum/checksum.h"
#include "simd/histogram/histogram.h"
#include "simd/lanes/lanes.h"
#include "simd/target/target.h"

namespace hufflane::bench {
namespace {

constexpr size_t kPieceSize = size_t{128} << 10;
constexpr size_t kMostPieces = 8;
constexpr size_t kLeastPieceSize = simd::kMaxLanes * simd::kClosingRows;

// Content that gets one code, and what the stages make of it.
struct Piece {
  Bytes content;
  uint64_t true_checksum = 0;
  Histogram true_counts{};

  Histogram counts{};
  ByteLengths lengths{};
  engine::CodedSegment segment{};
  std::vector<uint8_t> body;
  size_t body_size = 0;
  uint64_t checksum = 0;
  std::optional<simd::DecodeTable> decode_table;
  std::vector<uint8_t> restored;
};

// What a context keeps from one piece to the next.
struct Tools {
  const Histogram* previous_counts = nullptr;
  engine::Segmenter segmenter;
  engine::LengthBuilder length_builder;
  engine::Buffer scratch;
};

template <int kLevel>
void find_segments(Piece& piece, Tools& tools) {
  const engine::Effort effort = engine::effort_for(kLevel, piece.content.size());
  size_t covered = 0;
  for (const engine::Segment& segment : tools.segmenter.split(piece.content, effort)) {
    covered += segment.size;
  }
  require(covered == piece.content.size(), "the segments do not cover the input");
}

void count(Piece& piece, Tools& tools) {
  simd::count_bytes(piece.content, piece.counts, tools.previous_counts,
                    tools.scratch.take(simd::kCountRoom));
  tools.previous_counts = &piece.counts;
}

void build_quick_code(Piece& piece, Tools& /*tools*/) {
  piece.lengths = engine::quick_aligned_lengths(piece.counts);
}

void build_best_code(Piece& piece, Tools& tools) {
  piece.lengths = engine::best_aligned_lengths(piece.counts, tools.scratch);
}

void build_limited_code(Piece& piece, Tools& tools) {
  tools.length_builder.limited(piece.counts, simd::kMaxCodeLength, piece.lengths);
}

void write_table(Piece& piece, Tools& /*tools*/) {
  piece.segment.size = piece.content.size();
  simd::group_by_length(piece.lengths, piece.segment.code);
  piece.segment.table_size = simd::write_code_sets(piece.segment.code, piece.segment.table.data());
}

void encode_lanes(Piece& piece, Tools& /*tools*/) {
  piece.body_size =
      engine::write_bytes_body(piece.content, {&piece.segment, 1}, simd::kMaxLanes, piece.body)
          .value_or(0);
  require(piece.body_size != 0, "the output grew too much");
}

void take_checksum(Piece& piece, Tools& /*tools*/) {
  piece.checksum = simd::hash_bytes(piece.content, 0);
}

void read_table(Piece& piece, Tools& /*tools*/) {
  simd::CodeSets code;
  require(simd::read_code_sets(piece.segment.table, code) == piece.segment.table_size,
          "the table cannot be read");
  piece.decode_table.emplace(code);
}

void decode_lanes(Piece& piece, Tools& /*tools*/) {
  require(engine::read_bytes_body({piece.body.data(), piece.body_size}, piece.restored),
          "the lanes cannot be read");
}

struct Stage {
  const char* name;
  const char* direction;
  void (*run)(Piece&, Tools&);
  // Runs only when it is the one timed. It may then replace the result of the stage before it.
  bool alternative = false;
};

constexpr std::array<Stage, 11> kStages = {{
    {"count", "encode", count},
    {"segment-level-5", "encode", find_segments<5>, true},
    {"segment-level-1", "encode", find_segments<1>, true},
    {"quick-code", "encode", build_quick_code},
    {"best-code", "encode", build_best_code, true},
    {"limited-code", "encode", build_limited_code, true},
    {"table", "encode", write_table},
    {"lanes", "encode", encode_lanes},
    {"checksum", "encode", take_checksum},
    {"table", "decode", read_table},
    {"lanes", "decode", decode_lanes},
}};

bool decodes_every_code(const simd::DecodeTable& decoder, const simd::EncodeTable& encoder) {
  for (size_t value = 0; value < 256; ++value) {
    const uint32_t length = encoder.length[value];
    if (length == 0) continue;
    const auto window = static_cast<uint16_t>(encoder.value[value] << (16 - length));
    if (decoder.length_of(window) != length || decoder.symbol_of(window, length) != value) {
      return false;
    }
  }
  return true;
}

void verify(const Piece& piece) {
  require(piece.counts == piece.true_counts, "the counts are wrong");
  require(piece.checksum == piece.true_checksum, "the checksum is wrong");
  require(piece.decode_table &&
              decodes_every_code(*piece.decode_table, simd::EncodeTable(piece.segment.code)),
          "the decoder's table is wrong");
  require(std::equal(piece.content.begin(), piece.content.end(), piece.restored.begin()),
          "the decoded bytes differ from the input");
}

// Neighbouring pieces from the middle of a file, less those that need no code.
std::vector<Piece> cut_pieces(Bytes file) {
  const size_t size = std::min(file.size(), kPieceSize);
  if (size < kLeastPieceSize) return {};
  const size_t total = size * std::min(file.size() / size, kMostPieces);
  const Bytes middle = file.subspan((file.size() - total) / 2, total);
  std::vector<Piece> pieces;
  simd::cap_target(simd::Target::kScalar);
  for (size_t start = 0; start < total; start += size) {
    Piece piece;
    piece.content = middle.subspan(start, size);
    piece.true_checksum = simd::hash_bytes(piece.content, 0);
    for (const uint8_t value : piece.content) ++piece.true_counts[value];
    if (piece.true_counts[piece.content[0]] < size) pieces.push_back(std::move(piece));
  }
  return pieces;
}

void time_stage(benchmark::State& state, const Stage& timed, std::vector<Piece> pieces) {
  Tools tools;
  size_t total = 0;
  for (Piece& piece : pieces) {
    piece.body.resize(2 * piece.content.size());
    piece.restored.resize(piece.content.size());
    total += piece.content.size();
  }
  const auto run = [&](const Stage& stage) {
    for (Piece& piece : pieces) stage.run(piece, tools);
  };
  for (const Stage& stage : kStages) {
    if (&stage == &timed) {
      run(stage);  // allocates what the stage needs
      for ([[maybe_unused]] auto pass : state) run(stage);
    } else if (!stage.alternative) {
      run(stage);
    }
  }
  for (const Piece& piece : pieces) verify(piece);
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(total));
}

void add_stage_benchmarks(Arguments& arguments) {
  const simd::Target best = simd::current_target();
  for (Input& loaded : load_inputs(arguments)) {
    const auto input = std::make_shared<const Input>(std::move(loaded));
    const auto pieces = std::make_shared<const std::vector<Piece>>(cut_pieces(input->bytes));
    if (pieces->empty()) continue;
    for (const simd::Target target : simd::supported_targets()) {
      if (target > best) continue;
      for (const Stage& stage : kStages) {
        // The pieces point into `input`.
        add_benchmark(
            {"stages", stage.name, stage.direction, simd::target_name(target), input->name},
            [&stage, target, pieces, input](benchmark::State& state) {
              simd::cap_target(target);
              time_stage(state, stage, *pieces);
            });
      }
    }
  }
}

void print_stages_usage() {
  std::puts(
      "stages_bench FILE_OR_FOLDER...\n"
      "  Times each stage on up to 1 MiB from the middle of each file of at least 8 KiB, with one\n"
      "  code for every 128 KiB.\n");
  benchmark::PrintDefaultHelp();
}

}  // namespace
}  // namespace hufflane::bench

int main(int argc, char** argv) {
  using namespace hufflane::bench;
  return run_program(argc, argv, print_stages_usage, add_stage_benchmarks);
}
