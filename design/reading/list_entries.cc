// Picks the values and their names out of a list. A list of lists is a table.
#include <map>

#include "design/reading/entries.h"
#include "design/reading/labels.h"

namespace hufflane::design {
namespace {

using Items = std::span<const ListItem>;

bool is_named(const ListItem& item) { return !item.name.empty(); }
bool is_flat(Items items) { return std::ranges::none_of(items, &ListItem::is_list); }

// Catches a number that was cut in two: 1,000 or 1 200, 3 400 or a=1 1/2.
void check_weights_are_whole(Items items, bool has_label) {
  const auto is_punctuated = [](const ListItem& item) {
    return item.separator < TokenKind::kLineEnd;
  };
  const bool punctuated = std::ranges::any_of(items, is_punctuated);
  for (size_t i = 1; i < items.size(); ++i) {
    const ListItem& before = items[i - 1];
    const ListItem& item = items[i];
    if (is_named(item) || item.quoted || !is_number(item.value) || !is_number(before.value))
      continue;
    const bool thousands = item.value.size() > 1 && item.value[0] == '0' && is_digit(item.value[1]);
    const bool lacks_name = is_named(before) && !(has_label && i == 1);
    if (thousands || lacks_name || (punctuated && item.separator == TokenKind::kEnd)) {
      throw Error(at_line(item.line) + quote_excerpt(before.value) + " and " +
                  quote_excerpt(item.value) +
                  " may be one weight or two; write decimals with a point, no marks between "
                  "thousands, one kind of separator, and names for all weights or none");
    }
  }
}

// 0,5,0,25,0,25
void note_possible_decimal_commas(Items items, ReadState& state) {
  if (items.size() < 4 || items.size() % 2 != 0 || state.options.decimal != 0) return;
  for (size_t i = 0; i < items.size(); i += 2) {
    if (items[i].value != "0" || items[i + 1].separator != TokenKind::kComma ||
        is_named(items[i + 1]))
      return;
  }
  state.notes.emplace_back(
      "every comma is read as a separator; between weights with decimal commas, put semicolons");
}

Entries flat_entries(Items items, ReadState& state) {
  // In "p = .5, .25, .25" the name is that of the whole list.
  const bool has_label = items.size() > 1 && is_named(items[0]) &&
                         std::ranges::none_of(items.subspan(1), is_named) &&
                         (items.size() > 2 || is_list_label(items[0].name, state.kind));
  if (state.reads_weights()) {
    check_weights_are_whole(items, has_label);
    note_possible_decimal_commas(items, state);
  }
  Entries entries;
  for (const ListItem& item : items) entries.add(item.name, item.value, item.line);
  if (has_label) entries.names[0].clear();
  return entries;
}

// Rows that own their cells.
class RowStore {
 public:
  void set(size_t row, size_t column, std::string_view cell, size_t line) {
    if (row >= cells_.size()) {
      cells_.resize(row + 1);
      lines_.resize(row + 1, static_cast<uint32_t>(line));
    }
    cells_[row].resize(std::max(cells_[row].size(), column + 1));
    cells_[row][column] = cell;
  }

  [[nodiscard]] std::vector<Row> rows() const {
    std::vector<Row> rows;
    for (size_t i = 0; i < cells_.size(); ++i) {
      const Row row{cells_[i], lines_[i]};
      if (row.filled() != 0) rows.push_back(row);
    }
    return rows;
  }

 private:
  std::vector<std::vector<std::string_view>> cells_;
  std::vector<uint32_t> lines_;
};

// [{"symbol": "a", "count": 5}, ...] or {"a": {"count": 5}, ...}. The keys make the heading.
RowStore rows_of_records(Items records) {
  // Each record gets a cell for each key.
  constexpr size_t kMaxKeys = 32;
  RowStore store;
  std::map<std::string_view, size_t> columns;
  const auto set = [&](size_t row, std::string_view key, std::string_view cell, size_t line) {
    const size_t column = columns.emplace(key, columns.size()).first->second;
    if (column == kMaxKeys)
      throw Error(at_line(line) + "the records have more than 32 different keys");
    store.set(0, column, key, line);
    store.set(row, column, cell, line);
  };
  for (size_t i = 0; i < records.size(); ++i) {
    if (is_named(records[i])) set(i + 1, "name", records[i].name, records[i].line);
    for (const ListItem& field : records[i].items) set(i + 1, field.name, field.value, field.line);
  }
  return store;
}

// {"symbols": ["a", "b"], "weights": [5, 3]}, or with unnamed lists [["a", 5], ["b", 3]].
RowStore rows_of_lists(Items lists) {
  const bool are_columns = is_named(lists[0]);
  RowStore store;
  for (size_t i = 0; i < lists.size(); ++i) {
    const ListItem& list = lists[i];
    if (list.items.size() != lists[0].items.size()) {
      throw Error(at_line(list.line) + "list " + std::to_string(i + 1) + " has " +
                  std::to_string(list.items.size()) + " items, and the first has " +
                  std::to_string(lists[0].items.size()));
    }
    if (are_columns) store.set(0, i, list.name, list.line);
    for (size_t k = 0; k < list.items.size(); ++k) {
      store.set(are_columns ? k + 1 : i, are_columns ? i : k, list.items[k].value,
                list.items[k].line);
    }
  }
  return store;
}

Entries nested_entries(Items lists, ReadState& state) {
  const auto has_one_item = [](const ListItem& list) { return list.items.size() == 1; };
  const auto has_keys = [](const ListItem& list) {
    return std::ranges::all_of(list.items, is_named);
  };
  const bool records = std::ranges::all_of(lists, has_keys);
  if (std::ranges::all_of(lists, has_one_item) &&
      !(records && lists[0].items[0].name == lists[1].items[0].name)) {
    Entries entries;
    for (const ListItem& list : lists) {
      const ListItem& item = list.items[0];
      entries.add(is_named(list) ? list.name : item.name, item.value, item.line);
    }
    return entries;
  }
  const RowStore store = records ? rows_of_records(lists) : rows_of_lists(lists);
  return table_entries(store.rows(), state);
}

// The list that holds the symbols, in an object with other members: what huffcode itself prints.
const ListItem* find_member(Items items, const ReadState& state) {
  const ListItem* found = nullptr;
  for (const ListItem& item : items) {
    if (!item.is_list && !is_named(item)) return nullptr;
    const bool fits = !is_named(item) || item.name == "codes" || is_name_heading(item.name) ||
                      is_value_heading(item.name, state.kind);
    if (!item.is_list || !fits) continue;
    if (found != nullptr) return nullptr;
    found = &item;
  }
  return found;
}

}  // namespace

Entries list_entries(Items items, ReadState& state) {
  if (items.empty()) throw Error("there are no " + state.noun() + "s");
  if (is_flat(items)) return flat_entries(items, state);
  if (items.size() == 1) return list_entries(items[0].items, state);
  if (std::ranges::all_of(items, [](auto& item) { return item.is_list && is_flat(item.items); })) {
    return nested_entries(items, state);
  }
  if (const ListItem* const member = find_member(items, state)) {
    const auto radix = std::ranges::find(items, "radix", &ListItem::name);
    if (radix != items.end()) state.adopt_radix(radix->value);
    return list_entries(member->items, state);
  }
  const ListItem& list = *std::ranges::find_if(items, &ListItem::is_list);
  throw Error(at_line(list.line) + (is_named(list) ? quote_excerpt(list.name) : "an item") +
              " is a list, where a " + state.noun() + " should be");
}

}  // namespace hufflane::design
