#include "tests/format/golden.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace hufflane::harness {
namespace {

std::filesystem::path golden_path(const std::string& name) {
  return HUFFLANE_SOURCE_DIR "/tests/golden/" + name;
}

}  // namespace

Data spliced(Data data, ptrdiff_t place, size_t removed, const Data& inserted) {
  const auto at = (place < 0 ? data.end() : data.begin()) + place;
  data.insert(data.erase(at, at + removed), inserted.begin(), inserted.end());
  return data;
}

Data with(Data data, ptrdiff_t place, const Data& bytes) {
  return spliced(std::move(data), place, bytes.size(), bytes);
}

Data flipped(Data data, ptrdiff_t place, uint8_t bits) {
  *((place < 0 ? data.end() : data.begin()) + place) ^= bits;
  return data;
}

Data followed(Data data, const Data& more) {
  append(data, more);
  return data;
}

Part cut(Part part, size_t body_size) {
  part.body.resize(body_size);
  return part;
}

Part edited(const Part& part, ptrdiff_t place, const Data& bytes) {
  return {part.kind, part.size, with(part.body, place, bytes)};
}

Data read_golden(const std::string& name) {
  Data bytes(std::filesystem::file_size(golden_path(name)));
  std::ifstream(golden_path(name), std::ios::binary)
      .read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
  return bytes;
}

void write_golden(const std::string& name, Input bytes) {
  std::filesystem::create_directories(golden_path(name).parent_path());
  std::ofstream file(golden_path(name), std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  if (!file.flush()) throw std::runtime_error("cannot write " + name);
}

bool rewriting(std::string_view what) {
  const char* const asked = std::getenv("HUFFLANE_REWRITE");
  return asked != nullptr && asked == what;
}

}  // namespace hufflane::harness
