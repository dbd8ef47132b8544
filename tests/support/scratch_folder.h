#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hufflane::test {

// A new, empty folder that goes away with all that is in it. Names are relative to it.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string path(const std::string& name) const { return path_ + "/" + name; }

  // Creates the folders above the file, too.
  void write(const std::string& name, std::string_view contents) const;
  // Throws if there is no such file.
  [[nodiscard]] std::string read(const std::string& name) const;
  // Everything but folders, at any depth, sorted.
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  std::string path_;
};

}  // namespace hufflane::test
