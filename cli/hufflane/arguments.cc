#include "cli/hufflane/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "cli/common/usage.h"
#include "cli/hufflane/console.h"
#include "cli/hufflane/help.h"
#include "cli/hufflane/range_syntax.h"
#include "engine/base/element_type.h"
#include "engine/parallel/workers.h"
#include "io/batch/batch_options.h"
#include "io/system/paths.h"
#include "io/system/printable.h"

namespace hufflane::cli {
namespace {

void reject_if(bool wrong, const std::string& message) {
  if (wrong) throw UsageError(message);
}

// `names` are in the order of the enumeration's values.
template <class Enum>
Enum choose(const std::string& flag, const std::string& value,
            std::initializer_list<std::string_view> names) {
  const auto* const found = std::find(names.begin(), names.end(), value);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  std::string message = flag + " must be one of";
  for (const std::string_view name : names) message.append(" ").append(name).append(",");
  throw UsageError(message + " not '" + value + "'");
}

void reject_pair_if(bool wrong, const std::string& first, const std::string& second) {
  reject_if(wrong, first + " and " + second + " exclude each other");
}

int64_t whole_number(const std::string& flag, const std::string& value, int64_t least,
                     int64_t most) {
  int64_t number = 0;
  const char* const end = value.data() + value.size();
  const auto [stop, error] = std::from_chars(value.data(), end, number);
  reject_if(error != std::errc() || stop != end || number < least || number > most,
            flag + " must be " + std::to_string(least) + " to " + std::to_string(most) + ", not '" +
                value + "'");
  return number;
}

hfl_type choose_type(const std::string& value) {
  if (const std::optional<hfl_type> type = engine::type_named(value)) return *type;
  std::string message = "--type must be one of";
  for (const engine::ElementType& type : engine::kElementTypes) {
    message.append(" ").append(type.name).append(",");
  }
  throw UsageError(
      message +
      " with 'be' added for big-endian if wider than a byte, or NumPy's name for one, not '" +
      value + "'");
}

// Indexed by hfl_option.
constexpr std::array<const char*, HFL_FORMAT_VERSION + 1> kFlagOfOption = {
    "-T",     "-5",         "--check", "--model",  "--table",
    "--type", "--channels", "--row",   "--record", "--format-version"};

class Parser {
 public:
  Parser() {
    app_.set_help_flag();
    app_.allow_windows_style_options(false);
    // File names are taken as the leftovers: CLI11 would read "[a,b]" as a list of two.
    app_.allow_extras();
    app_.option_defaults()->take_last();
    for (const char* names : {"-z,--compress",
                              "-d,--decompress,--uncompress",
                              "-t,--test",
                              "-l,--list",
                              "-b,--benchmark",
                              "--train",
                              "--recover",
                              "-c,--stdout,--to-stdout",
                              "-n,--no-name",
                              "-r,--recursive",
                              "-f,--force",
                              "-k,--keep",
                              "--rm",
                              "--no-sync",
                              "-1,--fast",
                              "-2",
                              "-3",
                              "-4",
                              "-5",
                              "-6",
                              "-7",
                              "-8",
                              "-9,--best",
                              "--check",
                              "--no-check",
                              "-q,--quiet",
                              "-v,--verbose",
                              "--progress",
                              "--no-progress",
                              "--json",
                              "-h,--help",
                              "-V,--version"}) {
      app_.add_flag(names)->disable_flag_override();
    }
    for (const char* names : {"--range", "-o,--output", "--output-dir", "--files-from", "--model",
                              "--type", "--channels", "--row", "--record", "--format-version",
                              "--table", "-D,--shared-table", "--format", "-T,--threads"}) {
      app_.add_option(names);
    }
  }

  std::variant<Arguments, int> parse(std::span<const char* const> words) {
    read_words(words);
    if (has("-h")) return print_result(kHelp);
    if (has("-V")) {
      warn_of_unknown_target();
      return print_result(std::string("hufflane ") + hfl_version() + " (" + hfl_target() + ")\n");
    }
    read_action();
    read_files();
    read_coding();
    reject_coding_conflicts();
    read_messages();
    return std::move(arguments_);
  }

