// Prints JSON as it goes. The document tree of a JSON library would take several times the time and
// the memory of a code with a million words.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hufflane::huffcode {

// One object. Keys are plain ASCII, and empty inside an array. Text is UTF-8, and numbers finite.
class JsonWriter {
 public:
  JsonWriter() { open("", '{', '}'); }

  void open_object(std::string_view key = "") { open(key, '{', '}'); }
  void open_array(std::string_view key) { open(key, '[', ']'); }
  // Closing the outermost object prints the rest.
  void close();

  void text(std::string_view key, std::string_view value);
  void number(std::string_view key, double value);
  void count(std::string_view key, uint64_t value);
  void flag(std::string_view key, bool value);
  void null(std::string_view key);

 private:
  void open(std::string_view key, char opener, char closer);
  void begin_value(std::string_view key);
  void break_line();

  std::string text_;
  std::string closers_;  // of what is open
  bool first_ = true;    // no value yet in the innermost
};

}  // namespace hufflane::huffcode
