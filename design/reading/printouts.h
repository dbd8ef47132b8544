// Texts whose form is known, so that nothing about their columns has to be detected.
#pragma once

#include "design/reading/entries.h"

namespace hufflane::design {

// Each gives nothing for any other text.

// What `huffcode build` and `huffcode check` print.
std::optional<Entries> own_table_entries(std::string_view text, ReadState& state);

// What pandas prints for a Series, down to the line with its dtype.
std::optional<Entries> series_entries(std::string_view text, ReadState& state);

// A textbook's two rows where their labels are set off, as in "x | 1 2" above "p(x) | .5 .5".
std::optional<Entries> textbook_entries(std::string_view text, ReadState& state);

}  // namespace hufflane::design