 private:
  void read_words(std::span<const char* const> words) {
    const auto names = std::find(words.begin(), words.end(), std::string_view("--"));
    for (const std::string_view word : std::span(words.begin(), names)) {
      // CLI11 would take zstd's -19 as -1 -9, and the word after --output= as its value.
      reject_if(word.size() > 2 && word[0] == '-' && isdigit(word[1]) != 0 && isdigit(word[2]) != 0,
                "levels run from -1 to -9, so there is no " + std::string(word));
      reject_if(word.starts_with("--") && word.find('=') == word.size() - 1,
                std::string(word) + " needs a value");
    }
    try {
      app_.parse(std::vector<std::string>(std::make_reverse_iterator(names), words.rend()));
    } catch (const CLI::ArgumentMismatch& mismatch) {
      throw UsageError(describe_mismatch(mismatch.what()));
    }
    arguments_.inputs = app_.remaining();
    for (const std::string& word : arguments_.inputs) {
      reject_if(word.starts_with("-p") || word.starts_with("--processes"),
                "unknown option " + word + "; the number of threads is set with -T N");
      reject_if(word.size() > 1 && word[0] == '-', "unknown option " + word);
    }
    if (names != words.end()) {
      arguments_.inputs.insert(arguments_.inputs.end(), names + 1, words.end());
    }
  }

  [[nodiscard]] bool has(const std::string& flag) const { return app_.count(flag) != 0; }

  [[nodiscard]] std::string value(const std::string& flag, const std::string& preset = "") const {
    if (!has(flag)) return preset;
    const std::string& given = app_.get_option(flag)->results().back();
    reject_if(given.empty(), flag + " needs a value");
    return given;
  }

  // The one given last, so that a later flag overrides an alias or script; or an empty string.
  [[nodiscard]] std::string last_of(std::initializer_list<const char*> flags) const {
    std::string last;
    for (const CLI::Option* given : app_.parse_order()) {
      for (const char* flag : flags) {
        if (given->check_name(flag)) last = flag;
      }
    }
    return last;
  }

  void read_action() {
    // tar adds -d to whatever command it was given, and -dt is a habit from gzip.
    std::string action;
    for (const char* flag : {"-t", "-l", "-b", "--train"}) {
      if (!has(flag)) continue;
      reject_pair_if(!action.empty(), action, flag);
      action = flag;
    }
    const std::string direction = last_of({"-z", "-d"});
    const bool reads = action == "-t" || action == "-l";
    reject_pair_if(!action.empty() && direction == (reads ? "-z" : "-d"), action, direction);
    reject_if(has("--range") && (direction == "-z" || !(action.empty() || action == "-t")),
              "--range goes only with -d and -t");
    reject_if(has("--json") && action != "-l" && action != "-b", "--json goes only with -l and -b");

    if (has("--recover")) {
      reject_pair_if(has("--range"), "--recover", "--range");
      reject_pair_if(!action.empty() || direction == "-z", "--recover",
                     action.empty() ? direction : action);
    }

    if (has("--range")) {
      options_.range = parse_range(value("--range"));
      reject_if(!options_.range, "--range must be START:LENGTH, not '" + value("--range") + "'");
    }
    if (direction == "-d" || options_.range) options_.action = FileAction::kDecompress;
    if (has("--recover")) options_.action = FileAction::kRecover;
    if (reads) options_.action = action == "-t" ? FileAction::kTest : FileAction::kList;
    if (action == "-b") arguments_.mode = Mode::kBenchmark;
    if (action == "--train") arguments_.mode = Mode::kTrain;
  }

