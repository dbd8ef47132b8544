// Finds the table in a sheet, between its titles and its footnotes.
#pragma once

#include "design/reading/sheet.h"
#include "design/reading/spaced_columns.h"

namespace hufflane::design {

class Table {
 public:
  // Throws Error if there is no row of numbers, or a row is wider than the others.
  Table(std::span<const Row> rows, ReadState& state);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  // Whether a column counts up from 0 or 1.
  [[nodiscard]] bool is_index(size_t column) const;

  Row heading;                  // no cells if there is none
  std::vector<Row> body;        // never empty
  std::vector<size_t> columns;  // those that hold anything
  bool is_spaced = false;       // spaces stand between the columns
  // The heading has more words than there are columns; see SpacedColumns::regroup().
  bool has_loose_heading = false;

 private:
  void find_body(std::span<const Row> rows, ValueKind kind, Notes& notes);
  void add_corner_cell();
  void find_columns();

  SpacedColumns spaced_;
  std::vector<std::string_view> full_heading_;
};

}  // namespace hufflane::design
