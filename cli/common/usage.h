// How both commands report wrong usage.
#pragma once

#include <stdexcept>
#include <string>

namespace hufflane::cli {

struct UsageError : std::runtime_error {
  using runtime_error::runtime_error;
};

// Puts a CLI::ArgumentMismatch into plain words. CLI11 says "--output: 1 required  missing" and
// "fast was given a disallowed flag override".
inline std::string describe_mismatch(const std::string& mismatch) {
  const std::string name = mismatch.substr(0, mismatch.find_first_of(": "));
  if (mismatch.ends_with("missing")) return name + " needs a value";
  return mismatch.ends_with("override") ? "--" + name + " takes no value" : mismatch;
}

}  // namespace hufflane::cli
