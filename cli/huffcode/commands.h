// Each command takes its own name and the words after it, and throws if it fails.
#pragma once

#include <span>

namespace hufflane::huffcode {

void run_build(std::span<char*> words);
void run_check(std::span<char*> words);
void run_analyze(std::span<char*> words);

}  // namespace hufflane::huffcode
