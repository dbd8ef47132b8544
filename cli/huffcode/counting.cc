#include "cli/huffcode/counting.h"

#include <array>
#include <map>

#include "cli/huffcode/input.h"
#include "design/reading/text.h"
#include "engine/base/utf8.h"
#include "io/system/failure.h"

namespace hufflane::huffcode {

design::NamedWeights count_characters(std::string_view text) {
  if (text.empty()) throw design::Error("the text is empty");
  if (!engine::is_utf8(text))
    throw design::Error("the text is not UTF-8; --bytes counts any bytes");
  std::map<std::string_view, double> counts;
  for (const std::string_view character : design::characters(text)) ++counts[character];
  design::NamedWeights source;
  for (const auto& [character, count] : counts) {
    source.names.emplace_back(character);
    source.weights.push_back(count);
  }
  return source;
}

design::NamedWeights count_bytes(const std::string& path) {
  std::array<uint64_t, 256> counts{};
  read_pieces(path, [&](std::string_view piece) {
    for (const char byte : piece) ++counts[static_cast<uint8_t>(byte)];
  });
  design::NamedWeights source;
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    if (counts[byte] == 0) continue;
    source.names.emplace_back(1, static_cast<char>(byte));
    source.weights.push_back(static_cast<double>(counts[byte]));
  }
  if (source.names.empty()) throw design::Error(io::about(input_name(path), "the file is empty"));
  return source;
}

}  // namespace hufflane::huffcode
