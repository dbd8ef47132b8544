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

}  // namespace

bool is_value_heading(std::string_view cell, ValueKind kind) {
  if (kind == ValueKind::kWeight || kind == ValueKind::kTransition) {
    return has_word(cell,
                    {"weight", "count", "frequency", "frequencies", "freq", "probability",
                     "probabilities", "prob", "occurrence", "share", "percent", "percentage"});
  }
  const bool says_length = has_word(cell, {"length", "len", "depth"});
  if (kind == ValueKind::kLength) return says_length;
  return !says_length && !has_word(cell, {"ascii", "point"}) &&
         has_word(cell, {"code", "codeword", "encoding"});
}

bool is_name_heading(std::string_view cell) {
  return has_word(cell, {"symbol", "name", "letter", "character", "char", "word", "token", "byte",
                         "message", "label"});
}

bool is_list_label(std::string_view cell, ValueKind kind) {
  const std::string_view letter = kind == ValueKind::kCodeword ? "c"
                                  : kind == ValueKind::kLength ? "l"
                                                               : "p";
  return is_value_heading(cell, kind) || lowercase(cell) == letter;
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
