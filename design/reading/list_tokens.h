// The words and punctuation of a list.
#pragma once

#include "design/reading/read_state.h"

namespace hufflane::design {

enum class TokenKind : uint8_t {
  kWord,
  kQuoted,
  kNaming,  // between a name and its value: = : ->
  kComma,
  kSemicolon,  // or a bar
  kLineEnd,
  kOpen,
  kClose,
  kEnd,
};

struct Token {
  std::string_view text;  // of a quoted word, without its quotes and escapes
  uint32_t line = 0;
  TokenKind kind = TokenKind::kEnd;
  bool after_blank = false;
};

// The last token is kEnd. In weights, a comma between two digits stays inside its word, since it
// may be a decimal mark. Throws Error for a bad escape, or more tokens than the limit.
std::vector<Token> tokenize(std::string_view text, ReadState& state);

// Whether `text` is one unquoted word and nothing else.
bool is_bare_word(std::string_view text);

}  // namespace hufflane::design
