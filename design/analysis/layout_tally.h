#pragma once

#include <hufflane/design/analysis.hpp>
#include <map>
#include <tuple>

#include "engine/models/detection/region_finder.h"

namespace hufflane::design {

// How much content the codec's detection gives each layout.
class LayoutTally {
 public:
  void add(Bytes block);
  void merge(const LayoutTally& other);

  [[nodiscard]] Layout commonest() const;

 private:
  // Type, channels and record size.
  using Elements = std::tuple<hfl_type, uint32_t, uint32_t>;
  using SizeByRow = std::map<uint32_t, uint64_t>;

  engine::RegionFinder finder_;
  std::map<Elements, SizeByRow> sizes_;
};

}  // namespace hufflane::design
