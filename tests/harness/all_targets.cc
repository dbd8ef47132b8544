#include "tests/harness/all_targets.h"

#include <hwy/targets.h>

#include <algorithm>

namespace hufflane::harness {
namespace {

void check_inspect(Input data, const reference::Result& verdict) {
  hfl_info info;
  const hfl_status status = hfl_inspect(data.data(), data.size(), &info);
  switch (verdict.status) {
    case HFL_OK:
    case HFL_ERROR_TRUNCATED:
      insist(info.content_size == verdict.content.size(), "hfl_inspect counts the whole blocks");
      [[fallthrough]];
    case HFL_ERROR_FORMAT:
    case HFL_ERROR_VERSION:
    case HFL_ERROR_TRAILING_DATA:
      insist(status == verdict.status, "hfl_inspect finds the faults outside payloads");
      break;
    default:
      break;
  }
}

}  // namespace

AllTargets::AllTargets(const Options& options) {
  // Otherwise each change of target asks the processor again, which is slow in a virtual machine.
  hwy::SetSupportedTargetsForTest(hwy::SupportedTargets());
  for (const simd::Target target : simd::supported_targets()) {
    members_.push_back({target, std::make_unique<Codec>()});
  }
  set(options);
}

void AllTargets::set(const Options& options) {
  for (const Member& member : members_) member.codec->set(options);
  table_ = options.table;
}

void AllTargets::set_guard(Guard guard) {
  for (const Member& member : members_) member.codec->set_guard(guard);
}

reference::Result AllTargets::judge(Input data, size_t capacity) const {
  return reference::decode(data, capacity, table_ != nullptr ? table_->reference() : nullptr);
}

reference::Result AllTargets::decompress(Input data, size_t capacity) {
  reference::Result verdict = judge(data, capacity);
  const bool valid = verdict.status == HFL_OK;
  // With no room to spare, the guard page stands right behind the last block decoded.
  const size_t room = std::min(capacity, verdict.room_needed);
  insist_equal(ask([&](Codec& codec) { return codec.decompress(data, room); }),
               {verdict.status, valid ? verdict.content : Data()}, "hfl_decompress");
  check_inspect(data, verdict);
  return verdict;
}

reference::Result AllTargets::decompress_stream(Input data, size_t capacity, Rng rng,
                                                size_t most_piece) {
  reference::Result verdict = judge(data, capacity);
  if (verdict.status == HFL_ERROR_OUTPUT_TOO_SMALL) return verdict;
  insist_equal(
      ask([&](Codec& codec) { return codec.decompress_stream(data, rng.fork(), most_piece); }),
      {verdict.status, verdict.content}, "hfl_decompress_stream");
  return verdict;
}

Data AllTargets::quick_round_trip(Input content) {
  Outcome frame = ask([&](Codec& codec) { return codec.compress(content); });
  insist(frame.status == HFL_OK, "hfl_compress_bound bytes of room suffice");
  insist_equal(ask([&](Codec& codec) { return codec.decompress(frame.bytes, content.size()); }),
               {HFL_OK, Data(content.begin(), content.end())}, "a round trip");
  return std::move(frame.bytes);
}

Data AllTargets::round_trip(Input content, reference::Features* features) {
  Data frame = quick_round_trip(content);
  reference::Result verdict = judge(frame, content.size());
  insist_equal({verdict.status, std::move(verdict.content)},
               {HFL_OK, Data(content.begin(), content.end())}, "the reference decoder");
  if (features != nullptr) features->merge(verdict.features);
  return frame;
}

void AllTargets::insist_equal(const Outcome& found, const Outcome& expected, const char* who) {
  if (found == expected) return;
  const auto describe = [](const Outcome& outcome) {
    return std::string("\"") + hfl_status_message(outcome.status) + "\" and " +
           std::to_string(outcome.bytes.size()) + " bytes";
  };
  const auto same = std::mismatch(found.bytes.begin(), found.bytes.end(), expected.bytes.begin(),
                                  expected.bytes.end())
                        .first -
                    found.bytes.begin();
  throw std::logic_error(std::string(who) + " gave " + describe(found) + ", not " +
                         describe(expected) + "; the first " + std::to_string(same) + " agree");
}

}  // namespace hufflane::harness
