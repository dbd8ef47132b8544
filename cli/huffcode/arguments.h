// One command's options and operands.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace hufflane::huffcode {

struct UsageError : std::runtime_error {
  using runtime_error::runtime_error;
};

struct Option {
  const char* name;
  bool takes_value = false;
  char letter = 0;
};

class Arguments {
 public:
  // `words` begins with the command's name. Every command knows --json and --help. An operand may
  // begin with '-' if no letter follows, as -0.5 and -.-. do.
  Arguments(std::span<char*> words, std::vector<Option> options);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(const std::string& name, const std::string& preset = "") const;
  // `preset` if the option is absent.
  [[nodiscard]] uint32_t number(const std::string& name, uint32_t least, uint32_t preset) const;

  // Throws UsageError if `name` and one of `others` are both given.
  void exclude(const std::string& name, std::initializer_list<const char*> others) const;

 private:
  std::map<std::string, std::string> values_;
  std::vector<std::string> operands_;
};

// `subject` names the value in the UsageError.
uint32_t parse_whole_number(const std::string& subject, std::string_view text, uint32_t least);

}  // namespace hufflane::huffcode
