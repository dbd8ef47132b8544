#include "design/reading/list_tokens.h"

#include <array>
#include <charconv>

#include "engine/base/utf8.h"

namespace hufflane::design {
namespace {

// Enough for a JSON object with two million symbols.
constexpr size_t kMaxTokens = size_t{1} << 23;

struct Punctuation {
  std::string_view spelling;
  TokenKind kind;
  std::string_view meaning = spelling;
};

// A longer spelling comes before one that begins it.
constexpr std::array<Punctuation, 30> kPunctuation = {{
    {",", TokenKind::kComma},       {"=>", TokenKind::kNaming},      {"=", TokenKind::kNaming},
    {":=", TokenKind::kNaming},     {":", TokenKind::kNaming},       {"->", TokenKind::kNaming},
    {"<-", TokenKind::kNaming},     {";", TokenKind::kSemicolon},    {"|", TokenKind::kSemicolon},
    {"\r\n", TokenKind::kLineEnd},  {"\n", TokenKind::kLineEnd},     {"\r", TokenKind::kLineEnd},
    {"(", TokenKind::kOpen},        {"[", TokenKind::kOpen},         {"{", TokenKind::kOpen},
    {")", TokenKind::kClose},       {"]", TokenKind::kClose},        {"}", TokenKind::kClose},
    {"\\{", TokenKind::kOpen, "{"}, {"\\}", TokenKind::kClose, "}"}, {"⟨", TokenKind::kOpen, "("},
    {"⟩", TokenKind::kClose, ")"},  {"（", TokenKind::kOpen, "("},   {"）", TokenKind::kClose, ")"},
    {"→", TokenKind::kNaming},      {"↦", TokenKind::kNaming},       {"：", TokenKind::kNaming},
    {"，", TokenKind::kComma},      {"、", TokenKind::kComma},       {"；", TokenKind::kSemicolon},
}};

const Punctuation* punctuation_at(std::string_view text) {
  if (text.empty() || is_digit(text[0]) || (text[0] >= 'a' && text[0] <= 'z')) return nullptr;
  for (const Punctuation& each : kPunctuation) {
    if (text.starts_with(each.spelling)) return &each;
  }
  return nullptr;
}

// Whether there were any.
bool skip_blanks(std::string_view& text) {
  const size_t before = text.size();
  while (skip_prefix(text, " ") || skip_prefix(text, "\t") || skip_prefix(text, "\u00a0") ||
         skip_prefix(text, "\u200b") || skip_prefix(text, "\u3000") ||
         skip_prefix(text, "\ufeff")) {
  }
  return text.size() != before;
}

bool ends_word(std::string_view rest) {
  return rest.empty() || punctuation_at(rest) != nullptr || skip_blanks(rest);
}

bool begins_with_naming(std::string_view text) {
  skip_blanks(text);
  const Punctuation* const next = punctuation_at(text);
  return next != nullptr && next->kind == TokenKind::kNaming;
}

// The closing quote for the one that this removes from `text`, or nothing.
std::string_view take_opening_quote(std::string_view& text) {
  constexpr std::array<std::array<std::string_view, 2>, 7> kQuotes = {
      {{"\"", "\""}, {"'", "'"}, {"`", "`"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}, {"«", "»"}}};
  for (const auto& [opening, closing] : kQuotes) {
    if (skip_prefix(text, opening)) return closing;
  }
  return "";
}

std::optional<uint32_t> take_hex(std::string_view& text, size_t digits) {
  uint32_t value = 0;
  if (text.size() < digits) return std::nullopt;
  const char* const end = text.data() + digits;
  if (std::from_chars(text.data(), end, value, 16).ptr != end) return std::nullopt;
  text.remove_prefix(digits);
  return value;
}

// `text` follows a backslash. Takes the escapes of JSON and Python, and leaves any other as it is.
std::optional<uint32_t> take_escape(std::string_view& text) {
  constexpr std::string_view kLetters = "\"'\\/bfnrt";
  constexpr std::string_view kMeanings = "\"'\\/\b\f\n\r\t";
  if (const size_t at = text.empty() ? text.npos : kLetters.find(text[0]); at != text.npos) {
    text.remove_prefix(1);
    return kMeanings[at];
  }
  if (skip_prefix(text, "x")) return take_hex(text, 2);
  if (!skip_prefix(text, "u")) return '\\';
  const std::optional<uint32_t> high = take_hex(text, 4);
  if (!high || *high >> 11 != 0xD800 >> 11) return high;
  // A character past U+FFFF is a pair of surrogates, each with ten of its bits.
  const std::optional<uint32_t> low = skip_prefix(text, "\\u") ? take_hex(text, 4) : std::nullopt;
  if (*high >= 0xDC00 || !low || *low >> 10 != 0xDC00 >> 10) return std::nullopt;
  return 0x10000 + ((*high & 0x3FF) << 10) + (*low & 0x3FF);
}

class Tokenizer {
 public:
  Tokenizer(std::string_view text, ReadState& state)
      : rest_(text),
        state_(state),
        line_(state.has_lines() ? 1 : 0),
        spaces_group_digits_(state.kind == ValueKind::kWeight && has_any(text, ";")) {}

  Token next() {
    Token token{{}, line_, TokenKind::kWord, skip_blanks(rest_)};
    skip_comment();
    const Punctuation* const mark =
        bracketed_name_size(rest_) != 0 ? nullptr : punctuation_at(rest_);
    if (rest_.empty()) {
      token.kind = TokenKind::kEnd;
    } else if (mark != nullptr) {
      rest_.remove_prefix(mark->spelling.size());
      token.kind = mark->kind;
      token.text = mark->meaning;
      if (mark->kind == TokenKind::kLineEnd && line_ != 0) ++line_;
    } else if (take_quoted(token.text)) {
      token.kind = TokenKind::kQuoted;
    } else if (!take_latex_fraction(token.text)) {
      token.text = take_word();
    }
    after_naming_ = token.kind == TokenKind::kNaming;
    return token;
  }

