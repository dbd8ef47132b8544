#include "cli/huffcode/json_output.h"

#include <cmath>
#include <utility>

#include "cli/huffcode/output.h"
#include "engine/base/utf8.h"
#include "io/system/printable.h"

namespace hufflane::huffcode {

Json json_number(double value) {
  if (std::fabs(value) < 0x1p53 && value == std::floor(value)) return static_cast<int64_t>(value);
  return value;
}

std::string json_text(std::string text) {
  if (engine::is_utf8(text)) return text;
  return io::printable(text);
}

void set_text(Json& value, std::string text) {
  if (!value.is_string()) value = "";
  value.get_ref<std::string&>() = json_text(std::move(text));
}

void JsonOutput::add(std::string_view key, const Json& value) {
  begin_member(key);
  print(value.dump());
}

void JsonOutput::add_kraft_sum(const design::KraftSum& sum) {
  add_number("kraft_sum", sum.value);
  add("kraft_sum_exact", sum.exact);
}

void JsonOutput::begin_array(std::string_view key) {
  begin_member(key);
  print("[");
  has_elements_ = false;
}

void JsonOutput::add_element(const Json& element) {
  print(std::exchange(has_elements_, true) ? ",\n    " : "\n    ");
  print(element.dump());
}

// Much of the time of a dump() for each object goes into starting it and into escaping the keys. So
// the values of many objects are dumped as one array, with a line for each, and the keys put
// between.
void JsonOutput::add_records(std::span<const std::string_view> keys, size_t count,
                             const std::function<void(size_t, std::span<Json>)>& fill) {
  constexpr size_t kRecordsPerDump = 256;
  std::vector<std::string> before_value;
  for (const std::string_view key : keys) {
    before_value.push_back(
        std::string(before_value.empty() ? "{\"" : " \"").append(key).append("\": "));
  }
  Json array = Json::array();
  auto& values = array.get_ref<Json::array_t&>();
  std::string text;
  for (size_t first = 0; first < count; first += kRecordsPerDump) {
    const size_t records = std::min(kRecordsPerDump, count - first);
    values.resize(records * keys.size());
    for (size_t i = 0; i < records; ++i)
      fill(first + i, std::span(values).subspan(i * keys.size(), keys.size()));
    const std::string lines = array.dump(0);
    size_t end = lines.find('\n');
    text.clear();
    for (size_t i = 0; i < records; ++i) {
      text += std::exchange(has_elements_, true) ? ",\n    " : "\n    ";
      for (const std::string& prefix : before_value) {
        const size_t start = end + 1;
        end = lines.find('\n', start);
        text.append(prefix).append(lines, start, end - start);
      }
      if (text.back() == ',') text.pop_back();
      text += '}';
    }
    print(text);
  }
}

void JsonOutput::end_array() const { print(has_elements_ ? "\n  ]" : "]"); }

void JsonOutput::finish() const { print(has_members_ ? "\n}\n" : "{}\n"); }

void JsonOutput::begin_member(std::string_view key) {
  print(std::exchange(has_members_, true) ? ",\n  \"" : "{\n  \"");
  print(key);
  print("\": ");
}

}  // namespace hufflane::huffcode
