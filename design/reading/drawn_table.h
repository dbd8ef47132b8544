// Tables with lines drawn in them: Markdown, LaTeX, and what databases and terminals print.
#pragma once

#include "design/reading/read_state.h"

namespace hufflane::design {

// Points `text` at a copy without the drawing, if it has any, in which each line keeps its number.
// Returns the copy's delimiter, or 0 if that is still to be detected.
char remove_drawing(std::string_view& text, ReadState& state);

}  // namespace hufflane::design
