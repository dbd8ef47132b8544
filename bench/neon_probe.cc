// neon_probe CODER: the program that neon_estimate.py traces. It compresses and restores its
// standard input, calls trace_marker before, between and after, and prints the compressed size.
#include <algorithm>
#include <cstdio>
#include <vector>

#include "bench/coders/coder.h"
#include "bench/support/require.h"

extern "C" [[gnu::noinline]] void trace_marker() { asm volatile(""); }

int main(int argc, char** argv) try {
  using namespace hufflane::bench;
  require(argc == 2, "name one coder: huff0, or hufflane with the settings of codec_bench");
  const std::string name = argv[1];
  const std::unique_ptr<Coder> coder = name == "huff0" ? make_huff0() : make_hufflane(name);
  require(coder != nullptr, "this build lacks " + name);
  coder->activate({});

  std::vector<uint8_t> content(size_t{1} << 20);
  content.resize(std::fread(content.data(), 1, content.size(), stdin));
  std::vector<uint8_t> coded(coder->bound(content.size()));
  std::vector<uint8_t> restored(content.size());

  // A first round binds symbols and chooses kernels. It is short, because tracing is slow.
  const size_t short_size = std::min(content.size(), size_t{16} << 10);
  coder->decode({coded.data(), coder->encode({content.data(), short_size}, coded)},
                {restored.data(), short_size});
  restored.assign(restored.size(), 0);
  trace_marker();
  const size_t size = coder->encode(content, coded);
  trace_marker();
  coder->decode({coded.data(), size}, restored);
  trace_marker();
  require(restored == content, "the decoded bytes differ from the input");
  std::printf("%zu\n", size - coder->framing(content.size()));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "neon_probe: %s\n", error.what());
  return 1;
}
