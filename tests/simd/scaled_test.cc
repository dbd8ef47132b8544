#include "simd/scaled/scaled.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "simd/scaled/exceptions.h"
#include "simd/scaled/integers.h"
#include "tests/support/each_target.h"
#include "tests/support/float_modes.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

using test::Data;
using test::GuardedBuffer;

struct NumberKind {
  uint8_t width;
  NumberForm form;
};
constexpr std::array<NumberKind, 6> kNumberKinds = {{{2, NumberForm::kInteger},
                                                     {4, NumberForm::kInteger},
                                                     {8, NumberForm::kInteger},
                                                     {4, NumberForm::kFloat},
                                                     {8, NumberForm::kFloat},
                                                     {8, NumberForm::kWidenedFloat}}};

uint64_t low_bytes(uint64_t value, size_t width) { return value & UINT64_MAX >> (64 - 8 * width); }
uint64_t of_any_length(test::Rng& rng) {
  const uint64_t bits = rng();
  return bits >> rng.below(64);
}

// As docs/format/scaled.md has it.
uint64_t bits_by_the_format(const Scale& scale, uint64_t integer) {
  const uint64_t n = scale.base + integer * scale.step;
  if (scale.form == NumberForm::kInteger) return n;
  const int64_t half = int64_t{1} << 51;
  const int64_t m = static_cast<int64_t>((n + half) % (2 * half)) - half;
  const double y = static_cast<double>(m) / static_cast<double>(scale.divisor);
  if (scale.width == 4) return std::bit_cast<uint32_t>(static_cast<float>(y));
  return std::bit_cast<uint64_t>(scale.form == NumberForm::kFloat ? y
                                                                  : double{static_cast<float>(y)});
}

void append_number(Data& data, uint64_t value, size_t width, bool big_endian = false) {
  for (size_t k = 0; k < width; ++k) {
    data.push_back(static_cast<uint8_t>(value >> (8 * (big_endian ? width - 1 - k : k))));
  }
}

struct ScaledLists {
  Scale scale;
  size_t integer_width;
  Data integers{};
  Data corrections{};
  Data exceptions{};
  Data elements{};

  void add(uint64_t integer, uint8_t correction, uint64_t exception) {
    append_number(integers, integer, integer_width);
    corrections.push_back(correction);
    if (correction == kException) {
      append_number(exceptions, exception, scale.width);
      append_number(elements, exception, scale.width);
      return;
    }
    const int change = correction % 2 == 0 ? correction / 2 : -(correction + 1) / 2;
    append_number(elements, bits_by_the_format(scale, integer) + change, scale.width,
                  scale.big_endian);
  }

  // Nothing if the kernel refuses them.
  [[nodiscard]] std::optional<Data> restored() const {
    const GuardedBuffer out(elements.size());
    if (!restore_scaled(GuardedBuffer(integers).bytes(), integer_width,
                        GuardedBuffer(corrections).bytes(), GuardedBuffer(exceptions).bytes(),
                        scale, out.bytes())) {
      return std::nullopt;
    }
    return Data(out.bytes().begin(), out.bytes().end());
  }
};

// Half have numerators about the limit of binary32, on which the kernel's choice of a loop depends.
ScaledLists any_scaled_lists(NumberKind kind, size_t count, test::Rng& rng) {
  ScaledLists lists{{kind.width, rng.one_in(2), kind.form},
                    size_t{1} << rng.below(std::bit_width(kind.width))};
  const bool modest = rng.one_in(2);
  lists.scale.base = modest ? rng.below(1 << 25) - (1 << 24) - 2 : rng();
  lists.scale.step = modest ? rng.below(300) : of_any_length(rng);
  if (kind.form != NumberForm::kInteger) {
    lists.scale.divisor = modest ? rng.size_up_to(1 << 25) : of_any_length(rng) | 1;
  }
  const size_t rarity = rng.size_up_to(200);
  for (size_t i = 0; i < count; ++i) {
    const uint64_t integer = low_bytes(modest ? rng.below(1 << 16) : rng(), lists.integer_width);
    const uint8_t correction = !rng.one_in(rarity) ? 0 : rng.one_in(2) ? kException : rng.byte();
    lists.add(integer, correction, rng());
  }
  if (std::ranges::count(lists.corrections, 0) == std::ssize(lists.corrections))
    lists.corrections.clear();
  return lists;
}

TEST(ScaledKernels, RestoreAnyScaleAsTheFormatSays) {
  test::Rng rng(1);
  for (size_t round = 1; round <= 130 && !HasFailure(); ++round) {
    for (const NumberKind kind : kNumberKinds) {
      const ScaledLists lists = any_scaled_lists(kind, round % 64 == 0 ? 4200 + round : round, rng);
      SCOPED_TRACE(testing::Message() << "round " << round << ", width " << int{kind.width});
      test::for_each_target([&] { ASSERT_TRUE(lists.restored() == lists.elements); });
    }
  }
}

