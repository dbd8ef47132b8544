// One command's options and operands.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "cli/common/usage.h"

namespace hufflane::huffcode {

using cli::UsageError;

struct Option {
  const char* name;
  bool takes_value = false;
  char letter = 0;
};

class Arguments {
 public:
  // `words` begins with the command's name. Every command knows --json and --help. An operand may
  // begin with '-' if no letter follows, as -0.5 and -.-. do. A long option may be cut
  // short, as long as no other begins the same way.
  Arguments(std::span<char*> words, std::vector<Option> options);

  [[nodiscard]] const std::string& command() const { return command_; }
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(const std::string& name, const std::string& preset = "") const;
  // `preset` if the option is absent.
  [[nodiscard]] uint32_t number(const std::string& name, uint32_t least, uint32_t preset) const;

  // Throws UsageError if `name` and one of `others` are both given.
  void exclude(const std::string& name, std::initializer_list<const char*> others) const;

 private:
  void take_operands(std::vector<std::string> leftovers);

  std::string command_;
  std::map<std::string, std::string> values_;
  std::vector<std::string> operands_;
};

}  // namespace hufflane::huffcode
