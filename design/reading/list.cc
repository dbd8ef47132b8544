#include "design/reading/list.h"

#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

using ListItems = std::vector<ListItem>;

// Bounds the recursion. No layout that is read needs half as many.
constexpr int kMaxListDepth = 16;

// Markdown's code marks, LaTeX's dollars, and the mark that ends a sentence or a statement.
std::string_view without_wrapping(std::string_view text) {
  std::string_view inner = trim(text);
  if (inner.size() > 6 && inner.starts_with("```") && inner.ends_with("```")) {
    inner = inner.substr(3, inner.size() - 6);
    // The line's end stays, so that lines keep their numbers. Before it stands a language.
    const size_t line_end = inner.find_first_of("\r\n");
    return line_end == inner.npos ? inner : inner.substr(line_end);
  }
  const size_t size = inner.size();
  while (inner.size() > 2 && has_any(inner.substr(0, 1), "$`") && inner.back() == inner[0] &&
         has_any(inner, ",") && inner.find(inner[0], 2) >= inner.size() - 2) {
    inner = inner.substr(1, inner.size() - 2);
  }
  if (inner.size() > 1 && has_any(inner.substr(inner.size() - 2, 1), ")]}") &&
      has_any(inner.substr(inner.size() - 1), ".;,")) {
    inner.remove_suffix(1);
  }
  return inner.size() == size ? text : inner;
}

bool has_inner_comma(const ListItem& item) { return !item.quoted && has_any(item.value, ","); }

// What a list's own punctuation says about its commas.
struct CommaHints {
  bool square_brackets = false;
  bool commas_separate = false;
  bool tight_commas_separate = false;  // as in a,5
  bool semicolons_separate = false;
};

// Whether the commas in words such as 0,5 or 45,13 lie inside numbers, or between them.
bool commas_are_inside_numbers(const ListItems& items, const CommaHints& hints, ReadState& state) {
  const auto any_with_comma = [&](const auto& test) {
    return std::ranges::any_of(items,
                               [&](auto& item) { return has_inner_comma(item) && test(item); });
  };
  if (any_with_comma([](auto& item) { return !is_number(item.value); })) return false;
  if (state.options.decimal == ',') return true;
  const bool named = any_with_comma([](auto& item) { return !item.name.empty(); });
  if (hints.tight_commas_separate || (items.size() == 1 && !named)) return false;
  const bool under_one = any_with_comma([](auto& item) { return item.value.starts_with("0,"); });
  if (state.options.decimal == '.') {
    return !any_with_comma([](auto& item) { return !parse_number(item.value, '.'); });
  }
  if (state.kind == ValueKind::kTransition && !under_one) return false;
  if (hints.square_brackets && hints.commas_separate && !under_one) return false;
  const ListItem& first = *std::ranges::find_if(items, has_inner_comma);
  const std::string subject = at_line(first.line) + quote_excerpt(first.value);
  if (!named && !under_one && !hints.semicolons_separate) {
    throw Error(subject +
                " may be one weight or several; write decimals with a point and one kind "
                "of separator, or set the decimal option");
  }
  state.comma_likely = true;
  state.notes.push_back(subject + " is read as one number");
  return true;
}

// Rows such as .9,.1 .4,.6 would otherwise pass for one long list.
void reject_square(const ListItems& items, const CommaHints& hints) {
  const auto is_row = [&](const ListItem& item) {
    return std::ranges::count(item.value, ',') + 1 == std::ssize(items);
  };
  if (hints.commas_separate || items.size() < 2 || !std::ranges::all_of(items, is_row)) return;
  throw Error(at_line(items[0].line) + quote_excerpt(items[0].value) +
              " looks like a row of a matrix; for one list, use one kind of separator");
}

