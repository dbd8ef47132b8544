// What the benchmark programs share: their command line, and reporting a failure.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "bench/support/require.h"
#include "bench/support/split.h"

namespace hufflane::bench {

// The command line without Google Benchmark's own flags.
using Arguments = std::vector<std::string>;

// Removes `--name=A,B` from the arguments and returns its items, or else those of `fallback`.
std::vector<std::string> take_list(Arguments& arguments, const std::string& name,
                                   std::string_view fallback);

// Registers a benchmark named by `words` with slashes between, and timed by the wall clock, which
// is what counts with threads.
benchmark::internal::Benchmark* add_benchmark(const std::vector<std::string>& words,
                                              const std::function<void(benchmark::State&)>& body);

// A program's main: calls `add_benchmarks`, runs them, and reports any exception with status 1.
int run_program(int argc, char** argv, void (*print_usage)(),
                void (*add_benchmarks)(Arguments& arguments));

}  // namespace hufflane::bench
