#include "design/reading/spaced_columns.h"

#include "design/reading/labels.h"
#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

// Cells are views of their line, so their places tell the gap. Quotes widen it.
bool are_close(std::string_view left, std::string_view right) {
  return left.data() + left.size() + 1 == right.data();
}

bool are_close_words(std::string_view left, std::string_view right) {
  return are_close(left, right) && !is_number(left) && !is_number(right);
}

bool spell_codeword(std::string_view left, std::string_view right) {
  return are_close(left, right) && lowercase(left) == "code" &&
         lowercase(right).starts_with("word");
}

template <class Joins>
size_t count_cells(const Row& row, const Joins& joins) {
  size_t count = row.cells.size();
  for (size_t i = 1; i < row.cells.size(); ++i) count -= joins(row[i - 1], row[i]) ? 1 : 0;
  return count;
}

// 0 if the rows differ. A total may leave cells blank.
template <class Joins>
size_t common_width(std::span<const Row> body, const Joins& joins) {
  const size_t width = count_cells(body[0], joins);
  const auto fits = [&](const Row& row) {
    const size_t count = count_cells(row, joins);
    return count == width || (count < width && is_total_label(row[0]));
  };
  return std::ranges::all_of(body, fits) ? width : 0;
}

// The first word that is close to the next, with a number among the two; SIZE_MAX if there is none.
size_t find_close_number(const Row& row) {
  for (size_t i = 1; i < row.cells.size(); ++i) {
    if (are_close(row[i - 1], row[i]) && !are_close_words(row[i - 1], row[i])) return i - 1;
  }
  return SIZE_MAX;
}

// R and pandas print nothing above the names.
bool has_blank_corner(const Row& heading, std::span<const Row> body) {
  return !heading.cells.empty() && std::ranges::all_of(body, [&](const Row& row) {
    return row.starts[0] + characters(row[0]).size() <= heading.starts[0];
  });
}

}  // namespace

bool SpacedColumns::regroup(Row& heading, std::span<Row> body, bool join_names, ReadState& state) {
  const bool headed = !heading.cells.empty();
  const bool corner = has_blank_corner(heading, body.first(std::min(body.size(), kSampleRows)));
  const auto heading_fits = [&](size_t cells, size_t width) {
    return cells == width || (corner && cells + 1 == width);
  };
  const size_t phrases = count_cells(heading, are_close);
  const size_t wide_columns = common_width(body, are_close);
  if (wide_columns > 1 && (!headed || heading_fits(phrases, wide_columns))) {
    // Such a pair in every row is two columns with a narrow gap, unless it reads as 1 234 does.
    const auto has_pair = [](const Row& row) { return find_close_number(row) != SIZE_MAX; };
    const auto has_groups = [](const Row& row) {
      const size_t at = find_close_number(row);
      return is_digits(row[at + 1]) && is_number(std::string(row[at]).append(" ") += row[at + 1]);
    };
    if (!std::ranges::all_of(body, has_pair)) {
      for (Row& row : body) join(row, are_close);
    } else if (headed && std::ranges::all_of(body, has_groups)) {
      throw Error(at_line(body[0].line) + quote_excerpt(body[0][find_close_number(body[0])]) +
                  " and the digits after it may be one number or two");
    }
  } else if (!headed && join_names && common_width(body, are_close_words) > 1 &&
             common_width(body, [](auto, auto) { return false; }) != 0) {
    for (Row& row : body) join(row, are_close_words);
  }
  if (!headed) return false;

  const auto cell_count = [](const Row& row) { return row.cells.size(); };
  const size_t width = cell_count(std::ranges::max(body, {}, cell_count));
  if (heading_fits(phrases, width)) join(heading, are_close);
  if (heading.cells.size() > width) join(heading, spell_codeword);
  if (corner && heading.cells.size() + 1 == width) add_corner(heading);
  if (heading.cells.size() <= width) return false;
  spread_heading(heading, width, state);
  return true;
}

void SpacedColumns::join(Row& row, Joins joins) {
  if (count_cells(row, joins) == row.cells.size()) return;
  std::vector<std::string_view>& cells = cells_.emplace_back(1, row[0]);
  for (size_t i = 1; i < row.cells.size(); ++i) {
    if (joins(row[i - 1], row[i])) {
      cells.back() = {cells.back().data(), cells.back().size() + 1 + row[i].size()};
    } else {
      cells.push_back(row[i]);
    }
  }
  row.cells = cells;
  row.starts = nullptr;
}

void SpacedColumns::add_corner(Row& heading) {
  std::vector<std::string_view>& cells = cells_.emplace_back(1);
  cells.insert(cells.end(), heading.cells.begin(), heading.cells.end());
  heading.cells = cells;
}

// With n words too many, the word in place i stands above one of the columns i - n to i.
void SpacedColumns::spread_heading(Row& heading, size_t width, ReadState& state) {
  // No heading is that long, and the cells' size grows with it.
  constexpr size_t kMostSpareWords = 32;
  const size_t spare = heading.cells.size() - width;
  if (state.kind == ValueKind::kTransition || spare > kMostSpareWords) {
    throw Error(at_line(heading.line) + "the heading has " + std::to_string(width + spare) +
                " words for " + std::to_string(width) + " columns");
  }
  std::vector<std::string_view>& cells = cells_.emplace_back();
  for (size_t column = 0; column < width; ++column) {
    std::string words(heading[column]);
    for (size_t i = 1; i <= spare; ++i) words.append(" ") += heading[column + i];
    cells.push_back(state.keep(std::move(words)));
  }
  heading.cells = cells;
}

void check_short_rows(std::span<const Row> body, size_t value_column) {
  const Row& full = *std::ranges::max_element(body, {}, [](auto& row) { return row.cells.size(); });
  const auto is_aligned = [&](const Row& row) {
    if (row.starts == nullptr || full.starts == nullptr) return false;
    const auto end = [&](const Row& of) {
      return of.starts[value_column] + of[value_column].size();
    };
    // With single spaces, cells line up by chance.
    return count_cells(row, are_close) > 1 &&
           (row.starts[value_column] == full.starts[value_column] || end(row) == end(full));
  };
  for (const Row& row : body) {
    const size_t size = row.cells.size();
    if (size <= value_column || std::ranges::none_of(full.cells.subspan(size), is_number)) continue;
    if (is_total_label(row[0]) || is_aligned(row)) continue;
    throw Error(at_line(row.line) + "this row has " + std::to_string(size) + " cells and line " +
                std::to_string(full.line) + " has " + std::to_string(full.cells.size()) + ", so " +
                quote_excerpt(row[value_column]) + " may belong to another column");
  }
}

}  // namespace hufflane::design
