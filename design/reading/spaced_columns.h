// Where spaces stand between the columns, they may also stand inside a heading or a name. These are
// the ways in which the words of such a row can make its cells.
#pragma once

#include "design/reading/sheet.h"

namespace hufflane::design {

// The heading and the body of a table, cut into words. Joined cells last as long as this object.
class SpacedColumns {
 public:
  // Regroups the words into cells where the gaps or their number leave one way to do so.
  // `heading` may have no cells. Returns whether the heading is still loose: it has more words than
  // there are columns, and each of its cells holds all the words that may stand above that column.
  bool regroup(Row& heading, std::span<Row> body, bool join_names, ReadState& state);

 private:
  using Joins = bool (*)(std::string_view, std::string_view);
  void join(Row& row, Joins joins);
  void add_corner(Row& heading);
  void spread_heading(Row& heading, size_t width, ReadState& state);

  std::deque<std::vector<std::string_view>> cells_;
};

// Throws Error for a row that lacks a number, if the gap may come before its value.
void check_short_rows(std::span<const Row> body, size_t value_column);

}  // namespace hufflane::design
