#pragma once

#include <hufflane/files.hpp>

#include <variant>

namespace hufflane::cli {

inline constexpr int kExitSuccess = 0;
inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

enum class Mode { kFiles, kBenchmark, kTrain };
enum class Verbosity { kSilent, kErrors, kNormal, kVerbose };

struct Arguments {
  Mode mode = Mode::kFiles;
  FileOptions options;
  std::vector<FileSetting> settings;  // those without a field in `options`
  std::vector<std::string> inputs;
  std::string table_path;
  std::string model_name = "auto";
  Verbosity verbosity = Verbosity::kNormal;
  bool json = false;
  std::optional<bool> progress;  // unset: on a terminal
};

// An exit status means that all has been said: help, the version, or what is wrong.
std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv);

// Prints the message with a pointer to the help, and returns kExitUsage.
int usage_error(const std::string& message);

}  // namespace hufflane::cli
