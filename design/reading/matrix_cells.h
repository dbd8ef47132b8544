// The cells of a transition matrix and the labels around them, from each layout that has any.
#pragma once

#include "design/reading/list.h"
#include "design/reading/numbers.h"
#include "design/reading/sheet.h"

namespace hufflane::design {

struct MatrixCells {
  std::vector<ValueCell> row_labels;  // one for each row, with no text if it has none
  std::vector<ValueCell> column_labels;
  std::vector<std::vector<ValueCell>> rows;
};

// Margins are still in the result, and its rows may differ in size.
MatrixCells read_matrix_cells(const Input& input, ReadState& state);

}  // namespace hufflane::design
