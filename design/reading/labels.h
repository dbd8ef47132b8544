// What the words of a heading or a name suggest.
#pragma once

#include "design/reading/read_state.h"

namespace hufflane::design {

// As "count" for weights, or "codeword".
bool is_value_heading(std::string_view cell, ValueKind kind);
bool is_name_heading(std::string_view cell);

// What stands before a row of values: a heading, or a letter such as the p in "p = .5, .5".
bool is_list_label(std::string_view cell, ValueKind kind);

// "Total" and "Sum", in many languages.
bool is_total_label(std::string_view cell);
// "All" and its like. They are common words too, so they mark a total only in the last place.
bool is_all_label(std::string_view cell);

// Such as 1O, #DIV/0!, n/a, "about 12" or full-width digits. `word` is in lower case, not empty.
bool is_malformed_number(std::string_view word);

}  // namespace hufflane::design
