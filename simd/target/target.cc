#include "simd/target/dispatch.h"

#include <hwy/targets.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace hufflane::simd {
namespace {

struct TargetInfo {
  Target target;
  const char* name;
  int64_t highway_bits;
};

constexpr std::array<TargetInfo, 5> kTargets = {{
    {Target::kAvx512, "avx512", HWY_AVX3_DL},
    {Target::kAvx2, "avx2", HWY_AVX2},
    {Target::kSse4, "sse4", HWY_SSE4 | HWY_SSSE3},
    {Target::kNeon, "neon", HWY_NEON},
    {Target::kScalar, "scalar", HWY_EMU128 | HWY_SCALAR},
}};

int64_t usable_bits(const TargetInfo& info) {
  if (info.target == Target::kScalar) return info.highway_bits;
#ifdef __x86_64__
  // The histogram needs GFNI, which Highway 1.0.3 does not look for.
  __builtin_cpu_init();
  if (info.target == Target::kAvx512 && __builtin_cpu_supports("gfni") == 0) return 0;
#endif
  return info.highway_bits & HWY_TARGETS & hwy::SupportedTargets();
}

// Target in the high byte and dispatch index in the low one; 0 until the first use.
std::atomic<uint32_t> choice{0};

uint32_t choose(Target cap) {
  const TargetInfo* best = kTargets.data();
  while (best->target > cap || usable_bits(*best) == 0) ++best;
  hwy::ChosenTarget chosen;
  chosen.Update(usable_bits(*best));
  const auto packed =
      static_cast<uint32_t>(static_cast<size_t>(best->target) << 8 | chosen.GetIndex());
  choice.store(packed, std::memory_order_relaxed);
  return packed;
}

Target cap_from_environment() {
  const char* name = std::getenv("HUFFLANE_TARGET");
  for (const TargetInfo& info : kTargets) {
    if (name != nullptr && std::string_view(name) == info.name) return info.target;
  }
  return Target::kAvx512;
}

uint32_t current_choice() {
  const uint32_t packed = choice.load(std::memory_order_relaxed);
  return packed != 0 ? packed : choose(cap_from_environment());
}

}  // namespace

const char* target_name(Target target) {
  return kTargets[kTargets.size() - 1 - static_cast<size_t>(target)].name;
}

Target current_target() { return static_cast<Target>(current_choice() >> 8); }

std::vector<Target> supported_targets() {
  std::vector<Target> targets;
  for (const TargetInfo& info : kTargets) {
    if (usable_bits(info) != 0) targets.push_back(info.target);
  }
  return targets;
}

void cap_target(Target cap) { choose(cap); }

size_t dispatch_index() { return current_choice() & 0xFF; }

}  // namespace hufflane::simd
