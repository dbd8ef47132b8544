// `huffcode analyze`: what a file can gain.
#include <unistd.h>
#include <hufflane/design/analysis.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/histogram.h"
#include "cli/huffcode/input.h"
#include "cli/huffcode/json_output.h"
#include "cli/huffcode/output.h"
#include "engine/base/element_type.h"
#include "engine/base/settings.h"

namespace hufflane::huffcode {
namespace {

using design::Analysis;
using design::Candidate;

struct Report {
  Analysis analysis;
  design::Layout layout;
  std::vector<Candidate> candidates;

  [[nodiscard]] const Candidate& advice() const {
    return *std::ranges::find_if(candidates, &Candidate::advised);
  }
};

std::string model_name(hfl_model model) {
  return std::array{"auto", "bytes", "planes", "context", "pairs", "repeats"}.at(model);
}

// Empty if there are no arrays.
std::string flags_for(const design::Layout& layout) {
  if (layout.size == 0) return "";
  if (layout.record != 0) return "--record " + std::to_string(layout.record);
  return "--type " + engine::type_name(layout.type) + " --channels " +
         std::to_string(layout.channels) +
         (layout.row != 0 ? " --row " + std::to_string(layout.row) : "");
}

// Empty for the defaults.
std::string flags_for(const Candidate& choice) {
  std::string flags = flags_for(choice.hints);
  const auto add = [&](const std::string& flag) { flags.append(flags.empty() ? "" : " ") += flag; };
  if (choice.model != HFL_MODEL_AUTO) add("--model " + model_name(choice.model));
  if (choice.level != engine::kDefaultLevel) add(std::to_string(-choice.level));
  return flags;
}

std::string command_for(const Candidate& choice) {
  const std::string flags = flags_for(choice);
  return flags.empty() ? "hufflane" : "hufflane " + flags;
}

size_t distinct_bytes(const Analysis& analysis) {
  return analysis.counts.size() - std::ranges::count(analysis.counts, uint64_t{0});
}

void print_analysis_json(const Report& report) {
  const Analysis& analysis = report.analysis;
  const design::Layout& layout = report.layout;
  JsonOutput json;
  json.add("size", analysis.size);
  json.add("distinct_bytes", distinct_bytes(analysis));
  json.add_number("entropy", analysis.entropy);
  json.add_number("conditional_entropy", analysis.conditional_entropy);
  json.add_number("pair_entropy", analysis.pair_entropy);
  json.begin_array("models");
  for (const Candidate& choice : report.candidates) {
    json.add_element({{"model", model_name(choice.model)},
                      {"level", choice.level},
                      {"flags", flags_for(choice)},
                      {"size", choice.size}});
  }
  json.end_array();
  json.add("adaptive_huffman_size", analysis.adaptive_huffman_size);
  json.add("arithmetic_size", analysis.arithmetic_size);
  json.add("verified_size", analysis.verified_size);
  json.add("counts", analysis.counts);
  json.add("layout", layout.size == 0 ? Json()
                                      : Json{{"type", engine::type_name(layout.type)},
                                             {"channels", layout.channels},
                                             {"row", layout.row},
                                             {"record", layout.record},
                                             {"size", layout.size},
                                             {"flags", flags_for(layout)}});
  json.add("flags", flags_for(report.advice()));
  json.finish();
}

void print_entropies(const Analysis& analysis) {
  const auto print_entropy = [&](std::string_view label, double bits, const std::string& remark) {
    const double bytes = std::ceil(bits * static_cast<double>(analysis.size) / 8);
    print_field(label, fixed_number(bits, 4) + " bits per byte" + remark + ": " +
                           fixed_number(bytes, 0) + " bytes");
  };
  print_field("Size", std::to_string(analysis.size) + " bytes, " +
                          std::to_string(distinct_bytes(analysis)) + " of 256 values");
  print_entropy("Entropy", analysis.entropy, "");
  print_entropy("Conditional entropy", analysis.conditional_entropy, ", given the one before");
  print_entropy("Pair entropy", analysis.pair_entropy, ", in pairs");
  print("\n");
}

void print_sizes(const Analysis& analysis, std::span<const Candidate> candidates) {
  std::vector<std::pair<std::string, uint64_t>> rows;
  for (const Candidate& choice : candidates) {
    rows.emplace_back(command_for(choice), choice.size);
  }
  rows.emplace_back("adaptive Huffman (reference)", analysis.adaptive_huffman_size);
  rows.emplace_back("order-0 arithmetic (reference)", analysis.arithmetic_size);
  print_table({{"Coder"}, {"Bytes", true}, {"Bits per byte", true}, {"Share", true}}, rows.size(),
              [&](size_t i, Cells& cells) {
                cells = {rows[i].first, std::to_string(rows[i].second), "-", "-"};
                if (analysis.size == 0) return;
                const double share =
                    static_cast<double>(rows[i].second) / static_cast<double>(analysis.size);
                cells[2] = fixed_number(8 * share, 4);
                cells[3] = fixed_number(100 * share, 1) + "%";
              });
  print("\n");
}

void print_layout(const design::Layout& layout, uint64_t size) {
  if (layout.size == 0) return print_field("Layout", "no arrays found");
  std::string found = layout.record != 0 ? "records of " + std::to_string(layout.record) + " bytes"
                                         : engine::type_name(layout.type) + " elements";
  if (layout.channels > 1) found += ", " + std::to_string(layout.channels) + " channels";
  if (layout.row != 0) found += ", rows of " + std::to_string(layout.row);
  const double share = static_cast<double>(layout.size) / static_cast<double>(size);
  print_field("Layout", found + ", in " + fixed_number(100 * share, 0) + "% of the file");
  print_field("Layout flags", flags_for(layout));
}

void print_advice(const Candidate& advice, uint64_t size) {
  if (advice.size >= size - size / 100)
    print("Huffman coding gains next to nothing on this file.\n");
  print("Use: " + command_for(advice) +
        (flags_for(advice).empty() ? " (no flags needed)\n" : "\n"));
}

// A large file takes minutes, so a terminal is told how far it has got.
Report analyze_file(const std::string& path, size_t threads) {
  constexpr uint64_t kReportEvery = uint64_t{8} << 20;
  const bool on_terminal = isatty(STDERR_FILENO) != 0;
  design::Analyzer analyzer(threads);
  uint64_t size = 0;
  read_pieces(path, [&](std::string_view piece) {
    analyzer.add({reinterpret_cast<const uint8_t*>(piece.data()), piece.size()});
    size += piece.size();
    if (on_terminal && size % kReportEvery < piece.size()) {
      std::fprintf(stderr, "%ju MiB read\r", uintmax_t{size >> 20});
    }
  });
  if (on_terminal && size >= kReportEvery) std::fputs("\x1b[K", stderr);
  Report report;
  report.analysis = analyzer.finish(report.layout, report.candidates);
  return report;
}

}  // namespace

void run_analyze(std::span<char*> words) {
  const Arguments arguments(words, {{"threads", true, 'T'}});
  if (arguments.has("help")) return print(kAnalyzeHelp);
  if (arguments.operands().size() != 1) {
    throw UsageError("analyze needs one file, or - for standard input");
  }
  const Report report = analyze_file(arguments.operands()[0], arguments.number("threads", 0, 0));
  if (arguments.has("json")) return print_analysis_json(report);
  const Analysis& analysis = report.analysis;
  print_entropies(analysis);
  if (analysis.size != 0) draw_histogram(analysis.counts);
  print_sizes(analysis, report.candidates);
  print_layout(report.layout, analysis.size);
  print_advice(report.advice(), analysis.size);
}

}  // namespace hufflane::huffcode
