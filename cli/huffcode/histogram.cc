#include "cli/huffcode/histogram.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

using ByteCounts = std::array<uint64_t, 256>;

double ratio(uint64_t part, uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

std::string hex_byte(size_t byte) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  return {kHexDigits[byte / 16], kHexDigits[byte % 16]};
}

void draw_profile(const ByteCounts& counts, uint64_t total) {
  constexpr size_t kValuesPerColumn = 4;
  constexpr size_t kColumnsPerLabel = 8;
  constexpr int kHeight = 8;
  constexpr size_t kMargin = 7;
  std::array<uint64_t, 256 / kValuesPerColumn> sums{};
  for (size_t byte = 0; byte < counts.size(); ++byte) sums[byte / kValuesPerColumn] += counts[byte];
  const uint64_t highest = std::ranges::max(sums);

  print("Histogram, four byte values to a column\n");
  for (int level = kHeight - 1; level >= 0; --level) {
    std::string line =
        level == kHeight - 1 ? fixed_number(100 * ratio(highest, total), 1) + "% " : "";
    line.insert(0, kMargin - line.size(), ' ') += '|';
    for (const uint64_t sum : sums) {
      const double above = ratio(sum, highest) * kHeight - level;
      line += above > 0.5 ? '#' : above > 0 ? '.' : ' ';
    }
    print(line.erase(line.find_last_not_of(' ') + 1) += '\n');
  }
  print(std::string(kMargin, ' ') + "+" + std::string(sums.size(), '-') + "\n");
  std::string labels;
  for (size_t column = 0; column < sums.size(); column += kColumnsPerLabel) {
    labels.resize(kMargin + 1 + column, ' ');
    labels += hex_byte(column * kValuesPerColumn);
  }
  print(labels + "\n\n");
}

void draw_commonest(const ByteCounts& counts, uint64_t total) {
  constexpr size_t kRows = 10;
  constexpr double kLongestBar = 40;
  std::vector<size_t> order(counts.size());
  std::iota(order.begin(), order.end(), size_t{0});
  std::erase_if(order, [&](size_t byte) { return counts[byte] == 0; });
  std::ranges::stable_sort(order, std::greater{}, [&](size_t byte) { return counts[byte]; });
  print_table({{"Byte"}, {"Count", true}, {"Share", true}, {""}}, std::min(order.size(), kRows),
              [&](size_t rank, Cells& cells) {
                const size_t byte = order[rank];
                cells[0] = hex_byte(byte);
                if (byte >= ' ' && byte <= '~')
                  cells[0] += {' ', '\'', static_cast<char>(byte), '\''};
                cells[1] = std::to_string(counts[byte]);
                cells[2] = fixed_number(100 * ratio(counts[byte], total), 2) + "%";
                cells[3].assign(std::lround(kLongestBar * ratio(counts[byte], counts[order[0]])),
                                '#');
              });
  print("\n");
}

}  // namespace

void draw_histogram(const ByteCounts& counts) {
  const uint64_t total = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  draw_profile(counts, total);
  draw_commonest(counts, total);
}

}  // namespace hufflane::huffcode
