#include "simd/target/dispatch.h"

#include <hwy/targets.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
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

constexpr int64_t kFallbackBits = HWY_EMU128 | HWY_SCALAR;

// Best first, the reverse of Target's order.
constexpr std::array<TargetInfo, 5> kTargets = {{
    {Target::kAvx512, "avx512", HWY_AVX3_DL},
    {Target::kAvx2, "avx2", HWY_AVX2},
    {Target::kSse4, "sse4", HWY_SSE4 | HWY_SSSE3},
    {Target::kNeon, "neon", HFL_NEON},
    {Target::kScalar, "scalar", kFallbackBits},
}};

// Highway's bits for the targets that are compiled and that this processor can run.
int64_t usable_bits() {
  // All of the library is compiled for the static target, which on ARM is NEON. There Highway is
  // not asked: without AES, 1.0.3 denies NEON and prints a warning.
  int64_t bits = HWY_STATIC_TARGET | kFallbackBits;
#ifdef __x86_64__
  int64_t detected = hwy::SupportedTargets();
  // That call points the host's own dispatch at all that the processor has, even at targets that
  // the host has disabled, and leaves it to its caller to narrow this again.
  hwy::GetChosenTarget().Update(detected);
  // The histogram needs GFNI, which Highway 1.0.3 does not look for.
  __builtin_cpu_init();
  if (__builtin_cpu_supports("gfni") == 0) detected &= ~HWY_AVX3_DL;
  bits |= detected;
#endif
  return bits & HWY_TARGETS;
}

size_t table_index(int64_t highway_bits) {
  // With one target, HWY_EXPORT makes a table of one entry, which ChosenTarget does not know.
  if (std::has_single_bit(uint64_t{HWY_TARGETS})) return 0;
  hwy::ChosenTarget chosen;
  chosen.Update(highway_bits);
  return chosen.GetIndex();
}

// One word, so that no thread sees half of a choice.
struct alignas(4) Choice {
  bool made = false;
  uint8_t target = 0;
  uint16_t table_index = 0;
};

std::atomic<Choice> choice;

Choice choose(Target cap) {
  const int64_t usable = usable_bits();
  Choice best;
  for (const TargetInfo& info : kTargets) {
    const int64_t bits = info.highway_bits & usable;
    if (bits == 0) continue;
    best = {true, static_cast<uint8_t>(info.target), static_cast<uint16_t>(table_index(bits))};
    if (info.target <= cap) break;
  }
  choice.store(best, std::memory_order_relaxed);
  return best;
}

std::string_view requested_name() {
  const char* name = std::getenv("HUFFLANE_TARGET");
  return name != nullptr ? name : "";
}

std::optional<Target> target_named(std::string_view name) {
  // Not tolower, which follows the host's locale.
  const auto same_letter = [](char given, char lower) {
    return (given >= 'A' && given <= 'Z' ? given - 'A' + 'a' : given) == lower;
  };
  for (const TargetInfo& info : kTargets) {
    const std::string_view known = info.name;
    if (std::equal(name.begin(), name.end(), known.begin(), known.end(), same_letter)) {
      return info.target;
    }
  }
  return std::nullopt;
}

[[gnu::cold, gnu::noinline]] Choice first_choice() {
  return choose(target_named(requested_name()).value_or(kTargets.front().target));
}

Choice current_choice() {
  const Choice current = choice.load(std::memory_order_relaxed);
  return current.made ? current : first_choice();
}

}  // namespace

const char* target_name(Target target) {
  return kTargets[kTargets.size() - 1 - static_cast<size_t>(target)].name;
}

Target current_target() { return static_cast<Target>(current_choice().target); }

std::optional<std::string> unknown_target_name() {
  const std::string_view name = requested_name();
  if (name.empty() || target_named(name)) return std::nullopt;
  return std::string(name);
}

std::vector<Target> supported_targets() {
  const int64_t usable = usable_bits();
  std::vector<Target> targets;
  for (const TargetInfo& info : kTargets) {
    if ((info.highway_bits & usable) != 0) targets.push_back(info.target);
  }
  return targets;
}

void cap_target(Target cap) { choose(cap); }

size_t dispatch_index() { return current_choice().table_index; }

}  // namespace hufflane::simd
