// The filter's values, which HDF5 stores with a dataset. docs/hdf5.md lists them.
#pragma once

#include <array>
#include <span>

#include "bindings/common/context.h"

namespace hufflane::hdf5 {

inline constexpr size_t kStoredValues = 8;
using StoredValues = std::array<unsigned, kStoredValues>;

inline constexpr unsigned kDefaultFormatVersion = 3;
// The newest that the plugin of release 1.1 reads. That plugin stored no version among the values.
inline constexpr unsigned kFormatVersionOfRelease11 = 2;

struct Parameters {
  // From the user's values or stored ones, which differ in their number. `unnamed_version` stands
  // in where the user's are too few to name a format version.
  static Parameters from_values(std::span<const unsigned> values, unsigned unnamed_version);
  [[nodiscard]] StoredValues to_values() const;

  unsigned level = bindings::kDefaultLevel;
  unsigned checksum = 1;
  unsigned format_version = kDefaultFormatVersion;
  bindings::Layout hints;
  unsigned chunk_size = 0;  // in bytes; 0 if unknown
};

}  // namespace hufflane::hdf5