void resolve_inner_commas(ListItems& items, const CommaHints& hints, ReadState& state) {
  if (!state.reads_weights() || std::ranges::none_of(items, has_inner_comma)) return;
  if (commas_are_inside_numbers(items, hints, state)) return;
  if (state.kind == ValueKind::kWeight) reject_square(items, hints);
  ListItems split;
  for (ListItem& item : items) {
    const std::string_view word = has_inner_comma(item) ? item.value : "";
    split.push_back(std::move(item));
    const uint32_t line = split.back().line;
    const std::vector<std::string_view> pieces = split_at(word, ",");
    if (!pieces.empty()) split.back().value = pieces[0];
    for (size_t i = 1; i < pieces.size(); ++i) {
      split.push_back({{}, pieces[i], {}, line, false, false, TokenKind::kComma});
    }
  }
  items = std::move(split);
}

class ListParser {
 public:
  ListParser(std::string_view text, ReadState& state)
      : tokens_(tokenize(text, state)), state_(state) {}

  // `opening` is the bracket before the items; the outermost list has none.
  ListItems parse_items(const Token* opening, int depth) {
    if (depth > kMaxListDepth) fail(*opening, "brackets lie more than 16 deep");
    ListItems items;
    CommaHints hints{.square_brackets = opening != nullptr && opening->text == "["};
    for (;;) {
      const TokenKind separator = take_separators(items.empty(), hints);
      if (peek().kind == TokenKind::kClose || peek().kind == TokenKind::kEnd) break;
      ListItem item = parse_item(depth);
      item.separator = separator;
      if (!item.name.empty()) extend_name(item, items);
      items.push_back(std::move(item));
    }
    take_closing(opening);
    state_.comma_likely |= hints.semicolons_separate && opening == nullptr && state_.has_lines();
    resolve_inner_commas(items, hints, state_);
    return items;
  }

 private:
  [[noreturn]] static void fail(const Token& token, const std::string& cause) {
    throw Error(at_line(token.line) + cause);
  }

  static bool is_word(const Token& token) {
    return token.kind == TokenKind::kWord || token.kind == TokenKind::kQuoted;
  }

  [[nodiscard]] const Token& peek(size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }

  // Returns the strongest of them.
  TokenKind take_separators(bool at_start, CommaHints& hints) {
    TokenKind strongest = TokenKind::kEnd;
    for (;; ++next_) {
      const TokenKind kind = peek().kind;
      if (kind == TokenKind::kComma) {
        if (at_start || strongest == kind)
          fail(peek(), "a " + state_.noun() + " is missing before a comma");
        hints.commas_separate = true;
        hints.tight_commas_separate |= is_word(peek(1)) && !peek(1).after_blank;
      } else if (kind != TokenKind::kSemicolon && kind != TokenKind::kLineEnd) {
        return strongest;
      }
      hints.semicolons_separate |= kind == TokenKind::kSemicolon;
      strongest = std::min(strongest, kind);
    }
  }

  void take_closing(const Token* opening) {
    const Token& closing = peek();
    ++next_;
    if (opening == nullptr && closing.kind == TokenKind::kEnd) return;
    if (closing.kind == TokenKind::kEnd)
      fail(*opening, quote_excerpt(opening->text) + " is not closed");
    const bool matches = opening != nullptr && std::string_view("([{").find(opening->text) ==
                                                   std::string_view(")]}").find(closing.text);
    if (!matches) fail(closing, quote_excerpt(closing.text) + " closes no bracket");
  }

  // Whether the next word is a call's name or a label before brackets: array(1, 2) or a (0.4).
  [[nodiscard]] bool is_before_brackets() const {
    return peek().kind == TokenKind::kWord && peek(1).kind == TokenKind::kOpen &&
           !state_.is_value(peek().text);
  }

  // The first word of "Weights: a=1 b=2".
  [[nodiscard]] bool is_title() const {
    return next_ == 0 && peek(1).text == ":" && peek(3).kind == TokenKind::kNaming &&
           is_word(peek(2)) && !state_.is_value(peek(2).text) && peek().text.size() > 2;
  }

