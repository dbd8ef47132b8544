#include "design/reading/labels.h"

#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

using Words = std::initializer_list<std::string_view>;

// Whether one of `words`, or its plural, is among those of the cell.
bool has_word(std::string_view cell, Words words) {
  const std::string lower = lowercase(cell);
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; };
  const auto is_listed = [&](auto word) { return std::ranges::find(words, word) != words.end(); };
  for (auto next = lower.begin(); next != lower.end();) {
    const auto start = std::find_if(next, lower.end(), is_letter);
    next = std::find_if_not(start, lower.end(), is_letter);
    const std::string_view word(start, next);
    if (is_listed(word)) return true;
    if (word.ends_with('s') && is_listed(word.substr(0, word.size() - 1))) return true;
  }
  return false;
}

std::string_view usual_letter(ValueKind kind) {
  if (kind == ValueKind::kCodeword) return "c";
  return kind == ValueKind::kLength ? "l" : "p";
}

}  // namespace

bool is_value_heading(std::string_view cell, ValueKind kind) {
  if (kind == ValueKind::kWeight || kind == ValueKind::kTransition) {
    return !has_word(cell, {"cumulative", "cum"}) &&
           has_word(cell,
                    {"weight", "count", "frequency", "frequencies", "freq", "probability",
                     "probabilities", "prob", "occurrence", "share", "percent", "percentage"});
  }
  const bool says_length = has_word(cell, {"length", "len", "depth"});
  if (kind == ValueKind::kLength) return says_length;
  return !says_length && !has_word(cell, {"ascii", "point"}) &&
         has_word(cell, {"code", "codeword", "encoding"});
}

bool is_name_heading(std::string_view cell) {
  return has_word(cell, {"symbol", "name", "letter", "character", "char", "token", "byte",
                         "message", "label"}) ||
         (has_word(cell, {"word"}) && !has_word(cell, {"code"}));
}

bool is_formula(std::string_view cell, ValueKind kind) {
  const std::string lower = lowercase(cell);
  std::string_view rest = lower;
  if (!skip_prefix(rest, usual_letter(kind))) return false;
  if (usual_letter(kind) == "p") skip_prefix(rest, "r");
  // An index of one letter, an argument, or both.
  const bool indexed = rest.size() >= 2 && rest[0] == '_';
  if (indexed) rest.remove_prefix(2);
  if (rest.empty()) return indexed;
  return has_any(rest.substr(0, 1), "([") && rest.find_first_of(")]") == rest.size() - 1;
}

bool names_other_values(std::string_view cell, ValueKind kind) {
  const auto names = [&](ValueKind of) {
    return is_value_heading(cell, of) || is_formula(cell, of);
  };
  if (names(kind)) return false;
  // "Number of codes" is a count, and "bit count" a length.
  if (kind == ValueKind::kWeight && has_word(cell, {"number", "n", "p"})) return false;
  if (kind == ValueKind::kLength && has_word(cell, {"bit", "digit", "size"})) return false;
  return names(ValueKind::kWeight) || names(ValueKind::kLength) || names(ValueKind::kCodeword);
}

bool is_list_label(std::string_view cell, ValueKind kind) {
  return is_value_heading(cell, kind) || is_formula(cell, kind) ||
         lowercase(cell) == usual_letter(kind);
}

bool is_row_of_names(std::string_view cell) {
  const std::string lower = lowercase(cell);
  return is_name_heading(cell) || lower == "x" || (lower.size() == 3 && lower[1] == '_');
}

bool is_caption(std::string_view cell) {
  return has_word(cell, {"table", "figure", "example", "exercise", "problem", "question", "entropy",
                         "average", "mean", "efficiency", "redundancy", "variance"});
}

bool is_total_label(std::string_view cell) {
  return has_word(
      cell, {"total",  "subtotal", "sum",    "summe",  "gesamt",   "insgesamt", "gesamtergebnis",
             "somme",  "suma",     "summa",  "soma",   "somma",    "totale",    "totaal",
             "totalt", "razem",    "ogółem", "celkem", "összesen", "yhteensä",  "toplam",
             "jumlah", "итого",    "всего",  "сумма",  "разом",    "σύνολο",    "合計",
             "合计",   "總計",     "总计",   "総計",   "합계",     "총계",      "المجموع",
             "कुल",     "σ",        "∑"});
}

bool is_all_label(std::string_view cell) {
  return has_word(cell, {"all", "overall", "together", "alle", "zusammen", "tous", "tout",
                         "ensemble", "todo", "tutti", "все", "全部", "全体", "計", "전체"});
}

bool is_malformed_number(std::string_view word) {
  if (is_digit(word[0]) || (word.size() > 1 && word.find_first_of("#-+.") == 0)) return true;
  if (word == "nan" || word == "inf" || word == "na" || word == "n/a") return true;
  if (word >= "\uff10" && word < "\uff1a") return true;
  // A heading may end in a year.
  const std::string_view last = word.substr(word.rfind(' ') + 1);
  return is_number(last) &&
         !(last.size() == 4 && (last.starts_with("19") || last.starts_with("20")));
}

}  // namespace hufflane::design