 private:
  // Names and LaTeX's fractions are short. The bound keeps the look ahead from being quadratic.
  static constexpr size_t kLookAhead = 64;

  void skip_comment() {
    if (line_ == 0 || !(rest_.starts_with("# ") || rest_.starts_with("// "))) return;
    rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
  }

  // The size of the brackets at the front if they end a name, as in "P(a) = 0.5", and otherwise 0.
  static size_t bracketed_name_size(std::string_view text) {
    if (!text.starts_with('(') && !text.starts_with('[') && !text.starts_with('{')) return 0;
    const size_t close = text.substr(0, kLookAhead).find_first_of("([{}])\"'\r\n", 1);
    const bool closes = close != text.npos && has_any(text.substr(close, 1), ")]}");
    return closes && begins_with_naming(text.substr(close + 1)) ? close + 1 : 0;
  }

  // A quote that does not close before the end of its line is an error.
  bool take_quoted(std::string_view& word) {
    std::string_view text = rest_;
    const std::string_view closing = take_opening_quote(text);
    if (closing.empty()) return false;
    size_t end = 0;
    while (!text.substr(end).starts_with(closing)) {
      end += text.substr(end).starts_with('\\') ? 2 : 1;
      if (end >= text.size() || text[end - 1] == '\n') {
        throw Error(at_line(line_) + "the quote in " + quote_excerpt(take_line(rest_)) +
                    " is not closed");
      }
    }
    word = unescape(text.substr(0, end));
    rest_ = text.substr(end + closing.size());
    return true;
  }

  std::string_view unescape(std::string_view quoted) {
    if (!has_any(quoted, "\\")) return quoted;
    std::string word;
    for (std::string_view text = quoted; !text.empty();) {
      const char first = text[0];
      text.remove_prefix(1);
      if (first != '\\') {
        word += first;
      } else if (const std::optional<uint32_t> code_point = take_escape(text)) {
        engine::append_utf8(word, *code_point);
      } else {
        throw Error(at_line(line_) + quote_excerpt(quoted) + " has an escape that is no character");
      }
    }
    return state_.keep(std::move(word));
  }

  bool take_latex_fraction(std::string_view& word) {
    std::string_view text = rest_;
    if (!skip_prefix(text, "\\frac{")) return false;
    const size_t middle = text.substr(0, kLookAhead).find("}{");
    if (middle == text.npos) return false;
    const size_t end = text.substr(0, kLookAhead).find('}', middle + 2);
    if (end == text.npos) return false;
    const std::string_view denominator = text.substr(middle + 2, end - middle - 2);
    word = state_.keep(std::string(text.substr(0, middle)).append("/").append(denominator));
    rest_ = text.substr(end + 1);
    return true;
  }

  [[nodiscard]] bool groups_digits(std::string_view blank, std::string_view after) const {
    const size_t digits = std::min(after.find_first_not_of("0123456789"), after.size());
    return digits == 3 && (blank == "\u00a0" || (blank == " " && spaces_group_digits_)) &&
           !begins_with_naming(after.substr(digits));
  }

  // How much of what looks like the word's end, at `at`, still belongs to a number.
  [[nodiscard]] size_t number_goes_on(size_t at) const {
    if (!state_.reads_weights() || at == 0) return 0;
    std::string_view after = rest_.substr(at);
    const char last = rest_[at - 1];
    if (skip_blanks(after)) {
      const size_t blanks = rest_.size() - after.size() - at;
      if (is_digit(last) && groups_digits(rest_.substr(at, blanks), after)) return blanks;
      const bool joins =
          last == '/' || (is_digit(last) && (after.starts_with('%') || after.starts_with('/')));
      return joins && !begins_with_naming(after.substr(after.empty() ? 0 : 1)) ? blanks : 0;
    }
    if (!(is_digit(last) || last == '%') || !skip_prefix(after, ",")) return 0;
    const size_t digits = std::min(after.find_first_not_of("0123456789."), after.size());
    // In 1=45,2=13 the digits after the comma are the next name.
    const bool next_name = after_naming_ && begins_with_naming(after.substr(digits));
    return digits != 0 && !next_name ? 1 : 0;
  }

  std::string_view take_word() {
    size_t size = 0;
    while (size < rest_.size()) {
      size_t more = 1;
      if (ends_word(rest_.substr(size))) {
        more = std::max(bracketed_name_size(rest_.substr(size)), number_goes_on(size));
      }
      if (more == 0) break;
      size += more;
    }
    const std::string_view word = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return word;
  }

  std::string_view rest_;
  ReadState& state_;
  uint32_t line_;
  bool spaces_group_digits_;  // as in 1 000; 2 500
  bool after_naming_ = false;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, ReadState& state) {
  Tokenizer tokenizer(text, state);
  std::vector<Token> tokens;
  size_t count = 0;
  do {
    tokens.push_back(tokenizer.next());
    // A comma inside a word may yet prove to be a separator, with a word after it.
    count += 1 + 2 * std::ranges::count(
                         tokens.back().kind == TokenKind::kWord ? tokens.back().text : "", ',');
    if (count > kMaxTokens) {
      throw Error(
          "the list has more words and punctuation marks than the limit of 2^23; "
          "write it as a table, with a line for each symbol");
    }
  } while (tokens.back().kind != TokenKind::kEnd);
  return tokens;
}

bool is_bare_word(std::string_view text) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (ends_word(text.substr(at))) return false;
  }
  return !text.empty() && take_opening_quote(text).empty();
}

}  // namespace hufflane::design
