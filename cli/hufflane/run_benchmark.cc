#include <sys/utsname.h>

#include <fstream>
#include <memory>

#include "cli/hufflane/commands.h"
#include "cli/hufflane/console.h"
#include "cli/hufflane/progress_bar.h"
#include "cli/hufflane/results.h"
#include "engine/parallel/usable_cores.h"
#include "io/batch/input_queue.h"

namespace hufflane::cli {
namespace {

constexpr double kSecondsPerDirection = 0.25;
constexpr int kLeastRounds = 3;
// Small inputs are repeated within a round, so that reading the clock does not count.
constexpr size_t kLeastBytesPerRound = size_t{256} << 10;
// Well beyond any cache. The rest of a larger file is left out, so that it fits in memory.
constexpr size_t kMostBytesTimed = size_t{1} << 30;

std::string cpu_name() {
  std::ifstream lines("/proc/cpuinfo");
  std::string arm_part;
  for (std::string line; std::getline(lines, line);) {
    const size_t colon = line.find(": ");
    if (colon == std::string::npos) continue;
    if (line.starts_with("model name")) return line.substr(colon + 2);
    if (line.starts_with("CPU part")) arm_part = ", CPU part " + line.substr(colon + 2);
  }
  utsname system{};
  uname(&system);
  return system.machine + arm_part;
}

std::vector<uint8_t> load_front_of(io::InputFile& file) {
  std::vector<uint8_t> content;
  for (size_t size = file.size().value_or(kLeastBytesPerRound) + 1;; size *= 2) {
    const size_t filled = content.size();
    content.resize(std::min(size, kMostBytesTimed));
    content.resize(filled + file.read(filled, MutableBytes(content).subspan(filled)));
    if (content.size() < size) return content;
  }
}

// The best round, in MB of content a second.
template <class Call>
double best_speed(size_t content_size, const Call& call) {
  const size_t repeats = divide_up(kLeastBytesPerRound, std::max<size_t>(content_size, 64));
  double best = 0;
  const Clock::time_point start = Clock::now();
  for (int round = 0; round < kLeastRounds || seconds_since(start) < kSecondsPerDirection;
       ++round) {
    const Clock::time_point round_start = Clock::now();
    for (size_t i = 0; i < repeats; ++i) call();
    best = std::max(best, static_cast<double>(repeats * content_size) / seconds_since(round_start));
  }
  return best / 1e6;
}

BenchmarkResult measure(hfl_context* context, const io::QueuedInput& queued) {
  if (queued.failure) std::rethrow_exception(queued.failure);
  io::InputFile file(queued.path, queued.origin);
  const std::vector<uint8_t> content = load_front_of(file);
  std::vector<uint8_t> coded(hfl_compress_bound(content.size()));
  std::vector<uint8_t> restored(content.size());
  size_t coded_size = 0;
  size_t restored_size = 0;
  const double encode_speed = best_speed(content.size(), [&] {
    io::require_ok(hfl_compress(context, content.data(), content.size(), coded.data(), coded.size(),
                                &coded_size),
                   file.name());
  });
  const double decode_speed = best_speed(content.size(), [&] {
    io::require_ok(hfl_decompress(context, coded.data(), coded_size, restored.data(),
                                  restored.size(), &restored_size),
                   file.name());
  });
  if (restored_size != content.size() || restored != content) {
    io::refuse(file.name(), "did not come back as it was");
  }
  return {queued.path, content.size(), coded_size, encode_speed, decode_speed};
}

void configure(hfl_context* context, const Arguments& arguments) {
  const FileOptions& options = arguments.options;
  std::vector<FileSetting> values = {
      {HFL_THREADS, options.threads}, {HFL_LEVEL, options.level},
      {HFL_MODEL, options.model},     {HFL_CHECKSUM, options.checksum ? 1 : 0},
      {HFL_TYPE, options.type},       {HFL_TABLE_MODE, options.table_mode}};
  values.insert(values.end(), arguments.settings.begin(), arguments.settings.end());
  for (const auto& [option, value] : values) io::require_ok(hfl_set(context, option, value), "-b");
  io::require_ok(hfl_set_table(context, options.table), "-b");
}

}  // namespace

int run_benchmark(const Arguments& arguments) {
  const FileOptions& options = arguments.options;
  const std::unique_ptr<hfl_context, void (*)(hfl_context*)> context(hfl_create(), hfl_destroy);
  if (!context) throw std::bad_alloc();
  configure(context.get(), arguments);
  const size_t threads = options.threads == 0 ? engine::usable_cores() : options.threads;
  const BenchmarkSetup setup{cpu_name(), arguments.model_name, options.level, threads,
                             options.checksum};

  int status = kExitSuccess;
  std::vector<BenchmarkResult> results;
  io::InputQueue queue(arguments.inputs, options);
  while (const std::optional<io::QueuedInput> queued = queue.next()) {
    if (queued->kind == io::QueuedInput::Kind::kLinkOrSpecial) continue;
    try {
      results.push_back(measure(context.get(), *queued));
    } catch (const io::Failure& failure) {
      status = report_failure(arguments, failure);
      continue;
    }
    if (arguments.json) continue;
    const std::string heading = results.size() == 1 ? benchmark_heading(setup) : "";
    status = std::max(status, print_result(heading + benchmark_row(results.back())));
  }
  return arguments.json ? std::max(status, print_result(benchmark_json(setup, results))) : status;
}

}  // namespace hufflane::cli
