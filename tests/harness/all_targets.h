// Puts the same question to the kernels of every target and to the reference decoder. Each call
// throws unless all give the same answer.
#pragma once

#include "simd/target/target.h"
#include "tests/harness/codec.h"

namespace hufflane::harness {

class AllTargets {
 public:
  explicit AllTargets(const Options& options = {});

  void set(const Options& options);
  void set_guard(Guard guard);

  // What the reference decoder alone makes of `data`.
  [[nodiscard]] reference::Result judge(Input data, size_t capacity) const;

  // Also checks hfl_inspect.
  reference::Result decompress(Input data, size_t capacity);

  // Does nothing more than judge() if the content exceeds `capacity`.
  reference::Result decompress_stream(Input data, size_t capacity, Rng rng, size_t most_piece);

  // Compresses with hfl_compress_bound bytes of room, and reads the frame back with none to spare.
  // Adds the frame's features to `features`.
  Data round_trip(Input content, reference::Features* features = nullptr);
  // The same without the reference decoder, which is slow.
  Data quick_round_trip(Input content);

  // Returns what call(codec) gives on every target.
  template <class Call>
  Outcome ask(const Call& call) {
    const TargetRestorer restorer;
    std::optional<Outcome> first;
    for (const Member& member : members_) {
      simd::cap_target(member.target);
      Outcome outcome = call(*member.codec);
      if (first) {
        insist_equal(outcome, *first, simd::target_name(member.target));
      } else {
        first = std::move(outcome);
      }
    }
    return std::move(*first);
  }

  static void insist_equal(const Outcome& found, const Outcome& expected, const char* who);

 private:
  // A context each, so that none finds the right bytes left over in its scratch memory.
  struct Member {
    simd::Target target;
    std::unique_ptr<Codec> codec;
  };

  struct TargetRestorer {
    simd::Target before = simd::current_target();
    ~TargetRestorer() { simd::cap_target(before); }
  };

  std::vector<Member> members_;
  const TablePair* table_ = nullptr;
};

}  // namespace hufflane::harness
