// Finds the table in a sheet, between its titles and its footnotes.
#pragma once

#include <hufflane/design/weights.hpp>

#include "design/reading/sheet.h"

namespace hufflane::design {

class Table {
 public:
  // Throws Error if there is no row of numbers, or a row is wider than the others.
  Table(std::string_view bytes, const TableOptions& options, Notes& notes);

  [[nodiscard]] char delimiter() const { return sheet_.delimiter(); }
  // Whether a column counts up from 0 or 1.
  [[nodiscard]] bool is_index(size_t column) const;

  Row heading;                  // no cells if there is none
  std::vector<Row> body;        // never empty
  std::vector<size_t> columns;  // those that hold anything

 private:
  void find_columns();

  std::string text_;
  Sheet sheet_;
};

// What the words of a cell suggest.
bool is_weight_heading(std::string_view cell);
bool is_name_heading(std::string_view cell);
bool is_total_label(std::string_view cell);

}  // namespace hufflane::design
