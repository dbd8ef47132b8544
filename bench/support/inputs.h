#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hufflane::bench {

struct Input {
  std::string name;  // the path as given, or the path below the folder given
  std::vector<uint8_t> bytes;
};

// Reads the files named, and those below the folders named in sorted order. Leaves out empty files.
// Throws if one cannot be read or none is left.
std::vector<Input> load_inputs(const std::vector<std::string>& paths);

}  // namespace hufflane::bench
