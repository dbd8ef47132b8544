#include <hufflane/hufflane.h>

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

constexpr int kExitFailure = 1;
constexpr int kExitUsage = 2;

void run_command(std::span<char*> words) {
  if (words.empty()) throw UsageError("a command is needed: build, check or analyze");
  const std::string_view command = words[0];
  if (command == "build") return run_build(words);
  if (command == "check") return run_check(words);
  if (command == "analyze" || command == "analyse") return run_analyze(words);
  if (command == "--help" || command == "-h" || command == "help") return print(kMainHelp);
  if (command == "--version" || command == "-V") {
    return print(std::string("huffcode ") + hfl_version() + "\n");
  }
  throw UsageError(in_quotes(command) + " is no command; there are build, check and analyze");
}

std::string help_hint(std::span<char*> words) {
  const std::string command = words.empty() ? "" : words[0];
  const bool known = command == "build" || command == "check" || command == "analyze";
  return "\nTry 'huffcode " + (known ? command + " " : "") + "--help'.";
}

}  // namespace
}  // namespace hufflane::huffcode

int main(int argc, char** argv) {
  namespace huffcode = hufflane::huffcode;
  const std::span<char*> words = std::span(argv, argc).subspan(argc > 0 ? 1 : 0);
  try {
    huffcode::run_command(words);
    huffcode::flush_output();
    return 0;
  } catch (const huffcode::UsageError& error) {
    huffcode::print_diagnostic(error.what() + huffcode::help_hint(words));
    return huffcode::kExitUsage;
  } catch (const std::bad_alloc&) {
    huffcode::print_diagnostic("out of memory");
  } catch (const std::exception& error) {
    huffcode::print_diagnostic(error.what());
  }
  return huffcode::kExitFailure;
}
