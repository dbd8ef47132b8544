// What a user could tell a coder about an array, read from a table such as bench/layouts.tsv.
#pragma once

#include <hufflane/hufflane.h>

#include <map>
#include <string>

namespace hufflane::bench {

// The values of hufflane's layout hints. 0 says nothing.
struct ArrayLayout {
  hfl_type type = HFL_TYPE_AUTO;
  int64_t channels = 0;
  int64_t row = 0;
  int64_t record = 0;

  // The bytes of a record, or else of an element; 1 if neither is known.
  [[nodiscard]] size_t width() const;
};

// By the name of the file, without its folder.
using ArrayLayouts = std::map<std::string, ArrayLayout>;

// The table is tab-separated. Its first line names the columns, of which this reads file, type,
// channels, row and record. Throws if the table cannot be read.
ArrayLayouts read_layouts(const std::string& path);

}  // namespace hufflane::bench