  void read_files() {
    options_.output = last_of({"-c", "-o"}) == "-c" ? io::kStandardStream : value("-o");
    options_.output_dir = value("--output-dir");
    options_.files_from = value("--files-from");
    options_.recursive = has("-r");
    options_.overwrite = options_.allow_terminal = has("-f");
    options_.remove_source = last_of({"-k", "--rm"}) == "--rm" && !has("-c");
    options_.sync = !has("--no-sync");

    for (const char* flag : {"-c", "-o", "--range"}) {
      reject_pair_if(arguments_.mode == Mode::kFiles && has("--output-dir") && has(flag),
                     "--output-dir", flag);
    }

    const bool no_inputs = arguments_.inputs.empty() && options_.files_from.empty();
    reject_if(arguments_.mode == Mode::kBenchmark && no_inputs, "-b needs a file");
    reject_if(arguments_.mode == Mode::kTrain && options_.output.empty(), "--train needs -o TABLE");
    if (no_inputs) arguments_.inputs.emplace_back(io::kStandardStream);
  }

  void read_coding() {
    const std::string level = last_of({"-1", "-2", "-3", "-4", "-5", "-6", "-7", "-8", "-9"});
    options_.level = level.empty() ? engine::kDefaultLevel : level[1] - '0';
    options_.checksum = last_of({"--check", "--no-check"}) != "--no-check";
    arguments_.model_name = value("--model", "auto");
    options_.model = choose<hfl_model>("--model", arguments_.model_name,
                                       {"auto", "bytes", "planes", "context", "pairs", "repeats"});
    options_.type = choose_type(value("--type", "auto"));
    options_.table_mode =
        choose<hfl_table_mode>("--table", value("--table", "adaptive"), {"adaptive", "global"});
    options_.format = choose<FileFormat>("--format", value("--format", "hfl"), {"hfl", "pack"});
    reject_pair_if(arguments_.mode == Mode::kBenchmark && options_.format == FileFormat::kPack,
                   "-b", "--format pack");
    arguments_.table_path = value("-D");
    options_.threads =
        static_cast<int>(whole_number("-T", value("-T", "0"), 0, engine::kMaxThreads));
    read_setting(HFL_CHANNELS, 0, HFL_MAX_CHANNELS);
    read_setting(HFL_ROW, 0, HFL_MAX_ROW);
    read_setting(HFL_RECORD, 0, HFL_MAX_RECORD);
    read_setting(HFL_FORMAT_VERSION, 1, engine::kNewestFormatVersion);
  }

  void read_setting(hfl_option option, int64_t least, int64_t most) {
    const std::string flag = kFlagOfOption[option];
    if (!has(flag)) return;
    arguments_.settings.push_back({option, whole_number(flag, value(flag), least, most)});
  }

  // tar passes the same flags when it restores, so they count only where they are used.
  void reject_coding_conflicts() const {
    if (options_.action != FileAction::kCompress || arguments_.mode == Mode::kTrain) return;
    const auto as_given = [this](hfl_option option) {
      return kFlagOfOption[option] + (" " + value(kFlagOfOption[option]));
    };
    const engine::Settings settings = io::coding_options(options_, arguments_.settings).settings;
    if (options_.format == FileFormat::kPack) {
      const std::optional<hfl_option> option = io::option_beyond_pack(settings);
      reject_pair_if(option || has("-D"), "--format pack", option ? as_given(*option) : "-D");
    }
    if (const auto pair = settings.conflict()) {
      reject_pair_if(true, as_given(pair->first), as_given(pair->second));
    }
  }

  void read_messages() {
    const auto louder = static_cast<int>(app_.count("-v")) - static_cast<int>(app_.count("-q"));
    arguments_.verbosity =
        static_cast<Verbosity>(static_cast<int>(Verbosity::kNormal) + std::clamp(louder, -2, 1));
    arguments_.json = has("--json");
    const std::string progress = last_of({"--progress", "--no-progress"});
    if (!progress.empty()) arguments_.progress = progress == "--progress";
  }

  CLI::App app_;
  Arguments arguments_;
  FileOptions& options_ = arguments_.options;
};

}  // namespace

int usage_error(const std::string& message) {
  print_diagnostic("hufflane: " + message + "\nTry 'hufflane --help'.\n");
  return kExitUsage;
}

std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv) {
  try {
    return Parser().parse(std::span(argv, argc).subspan(std::min(argc, 1)));
  } catch (const CLI::ParseError& error) {
    return usage_error(io::printable(error.what()));
  } catch (const UsageError& error) {
    return usage_error(io::printable(error.what()));
  }
}

}  // namespace hufflane::cli
