// Reads on past sectors that the medium cannot give.
#pragma once

#include <map>

#include "io/files/input_file.h"
#include "io/system/failure.h"

namespace hufflane::io {

// Whether it is the data that cannot be read, and other parts of the file may well be.
bool means_bad_sector(const Failure& failure);

class SectorReader {
 public:
  explicit SectorReader(InputFile& input) : input_(input) {}

  // As InputFile::read_some. An unreadable sector reads as bytes that are neither a header nor
  // padding. In a stream, which cannot skip it, that sector is the last.
  size_t read_some(uint64_t offset, MutableBytes into);

  // The errno of the first unreadable sector from `begin` to before `end`, or 0.
  [[nodiscard]] int error_within(uint64_t begin, uint64_t end) const;

 private:
  struct Hole {
    uint64_t end;
    int error;
  };

  size_t read_sector(uint64_t offset, MutableBytes into);

  InputFile& input_;
  // By their beginnings. A failing disk takes seconds over each attempt, so none is repeated.
  std::map<uint64_t, Hole> holes_;
  uint64_t careful_from_ = 0;  // the last read that failed, which is taken a sector at a time
  uint64_t careful_to_ = 0;
};

}  // namespace hufflane::io