TEST(ScaledKernels, RefuseTooFewOrTooManyExceptions) {
  for (const size_t count : {3, 64, 200}) {
    ScaledLists lists{{4}, 1};
    for (size_t i = 0; i < count; ++i) lists.add(i, i % 2 == 0 ? kException : 0, i);
    for (const size_t size : {lists.exceptions.size() - 4, lists.exceptions.size() + 4}) {
      lists.exceptions.resize(size);
      test::for_each_target([&] { EXPECT_FALSE(lists.restored()); });
    }
  }
}

constexpr uint64_t kMostSteps = 5000;

Scale usual_scale(NumberKind kind, test::Rng& rng) {
  Scale scale{kind.width, rng.one_in(2), kind.form, 0 - rng.below(30000), rng.from(1, 12)};
  if (kind.form != NumberForm::kInteger) {
    scale.divisor = std::array{1, 10, 255, 1000, 32768}[rng.below(5)];
  } else if (kind.width == 8 && rng.one_in(2)) {
    scale.base = rng();
    scale.step *= 1'000'000'000'000;
  }
  return scale;
}

// Nothing if the flag that it returns is wrong.
std::optional<ScaledLists> quantised(const Data& elements, const Scale& scale,
                                     size_t integer_width) {
  const size_t count = elements.size() / scale.width;
  const GuardedBuffer integers(count * integer_width);
  const GuardedBuffer corrections(count);
  const bool any = quantise(GuardedBuffer(elements).bytes(), scale, kMostSteps, integer_width,
                            integers.data(), corrections.data());
  ScaledLists lists{scale,
                    integer_width,
                    {integers.bytes().begin(), integers.bytes().end()},
                    {corrections.bytes().begin(), corrections.bytes().end()},
                    {},
                    elements};
  for (size_t i = 0; i < count; ++i) {
    if (lists.corrections[i] != kException) continue;
    append_number(lists.exceptions, load_le(&elements[i * scale.width], scale.width), scale.width);
  }
  const bool right =
      any == std::ranges::any_of(lists.corrections, [](uint8_t byte) { return byte != 0; });
  return right ? std::optional(lists) : std::nullopt;
}

TEST(ScaledKernels, FindTheIntegersAndCorrectionsOfNumbersOnTheScale) {
  test::Rng rng(2);
  for (size_t count = 1; count <= 80 && !HasFailure(); ++count) {
    for (const NumberKind kind : kNumberKinds) {
      const size_t integer_width = kind.width == 8 && rng.one_in(2) ? 4 : kind.width;
      ScaledLists lists{usual_scale(kind, rng), integer_width};
      for (size_t i = 0; i < count; ++i) {
        const uint64_t integer = rng.one_in(8) ? kMostSteps : rng.below(kMostSteps);
        const bool may_err =
            kind.form != NumberForm::kInteger && bits_by_the_format(lists.scale, integer) != 0;
        lists.add(integer, may_err && rng.one_in(40) ? static_cast<uint8_t>(rng.below(9)) : 0, 0);
      }
      test::for_each_target([&] {
        const ScaledLists found = quantised(lists.elements, lists.scale, integer_width).value();
        ASSERT_EQ(found.integers, lists.integers);
        ASSERT_EQ(found.corrections, lists.corrections);
      });
    }
  }
}

// Numbers on the scale and just past its ends, halfway cases, special values, and noise.
Data awkward_elements(const Scale& scale, size_t count, test::Rng& rng) {
  const uint64_t sign = uint64_t{1} << (8 * scale.width - 1);
  const uint64_t infinity = scale.width == 8 ? uint64_t{0x7FF} << 52 : 0xFF << 23;
  Scale halves = scale;
  halves.divisor *= 2;
  Data elements;
  for (size_t i = 0; i < count; ++i) {
    const uint64_t on_scale = bits_by_the_format(scale, rng.below(kMostSteps));
    const std::array<uint64_t, 13> choices = {on_scale,
                                              on_scale + rng.below(260) - 130,
                                              bits_by_the_format(scale, kMostSteps + 1),
                                              bits_by_the_format(scale, UINT64_MAX),
                                              bits_by_the_format(halves, rng.below(kMostSteps)),
                                              rng.below(200),
                                              sign + rng.below(2),
                                              sign - 1,
                                              infinity + rng.below(2),
                                              sign | infinity,
                                              infinity - 1,
                                              UINT64_MAX,
                                              rng()};
    append_number(elements, choices[rng.below(choices.size())], scale.width, scale.big_endian);
  }
  return elements;
}

TEST(ScaledKernels, GiveEveryBitPatternBackAlikeInEveryEnvironment) {
  test::Rng rng(3);
  for (size_t round = 0; round < 4 && !HasFailure(); ++round) {
    for (const NumberKind kind : kNumberKinds) {
      const Scale scale = usual_scale(kind, rng);
      const Data elements = awkward_elements(scale, 300 + round, rng);
      const ScaledLists expected = quantised(elements, scale, scale.width).value();
      test::for_each_target([&] {
        test::for_each_float_mode([&] {
          const ScaledLists found = quantised(elements, scale, scale.width).value();
          ASSERT_TRUE(found.integers == expected.integers &&
                      found.corrections == expected.corrections);
          ASSERT_TRUE(found.restored() == elements);
        });
      });
    }
  }
}

