// Each returns the exit status.
#pragma once

#include "cli/hufflane/arguments.h"
#include "io/system/failure.h"

namespace hufflane::cli {

int run_files(const Arguments& arguments);
int run_benchmark(const Arguments& arguments);

// Prints a message of the library, and the flag that would help. Returns kExitFailure.
int report_failure(const Arguments& arguments, const io::Failure& failure);

}  // namespace hufflane::cli
