// Lists as books and programs write them: 45,13,12 or {0, 01, 10} or a: 4, b: 3, with JSON and
// Python's literals among them. A JSON parser would refuse nearly all of these, and 01 as well.
#pragma once

#include "design/reading/list_tokens.h"

namespace hufflane::design {

// A value, or a list of items.
struct ListItem {
  std::string_view name;  // may be empty
  std::string_view value;
  std::vector<ListItem> items;
  uint32_t line = 0;
  bool is_list = false;
  bool quoted = false;                    // the value is
  TokenKind separator = TokenKind::kEnd;  // before it: kComma, kSemicolon, kLineEnd or none
};

// Whether the whole text is in brackets, after a name or a call such as "p =" or "Counter".
bool is_bracketed(std::string_view text);

// Returns the items of the outermost list that has more than a list in it. Throws Error for
// unmatched brackets, a name or a value that is missing, and commas that can be read in two ways.
std::vector<ListItem> parse_list(std::string_view text, ReadState& state);

}  // namespace hufflane::design
