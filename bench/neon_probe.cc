// The program that neon_estimate.py traces: it compresses and restores its standard input with the
// bytes model, and calls trace_marker before, between and after.
#include <hufflane/hufflane.hpp>

#include <cstdio>

extern "C" [[gnu::noinline]] void trace_marker() { asm volatile(""); }

int main() try {
  std::vector<uint8_t> content(size_t{1} << 20);
  content.resize(std::fread(content.data(), 1, content.size(), stdin));
  std::vector<uint8_t> coded(hufflane::compress_bound(content.size()));
  std::vector<uint8_t> restored(content.size());
  hufflane::Context context = hufflane::Context::create().value();
  if (!context.set(HFL_MODEL, HFL_MODEL_BYTES)) return 1;

  // The first round allocates and binds symbols; the second is the one that counts.
  for (int round = 0; round < 2; ++round) {
    trace_marker();
    const size_t size = context.compress(content, coded).value();
    trace_marker();
    if (!context.decompress({coded.data(), size}, restored)) return 1;
    trace_marker();
  }
  return restored == content ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "neon_probe: %s\n", error.what());
  return 1;
}
