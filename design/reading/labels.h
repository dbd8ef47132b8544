// What the words of a heading or a name suggest.
#pragma once

#include "design/reading/read_state.h"

namespace hufflane::design {

// As "count" for weights, or "codeword".
bool is_value_heading(std::string_view cell, ValueKind kind);
bool is_name_heading(std::string_view cell);

// As "p(x)", "P(X = x)" or "p_i" for weights, "l(x)" for lengths and "C(x)" for codewords.
bool is_formula(std::string_view cell, ValueKind kind);

// Whether a heading names values of another kind, as "length" does where codewords are wanted.
bool names_other_values(std::string_view cell, ValueKind kind);

// What stands before a row of values: a heading, a formula, or the p of "p = .5, .5".
bool is_list_label(std::string_view cell, ValueKind kind);
// What stands before a row of names: a heading, or the x of "x = 1, 2".
bool is_row_of_names(std::string_view cell);

// Such as "Table" or "Entropy": what stands before a number above or below a table.
bool is_caption(std::string_view cell);

// "Total" and "Sum", in many languages.
bool is_total_label(std::string_view cell);
// "All" and its like. They are common words too, so they mark a total only in the last place.
bool is_all_label(std::string_view cell);

// Such as 1O, #DIV/0!, n/a, "about 12" or full-width digits. `word` is in lower case, not empty.
bool is_malformed_number(std::string_view word);

}  // namespace hufflane::design
