// What an output takes over from its source, or from the file that it replaces. Whatever cannot be
// taken over, the output gives nobody but its owner more access than the model did.
#pragma once

#include <optional>
#include <vector>

#include "io/system/descriptor.h"

namespace hufflane::io {

class Attributes {
 public:
  // Mode, owner, times, access ACL and the extended attributes named "user.*".
  static Attributes of_source(const Descriptor& file, const FileStatus& status);
  // The same without times and set-ID bits, as if the file had been written in place.
  static Attributes of_path(const std::string& path, const FileStatus& status);

  // The file is new, and only its owner has access. False if something was refused.
  [[nodiscard]] bool apply_to(const Descriptor& descriptor, const FileStatus& now) const;

  // The permission bits that stand in for mode and ACL where the ACL does not come along.
  [[nodiscard]] mode_t mode_without_acl() const;

 private:
  struct Extended {
    std::string name;
    std::string value;
  };

  template <class List, class Get>
  void read_extended(const List& list, const Get& get);
  [[nodiscard]] bool apply_extended(int file) const;

  FileStatus status_{};
  bool with_times_ = false;
  std::vector<Extended> extended_;
  std::optional<std::string> acl_;  // empty if there may be one that could not be read
  bool complete_ = true;
};

}  // namespace hufflane::io
