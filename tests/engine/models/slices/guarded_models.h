// The two models built on slices, run with every buffer against a guard page.
#pragma once

#include <optional>
#include <string>

#include "engine/base/settings.h"
#include "engine/models/context/context_decoder.h"
#include "engine/models/context/context_encoder.h"
#include "engine/models/pairs/pairs_decoder.h"
#include "engine/models/pairs/pairs_encoder.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::test {

using Guard = GuardedBuffer::Guard;

template <class Encoder, class Decoder>
class GuardedModel {
 public:
  std::optional<Data> encode_within(const Data& content, size_t room,
                                    int level = engine::kDefaultLevel,
                                    Guard guard = Guard::kAfter) {
    const GuardedBuffer in(content, guard);
    const GuardedBuffer out(room, guard);
    const auto size = encoder_.encode(in.bytes(), level, out.bytes());
    if (!size) return std::nullopt;
    return Data(out.data(), out.data() + *size);
  }

  Data encode(const Data& content, int level = engine::kDefaultLevel) {
    return encode_within(content, 2 * content.size() + 200, level).value();
  }

  std::optional<Data> decode(const Data& body, size_t size, Guard guard = Guard::kAfter) {
    const GuardedBuffer in(body, guard);
    const GuardedBuffer out(size, guard);
    if (!decoder_.decode(in.bytes(), out.bytes())) return std::nullopt;
    return Data(out.data(), out.data() + size);
  }

  // Expects all targets to agree.
  std::optional<Data> decode_everywhere(const Data& body, size_t size) {
    std::optional<Data> content = decode(body, size, Guard::kBefore);
    for_each_target([&] { EXPECT_TRUE(decode(body, size) == content); });
    return content;
  }

 private:
  Encoder encoder_;
  Decoder decoder_;
};

using Context = GuardedModel<engine::ContextEncoder, engine::ContextDecoder>;
using Pairs = GuardedModel<engine::PairsEncoder, engine::PairsDecoder>;

inline Data data_of(const std::string& text) { return {text.begin(), text.end()}; }

}  // namespace hufflane::test
