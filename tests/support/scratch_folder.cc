#include "tests/support/scratch_folder.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace hufflane::test {

namespace fs = std::filesystem;

ScratchFolder::ScratchFolder() : path_(fs::temp_directory_path() / "hufflane-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void ScratchFolder::write(const std::string& name, std::string_view contents) const {
  fs::create_directories(fs::path(path(name)).parent_path());
  std::ofstream file(path(name), std::ios::binary);
  if (!(file << contents << std::flush)) throw std::runtime_error("cannot write " + name);
}

std::string ScratchFolder::read(const std::string& name) const {
  std::string contents(fs::file_size(path(name)), '\0');
  std::ifstream(path(name), std::ios::binary).read(contents.data(), std::ssize(contents));
  return contents;
}

std::vector<std::string> ScratchFolder::names() const {
  std::vector<std::string> found;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path_)) {
    if (entry.is_symlink() || !entry.is_directory()) {
      found.push_back(entry.path().string().substr(path_.size() + 1));
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace hufflane::test
