#include "bench/support/inputs.h"

#include <filesystem>
#include <fstream>
#include <set>
#include <stdexcept>

namespace hufflane::bench {
namespace {

namespace fs = std::filesystem;

void add_file(const fs::path& path, const std::string& name, std::vector<Input>& inputs) {
  const size_t size = fs::file_size(path);
  if (size == 0) return;
  std::vector<uint8_t>& bytes = inputs.emplace_back(Input{name, {}}).bytes;
  bytes.resize(size);
  std::ifstream file(path, std::ios::binary);
  file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size));
  if (!file) throw std::runtime_error("cannot read " + path.string());
}

}  // namespace

std::vector<Input> load_inputs(const std::vector<std::string>& paths) {
  std::vector<Input> inputs;
  for (const std::string& path : paths) {
    if (!fs::is_directory(path)) {
      add_file(path, path, inputs);
      continue;
    }
    std::set<fs::path> files;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
      if (entry.is_regular_file()) files.insert(entry.path());
    }
    for (const fs::path& file : files) add_file(file, file.lexically_relative(path), inputs);
  }
  if (inputs.empty()) throw std::runtime_error("no input: name some files or folders");
  return inputs;
}

}  // namespace hufflane::bench
