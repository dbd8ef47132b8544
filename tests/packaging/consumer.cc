// A threaded round trip in C++, with nothing but the public header.
#include <hufflane/hufflane.hpp>

#include <algorithm>
#include <cstdio>
#include <string>

int main() try {
  std::string content;
  while (content.size() < size_t{4} << 20) content += std::to_string(content.size());

  hufflane::Context context = hufflane::Context::create().value();
  if (!context.set(HFL_THREADS, 2)) return 1;
  std::vector<uint8_t> packed = context.compress_to_vector(content).value();
  const std::vector<uint8_t> restored =
      context.decompress_to_vector(packed, content.size()).value();
  if (packed.size() >= content.size() || !std::ranges::equal(content, restored)) return 1;

  packed.pop_back();
  return context.decompress_to_vector(packed, content.size()).status() == HFL_ERROR_TRUNCATED ? 0
                                                                                              : 1;
} catch (const hufflane::StatusError& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
