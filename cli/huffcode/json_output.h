// Prints one JSON object, a member at a time. A whole document in memory would take several times
// the room of a code with a million words.
#pragma once

#include <hufflane/design/check.hpp>
#include <nlohmann/json.hpp>

#include <functional>
#include <string_view>

namespace hufflane::huffcode {

using Json = nlohmann::ordered_json;

// A whole number gets no ".0", so that a reader may take it for an integer.
Json json_number(double value);

// JSON has no place for bytes that are not UTF-8, so those become \xHH.
std::string json_text(std::string text);

// Keeps the string that `value` may hold already, which spares an allocation.
void set_text(Json& value, std::string text);

// Keys are plain ASCII.
class JsonOutput {
 public:
  void add(std::string_view key, const Json& value);
  void add_number(std::string_view key, double value) { add(key, json_number(value)); }
  void add_kraft_sum(const design::KraftSum& sum);

  // An array with a line for each element.
  void begin_array(std::string_view key);
  void add_element(const Json& element);
  // Adds `count` objects with the same keys, faster. fill(i, values) sets a value for each
  // key, none of them an array or an object.
  void add_records(std::span<const std::string_view> keys, size_t count,
                   const std::function<void(size_t, std::span<Json>)>& fill);
  void end_array() const;

  void finish() const;

 private:
  void begin_member(std::string_view key);

  bool has_members_ = false;
  bool has_elements_ = false;
};

}  // namespace hufflane::huffcode
