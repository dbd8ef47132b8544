#include "bench/support/harness.h"

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "simd/target/target.h"

namespace hufflane::bench {

std::vector<std::string> take_list(Arguments& arguments, const std::string& name,
                                   std::string_view fallback) {
  const std::string prefix = "--" + name + "=";
  const auto flag = std::find_if(arguments.begin(), arguments.end(),
                                 [&](const std::string& word) { return word.starts_with(prefix); });
  if (flag == arguments.end()) return split(fallback, ',');
  std::vector<std::string> items = split(flag->substr(prefix.size()), ',');
  arguments.erase(flag);
  return items;
}

benchmark::internal::Benchmark* add_benchmark(const std::vector<std::string>& words,
                                              const std::function<void(benchmark::State&)>& body) {
  std::string name;
  for (const std::string& word : words) name.append(name.empty() ? "" : "/").append(word);
  const auto naming_failures = [name, body](benchmark::State& state) {
    try {
      body(state);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(name + ": " + error.what());
    }
  };
  return benchmark::RegisterBenchmark(name.c_str(), naming_failures)->UseRealTime();
}

int run_program(int argc, char** argv, void (*print_usage)(),
                void (*add_benchmarks)(Arguments& arguments)) {
  try {
    benchmark::Initialize(&argc, argv, print_usage);
    benchmark::AddCustomContext("target", simd::target_name(simd::current_target()));
    Arguments arguments(argv + 1, argv + argc);
    add_benchmarks(arguments);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 1;
  }
}

}  // namespace hufflane::bench