  ListItem parse_item(int depth) {
    if (is_title()) {
      state_.notes.push_back(at_line(peek().line) + "skipped " + quote_excerpt(peek().text));
      next_ += 2;
    }
    if (peek().kind == TokenKind::kNaming) {
      fail(peek(), "there is no name before a " + quote_excerpt(peek().text));
    }
    ListItem item;
    item.line = peek().line;
    if (is_word(peek()) && peek(1).kind == TokenKind::kNaming) {
      item.name = peek().text;
      next_ += 2;
      if (peek().kind == TokenKind::kLineEnd && peek(1).kind == TokenKind::kOpen) ++next_;
      const bool has_word =
          is_word(peek()) && (peek(1).kind != TokenKind::kNaming || state_.is_value(peek().text));
      if (!has_word && peek().kind != TokenKind::kOpen) {
        fail(peek(), "the " + state_.noun() + " of " + quote_excerpt(item.name) + " is missing");
      }
    }
    parse_value(item, depth);
    return item;
  }

  void parse_value(ListItem& item, int depth) {
    const bool labelled = is_before_brackets();
    if (labelled && item.name.empty()) item.name = peek().text;
    next_ += labelled ? 1 : 0;
    const Token& token = tokens_[next_++];
    if (token.kind != TokenKind::kOpen) {
      item.value = token.text;
      item.quoted = token.kind == TokenKind::kQuoted;
      return;
    }
    const bool fraction = labelled && tokens_[next_ - 2].text == "Fraction";
    ListItems inner = parse_items(&token, depth + 1);
    if (fraction && inner.size() == 2) {
      if (item.name == "Fraction") item.name = {};
      item.value = state_.keep(std::string(inner[0].value).append("/").append(inner[1].value));
    } else if (labelled && inner.size() == 1 && !inner[0].is_list && inner[0].name.empty()) {
      // NumPy prints each number of a list as np.int64(45).
      if (item.name.starts_with("np.")) item.name = {};
      item.value = inner[0].value;
      item.quoted = inner[0].quoted;
    } else {
      item.is_list = true;
      item.items = std::move(inner);
    }
  }

  // The words before a name belong to it, as in New York: 5, unless they can be values.
  void extend_name(ListItem& item, ListItems& before) {
    if (!item.is_list && !state_.is_value(item.value)) return;
    std::vector<std::string_view> words;
    for (; item.separator == TokenKind::kEnd && !before.empty(); before.pop_back()) {
      const ListItem& last = before.back();
      if (last.is_list || last.quoted || !last.name.empty() || state_.is_value(last.value) ||
          is_digit(last.value[0])) {
        break;
      }
      if (last.value != "and") words.push_back(last.value);
      item.separator = last.separator;
    }
    if (words.empty()) return;
    std::string name;
    for (size_t i = words.size(); i-- > 0;) name.append(words[i]) += ' ';
    item.name = state_.keep(name.append(item.name));
  }

  std::vector<Token> tokens_;
  ReadState& state_;
  size_t next_ = 0;
};

}  // namespace

bool is_bracketed(std::string_view text) {
  text = trim(without_wrapping(text));
  while (text.starts_with("# ") || text.starts_with("// ")) {
    take_line(text);
    text = trim(text);
  }
  // These begin no table, so a list that was cut short gets the message of a list.
  for (const char* start : {"{\"", "{\n", "{\r", "[\n", "[\r", "[{", "[\""}) {
    if (text.starts_with(start)) return true;
  }
  if (text.empty() || !has_any(text.substr(text.size() - 1), ")]}") || text.starts_with("\\begin"))
    return false;
  const size_t open = text.find_first_of("([{\r\n\t,;|");
  if (open == text.npos || !has_any(text.substr(open, 1), "([{")) return false;
  // A heading such as "count (n),symbol" closes its bracket and goes on.
  const std::string_view before = trim(text.substr(0, open));
  const std::string_view line = trim(text.substr(0, text.find_first_of("\r\n")));
  return before.empty() || before.ends_with('=') || before.ends_with(':') || line == text ||
         !has_any(line, ")");
}

std::vector<ListItem> parse_list(std::string_view text, ReadState& state) {
  ListItems items = ListParser(without_wrapping(text), state).parse_items(nullptr, 0);
  while (items.size() == 1 && items[0].is_list) {
    ListItems inner = std::move(items[0].items);
    items = std::move(inner);
  }
  if (items.empty()) throw Error("there are no " + state.noun() + "s");
  return items;
}

}  // namespace hufflane::design
