#include "cli/huffcode/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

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

// `subject` names the value in the UsageError.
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

// As "-D,--radix,--radi,--rad,--ra,--r": CLI11 knows no abbreviations, so each is a name.
std::string option_names(const Option& option, std::span<const Option> all) {
  std::string names = option.letter != 0 ? std::string{'-', option.letter, ','} : "";
  names.append("--") += option.name;
  for (std::string_view start = option.name; start.size() > 1;) {
    start.remove_suffix(1);
    const auto begins_so = [&](const Option& each) {
      return std::string_view(each.name).starts_with(start);
    };
    if (std::ranges::count_if(all, begins_so) == 1) names.append(",--") += start;
  }
  return names;
}

// CLI11 takes the words last first. After --encode= it would take the next word for the value.
std::vector<std::string> words_for_parser(std::span<char*> words, const CLI::App& app) {
  std::vector<std::string> prepared;
  for (const std::string_view word : words) {
    const bool empty_value =
        is_option(word) && word.starts_with("--") && word.find('=') == word.size() - 1;
    const std::string name(word.substr(0, word.size() - (empty_value ? 1 : 0)));
    const CLI::Option* const option = empty_value ? app.get_option_no_throw(name) : nullptr;
    if (option != nullptr && option->get_items_expected_max() != 0) {
      prepared.insert(prepared.end(), {name, ""});
    } else {
      prepared.emplace_back(word);
    }
  }
  std::ranges::reverse(prepared);
  return prepared;
}

}  // namespace

Arguments::Arguments(std::span<char*> words, std::vector<Option> options) : command_(words[0]) {
  options.insert(options.end(), {{"json"}, {"help", false, 'h'}});
  CLI::App app;
  app.set_help_flag();
  app.allow_windows_style_options(false);
  // Operands are taken as the leftovers: CLI11 would cut "[0, 01]" up itself, and refuse -.-.
  app.allow_extras();
  app.option_defaults()->take_last();
  for (const Option& option : options) {
    if (option.takes_value) {
      app.add_option(option_names(option, options));
    } else {
      app.add_flag(option_names(option, options))->disable_flag_override();
    }
  }
  try {
    app.parse(words_for_parser(words.subspan(1), app));
  } catch (const CLI::ParseError& error) {
    throw UsageError(cli::describe_mismatch(error.what()));
  }
  for (const Option& option : options) {
    const CLI::results_t& given = app.get_option(std::string("--") + option.name)->results();
    if (!given.empty()) values_[option.name] = given.back();
  }
  take_operands(app.remaining());
}

// The leftovers hold unknown options too, and the "--" that ends all options.
void Arguments::take_operands(std::vector<std::string> leftovers) {
  operands_ = std::move(leftovers);
  const auto options_end = std::ranges::find(operands_, "--");
  const auto unknown = std::find_if(operands_.begin(), options_end, is_option);
  if (unknown != options_end) {
    throw UsageError(in_quotes(*unknown) + " is no option of huffcode " + command_);
  }
  if (options_end != operands_.end()) operands_.erase(options_end);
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

}  // namespace hufflane::huffcode
