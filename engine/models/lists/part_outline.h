#pragma once

#include <string>

#include "engine/models/lists/part_decoder.h"

namespace hufflane::engine {

// Describes the parts of a payload for people, a line for each, indented by their depth.
class PartOutline final : public PartObserver {
 public:
  explicit PartOutline(std::string& text) : text_(text) {}

  void see(PartKind kind, Bytes body, size_t content_size, PartContext context) override;

 private:
  std::string& text_;
};

}  // namespace hufflane::engine
