#include "bindings/hdf5/parameters.h"

namespace hufflane::hdf5 {
namespace {

// Files store these, so they keep their places. Release 1.1 stored all but the last, and ignores
// it.
enum Place { kLevel, kChecksum, kType, kChannels, kRow, kRecord, kChunkSize, kFormatVersion };
// The user gives at most three values, and the format version is the last of them.
constexpr size_t kUsersFormatVersion = 2;

}  // namespace

Parameters Parameters::from_values(std::span<const unsigned> values, unsigned unnamed_version) {
  const auto value = [values](size_t place, unsigned missing = 0) {
    return place < values.size() ? values[place] : missing;
  };
  Parameters parameters;
  if (value(kLevel) != 0) parameters.level = value(kLevel);
  parameters.checksum = value(kChecksum, parameters.checksum);
  unsigned version = 0;
  if (values.size() <= kUsersFormatVersion + 1) {
    version = value(kUsersFormatVersion, unnamed_version);
  } else {
    version = value(kFormatVersion, kFormatVersionOfRelease11);
    parameters.hints = {value(kType), value(kChannels), value(kRow), value(kRecord)};
    parameters.chunk_size = value(kChunkSize);
  }
  if (version != 0) parameters.format_version = version;
  return parameters;
}

StoredValues Parameters::to_values() const {
  return {level,     checksum,     hints.type, hints.channels,
          hints.row, hints.record, chunk_size, format_version};
}

}  // namespace hufflane::hdf5
