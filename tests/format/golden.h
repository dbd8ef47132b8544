// How the files in tests/golden are made: by hand, so that they stay the same when the encoder
// changes its choices.
#pragma once

#include <string>

#include "tests/harness/assembler.h"

namespace hufflane::harness {

struct Golden {
  std::string name;
  Data bytes;
  hfl_status status = HFL_OK;
  std::string table = "-";  // the file that the decoder is given
};

std::vector<Golden> valid_goldens();
std::vector<Golden> invalid_goldens();
std::vector<Golden> valid_version_2_goldens();
std::vector<Golden> invalid_version_2_goldens();
std::vector<Golden> valid_version_3_goldens();
std::vector<Golden> invalid_version_3_goldens();
std::vector<Golden> misplaced_version_3_goldens();

// Each file has a generator of its own, so that adding one changes no other.
inline Rng rng_for(std::string_view name) {
  return Rng(reference::hash(Data(name.begin(), name.end()), 0));
}

inline Part run(size_t size, uint8_t byte = 'a') { return {kConstant, size, {byte}}; }

// These draw nothing but heads and tails.
inline Part scaled(const ScaledFields& fields) {
  Rng rng(0);
  return scaled_part(rng, fields);
}

inline Part dictionary(const DictionaryFields& fields) {
  Rng rng(0);
  return dictionary_part(rng, fields);
}

inline constexpr std::array<const char*, RepeatsFields::kListCount> kRepeatsListNames = {
    "literal-lengths", "match-lengths", "classes", "low-bytes", "middle-bytes", "literals"};

// Changed copies. A negative place counts from the end.
Data spliced(Data data, ptrdiff_t place, size_t removed, const Data& inserted);
Data with(Data data, ptrdiff_t place, const Data& bytes);
Data flipped(Data data, ptrdiff_t place, uint8_t bits);
Data followed(Data data, const Data& more);
Part cut(Part part, size_t body_size);
Part edited(const Part& part, ptrdiff_t place, const Data& bytes);

// Files in tests/golden.
Data read_golden(const std::string& name);
void write_golden(const std::string& name, Input bytes);

// Whether tests/golden/rewrite has asked for `what` to be written anew.
bool rewriting(std::string_view what);

}  // namespace hufflane::harness
