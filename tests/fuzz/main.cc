// hufflane_fuzz --target=NAME [libFuzzer's arguments]  runs one target.
// hufflane_fuzz --target=NAME --seeds=FOLDER           writes its first inputs.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "tests/fuzz/targets.h"

namespace hufflane::fuzz {
namespace {

struct Target {
  std::string_view name;
  void (*run)(Input);
  Seeds (*seeds)();
};

constexpr std::array kTargets = {Target{"frames", fuzz_frames, frame_seeds},
                                 Target{"stream", fuzz_stream, frame_seeds},
                                 Target{"range", fuzz_range, frame_seeds},
                                 Target{"recovery", fuzz_recovery, recovery_seeds},
                                 Target{"tables", fuzz_tables, table_seeds},
                                 Target{"pack", fuzz_pack, pack_seeds},
                                 Target{"weights", fuzz_weights, weight_seeds},
                                 Target{"round-trip", fuzz_round_trip, round_trip_seeds}};

const Target* chosen = nullptr;

// libFuzzer leaves arguments with two hyphens alone.
std::string value_of(std::string_view flag, std::span<char*> arguments) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(flag)) return std::string(argument.substr(flag.size()));
  }
  return "";
}

void write_seeds(const Seeds& seeds, const std::string& folder) {
  for (size_t i = 0; i < seeds.size(); ++i) {
    std::ofstream file(folder + "/seed-" + std::to_string(i), std::ios::binary);
    file.write(reinterpret_cast<const char*>(seeds[i].data()), std::ssize(seeds[i]));
    insist(file.flush().good(), "the folder for seeds is writable");
  }
}

void choose(std::span<char*> arguments) {
  const std::string name = value_of("--target=", arguments);
  chosen = std::find_if(kTargets.begin(), kTargets.end(),
                        [&](const Target& target) { return target.name == name; });
  if (chosen == kTargets.end()) {
    std::fputs("Give one of:\n", stderr);
    for (const Target& target : kTargets)
      std::fprintf(stderr, "  --target=%s\n", target.name.data());
    std::exit(2);
  }
  if (const std::string folder = value_of("--seeds=", arguments); !folder.empty()) {
    write_seeds(chosen->seeds(), folder);
    std::exit(0);
  }
}

}  // namespace
}  // namespace hufflane::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  hufflane::fuzz::choose({*argv, static_cast<size_t>(*argc)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  hufflane::fuzz::chosen->run({data, size});
  return 0;
}
