#include "bench/support/layouts.h"

#include <algorithm>
#include <charconv>
#include <fstream>

#include "bench/support/require.h"
#include "bench/support/split.h"
#include "engine/base/element_type.h"

namespace hufflane::bench {
namespace {

class LayoutRow {
 public:
  LayoutRow(const std::string& head, const std::string& line, std::string place)
      : names_(split(head, '\t')), cells_(split(line, '\t')), place_(std::move(place)) {
    require(cells_.size() == names_.size(), place_ + ": expected a value for each column");
  }

  [[nodiscard]] const std::string& text(const std::string& column) const {
    const auto found = std::find(names_.begin(), names_.end(), column);
    require(found != names_.end(), place_ + ": the table has no column " + column);
    return cells_[static_cast<size_t>(found - names_.begin())];
  }

  [[nodiscard]] int64_t count(const std::string& column) const {
    const std::string& cell = text(column);
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
    require(error == std::errc() && end == cell.data() + cell.size(),
            place_ + ": " + column + " is '" + cell + "', not a count");
    return value;
  }

  [[nodiscard]] hfl_type type() const {
    const std::optional<hfl_type> named = engine::type_named(text("type"));
    require(named.has_value(), place_ + ": unknown type " + text("type"));
    return named.value_or(HFL_TYPE_AUTO);
  }

 private:
  std::vector<std::string> names_, cells_;
  std::string place_;
};

}  // namespace

size_t ArrayLayout::width() const {
  if (record != 0) return static_cast<size_t>(record);
  const std::optional<engine::ElementType> element = engine::element_type(type);
  return element && element->width != 0 ? element->width : 1;
}

ArrayLayouts read_layouts(const std::string& path) {
  std::ifstream table(path);
  std::string head;
  require(std::getline(table, head).good(), "cannot read the layouts in " + path);
  ArrayLayouts layouts;
  size_t number = 2;
  for (std::string line; std::getline(table, line); ++number) {
    if (line.empty()) continue;
    const LayoutRow row(head, line, path + ":" + std::to_string(number));
    layouts[row.text("file")] = {row.type(), row.count("channels"), row.count("row"),
                                 row.count("record")};
  }
  return layouts;
}

}  // namespace hufflane::bench