void check_integer_kernels(size_t count, size_t width, size_t new_width) {
  const Data integers = test::random_bytes(count * width, count);
  IntegerRange range{UINT64_MAX, 0};
  for (size_t at = 0; at < integers.size(); at += width) {
    range = {std::min(range.least, load_le(&integers[at], width)),
             std::max(range.most, load_le(&integers[at], width))};
  }
  Data narrowed;
  for (size_t at = 0; at < integers.size(); at += width) {
    append_number(narrowed, load_le(&integers[at], width) - range.least, new_width);
  }
  test::for_each_target([&] {
    const GuardedBuffer buffer(integers);
    ASSERT_EQ(integer_range(buffer.bytes(), width), range);
    narrow_integers(buffer.bytes(), width, range.least, new_width);
    ASSERT_TRUE(std::ranges::equal(buffer.bytes().first(narrowed.size()), narrowed));
  });
}

TEST(IntegerKernels, FindTheRangeAndNarrowInPlace) {
  for (size_t count = 1; count <= 300 && !HasFailure(); count += 1 + count / 8) {
    for (const size_t width : {1, 2, 4, 8}) {
      for (size_t new_width = 1; new_width <= width; new_width *= 2) {
        check_integer_kernels(count, width, new_width);
      }
    }
  }
}

// Runs of exceptions and of other corrections, each up to `longest`.
Data corrections_in_runs(test::Rng& rng, size_t count, size_t longest) {
  Data corrections;
  while (corrections.size() < count) {
    const auto correction = static_cast<uint8_t>(rng.below(2) == 0 ? kException : rng.below(255));
    corrections.resize(std::min(count, corrections.size() + 1 + rng.below(longest)), correction);
  }
  return corrections;
}

void check_exceptions(const Data& corrections, size_t width, size_t integer_width,
                      size_t channels) {
  constexpr uint64_t kFiller = 0x1234;
  const size_t count = corrections.size();
  const Data elements = test::random_bytes(count * width, count);
  const Data integers = test::random_bytes(count * integer_width, count + 1);
  Data exceptions;
  Data filled;
  for (size_t i = 0; i < count; ++i) {
    uint64_t integer = load_le(&integers[i * integer_width], integer_width);
    if (corrections[i] == kException) {
      append_number(exceptions, load_le(&elements[i * width], width), width);
      integer =
          i < channels ? kFiller : load_le(&filled[(i - channels) * integer_width], integer_width);
    }
    append_number(filled, integer, integer_width);
  }
  const GuardedBuffer guarded_elements(elements);
  const GuardedBuffer guarded_corrections(corrections);
  test::for_each_target([&] {
    const GuardedBuffer changed(integers);
    const GuardedBuffer room(Data(elements.size()));
    const Bytes taken =
        take_exceptions({guarded_elements.bytes(), guarded_corrections.bytes(), changed.bytes()},
                        channels, kFiller, room.bytes().data());
    ASSERT_TRUE(std::ranges::equal(taken, exceptions));
    ASSERT_TRUE(std::ranges::equal(changed.bytes(), filled));
  });
}

TEST(Exceptions, AreTakenOutAndTheirIntegersFilled) {
  constexpr std::array<std::pair<size_t, size_t>, 4> kWidths = {{{2, 2}, {4, 4}, {8, 4}, {8, 8}}};
  test::Rng rng(11);
  for (size_t count = 1; count <= 700 && !HasFailure(); count += 1 + count / 16) {
    for (const auto& [width, integer_width] : kWidths) {
      for (const size_t longest : {1, 20, 400}) {
        check_exceptions(corrections_in_runs(rng, count, longest), width, integer_width, 1);
        check_exceptions(corrections_in_runs(rng, count, longest), width, integer_width, 3);
      }
      check_exceptions(Data(count, kException), width, integer_width, 1);
    }
  }
}

TEST(Exceptions, ChangesAreCountedFromZero) {
  test::Rng rng(12);
  for (size_t count = 0; count <= 200; count += 1 + count / 8) {
    for (const size_t width : {2, 4, 8}) {
      Data elements;
      size_t changes = 0;
      for (uint64_t value = 0; elements.size() < count * width;) {
        const bool changing = rng.below(3) == 0;
        value ^= uint64_t{changing} << rng.below(8 * width);
        changes += changing ? 1 : 0;
        append_number(elements, value, width);
      }
      const GuardedBuffer guarded(elements);
      test::for_each_target([&] { EXPECT_EQ(count_changes(guarded.bytes(), width), changes); });
    }
  }
}

TEST(IntegerKernels, WidthsHoldTheirValues) {
  EXPECT_EQ(width_for(0), 1);
  EXPECT_EQ(width_for(255), 1);
  EXPECT_EQ(width_for(256), 2);
  EXPECT_EQ(width_for(65536), 4);
  EXPECT_EQ(width_for(uint64_t{1} << 32), 8);
}

}  // namespace
}  // namespace hufflane::simd
