#include "cli/huffcode/arguments.h"

#include <getopt.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

bool is_option(std::string_view word) {
  const size_t dashes = word.find_first_not_of('-');
  return (dashes == 1 || dashes == 2) && std::isalpha(static_cast<uint8_t>(word[dashes])) != 0;
}

}  // namespace

Arguments::Arguments(std::span<char*> words, std::vector<Option> options) {
  options.insert(options.end(), {{"json"}, {"help", false, 'h'}});
  std::string letters = "+:";
  std::vector<option> table;
  for (const Option& each : options) {
    const int code = each.letter != 0 ? each.letter : 256 + static_cast<int>(table.size());
    table.push_back({each.name, each.takes_value ? required_argument : no_argument, nullptr, code});
    if (each.letter != 0) letters.append(1, each.letter).append(each.takes_value ? ":" : "");
  }
  table.emplace_back();

  const auto count = static_cast<int>(words.size());
  while (optind < count) {
    const std::string word = words[optind];
    if (word == "--") {
      operands_.insert(operands_.end(), words.begin() + optind + 1, words.end());
      break;
    }
    if (!is_option(word)) {
      operands_.emplace_back(words[optind++]);
      continue;
    }
    const int code = getopt_long(count, words.data(), letters.c_str(), table.data(), nullptr);
    if (code == ':') throw UsageError(in_quotes(word) + " needs a value");
    const auto found = std::ranges::find(table, code, &option::val);
    if (found == table.end()) {
      throw UsageError(in_quotes(word) + " is no option of huffcode " + words[0]);
    }
    values_[found->name] = found->has_arg == required_argument ? optarg : "";
  }
}

std::string Arguments::text(const std::string& name, const std::string& preset) const {
  return has(name) ? values_.at(name) : preset;
}

uint32_t Arguments::number(const std::string& name, uint32_t least, uint32_t preset) const {
  return has(name) ? parse_whole_number("--" + name, text(name), least) : preset;
}

void Arguments::exclude(const std::string& name, std::initializer_list<const char*> others) const {
  for (const char* other : others) {
    if (has(name) && has(other)) {
      throw UsageError("--" + name + " and --" + other + " exclude each other");
    }
  }
}

uint32_t parse_whole_number(const std::string& subject, std::string_view text, uint32_t least) {
  uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::result_out_of_range) {
    throw UsageError(subject + " is too large: " + in_quotes(text));
  }
  if (error != std::errc() || end != text.data() + text.size() || value < least) {
    throw UsageError(subject + " must be a whole number of at least " + std::to_string(least) +
                     ", not " + in_quotes(text));
  }
  return value;
}

}  // namespace hufflane::huffcode
