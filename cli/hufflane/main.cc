#include "cli/hufflane/commands.h"
#include "cli/hufflane/console.h"
#include "cli/hufflane/process_setup.h"
#include "io/batch/table_files.h"

namespace hufflane::cli {
namespace {

int run_training(const Arguments& arguments) {
  const io::Training training = io::train_table_file(arguments.inputs, arguments.options);
  if (arguments.verbosity >= Verbosity::kNormal) {
    const std::string text =
        formatted("table %08x, trained on %s in %ju %s\n", training.table_id,
                  format_size(training.bytes).c_str(), uintmax_t{training.files},
                  training.files == 1 ? "file" : "files");
    print_diagnostic(io::about(arguments.options.output, text));
  }
  return kExitSuccess;
}

int run(Arguments& arguments) {
  if (arguments.verbosity >= Verbosity::kNormal) warn_of_unknown_target();
  try {
    io::OwnedTable table(nullptr, hfl_table_destroy);
    if (!arguments.table_path.empty()) {
      table = io::load_table_file(arguments.table_path, arguments.options.output);
    }
    arguments.options.table = table.get();
    if (arguments.mode == Mode::kTrain) return run_training(arguments);
    return arguments.mode == Mode::kBenchmark ? run_benchmark(arguments) : run_files(arguments);
  } catch (const io::Failure& failure) {
    return report_failure(arguments, failure);
  }
}

}  // namespace
}  // namespace hufflane::cli

int main(int argc, char** argv) {
  namespace cli = hufflane::cli;
  cli::occupy_closed_standard_streams();
  cli::clean_up_on_signals();
  try {
    std::variant<cli::Arguments, int> parsed = cli::parse_arguments(argc, argv);
    auto* const arguments = std::get_if<cli::Arguments>(&parsed);
    return arguments != nullptr ? cli::run(*arguments) : std::get<int>(parsed);
  } catch (const std::bad_alloc&) {
    cli::print_diagnostic("hufflane: out of memory\n");
  } catch (const std::exception& error) {
    cli::print_diagnostic(cli::formatted("hufflane: %s\n", error.what()));
  }
  return cli::kExitFailure;
}
