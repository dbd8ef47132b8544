#include "tests/harness/arrays.h"

#include <algorithm>

#include "tests/harness/bit_writer.h"

namespace hufflane::harness {
namespace {

struct TypeFacts {
  hfl_type type;
  size_t width;
  size_t exponent_bits;  // 0 for an integer
};

constexpr std::array<TypeFacts, 13> kTypeFacts = {{{HFL_TYPE_BF16, 2, 8},
                                                   {HFL_TYPE_F16, 2, 5},
                                                   {HFL_TYPE_F32, 4, 8},
                                                   {HFL_TYPE_F64, 8, 11},
                                                   {HFL_TYPE_I8, 1, 0},
                                                   {HFL_TYPE_I16, 2, 0},
                                                   {HFL_TYPE_I32, 4, 0},
                                                   {HFL_TYPE_I24, 3, 0},
                                                   {HFL_TYPE_I64, 8, 0},
                                                   {HFL_TYPE_U8, 1, 0},
                                                   {HFL_TYPE_U16, 2, 0},
                                                   {HFL_TYPE_U32, 4, 0},
                                                   {HFL_TYPE_U64, 8, 0}}};

const TypeFacts& facts_of(hfl_type type) {
  return *std::find_if(kTypeFacts.begin(), kTypeFacts.end(), [&](const TypeFacts& facts) {
    return facts.type == type % HFL_TYPE_BIG_ENDIAN;
  });
}

// From -most to most, modulo 2^64. Small ones are more likely.
uint64_t jitter(Rng& rng, size_t most) {
  const uint64_t up = rng.below(most + 1);
  return up - rng.below(most + 1);
}

uint64_t random_weight(Rng& rng, const TypeFacts& facts) {
  if (facts.exponent_bits == 0) return rng.size_up_to(size_t{1} << (4 * facts.width + 3));
  const size_t fraction_bits = 8 * facts.width - 1 - facts.exponent_bits;
  const uint64_t bias = (uint64_t{1} << (facts.exponent_bits - 1)) - 1;
  const uint64_t exponent = bias - 13 + std::bit_width(rng.below(4096));
  const uint64_t sign = rng.below(2);
  return (sign << facts.exponent_bits | exponent) << fraction_bits | rng() >> (64 - fraction_bits);
}

// Gives one element after another. Only their low bytes count.
class ElementSource {
 public:
  ElementSource(const ArrayLayout& layout, uint64_t seed)
      : layout_(layout),
        facts_(facts_of(layout.type)),
        step_(layout.step != 0    ? layout.step
              : facts_.width == 1 ? 6
                                  : 300),
        rng_(seed),
        channels_(layout.channels) {
    for (Channel& channel : channels_) channel.level = random_weight(rng_, facts_);
  }

  uint64_t next() {
    const size_t index = count_++;
    Channel& channel = channels_[index % channels_.size()];
    const bool moves = rng_.one_in(layout_.rarity);
    switch (layout_.motion) {
      case Motion::kNone:
        return moves ? random_weight(rng_, facts_) : 0;
      case Motion::kWalk:
        return channel.level += moves ? jitter(rng_, step_) : 0;
      case Motion::kSlope:
        if (moves) channel.slope += static_cast<int64_t>(jitter(rng_, 3)) - channel.slope / 128;
        return channel.level += channel.slope;
      default:
        return next_pixel(index, channel, moves);
    }
  }

 private:
  struct Channel {
    uint64_t level = 0;
    int64_t slope = 0;
  };

  // A level for the row plus one for the column, which left + above - above left predicts exactly.
  uint64_t next_pixel(size_t index, Channel& channel, bool moves) {
    const size_t stride = channels_.size();
    const size_t place = index % (stride * layout_.row);
    if (index == place) {
      columns_.push_back((place < stride ? 0 : columns_[place - stride]) + jitter(rng_, 2 * step_));
    }
    if (place < stride) channel.level += jitter(rng_, step_);
    if (place % stride == 0) shared_noise_ = moves ? jitter(rng_, step_ / 3) : 0;
    return channel.level + columns_[place] + shared_noise_;
  }

  ArrayLayout layout_;
  TypeFacts facts_;
  size_t step_;
  Rng rng_;
  std::vector<Channel> channels_;
  std::vector<uint64_t> columns_;
  uint64_t shared_noise_ = 0;
  size_t count_ = 0;
};

hfl_type random_type(Rng& rng) { return all_types()[rng.below(all_types().size())]; }

Data mixed_records(const ArrayLayout& layout, size_t size, uint64_t seed) {
  const size_t count = size / layout.record + 1;
  Data data(count * layout.record);
  Rng rng(seed + layout.record);
  for (size_t offset = 0; offset < layout.record;) {
    ArrayLayout field{.type = random_type(rng), .row = layout.row};
    field.motion = static_cast<Motion>(rng.below(layout.row != 0 ? kMotions : kMotions - 1));
    field.rarity = layout.rarity * (rng.one_in(3) ? rng.size_up_to(5000) : 1);
    const size_t width = width_of(field.type);
    if (width > layout.record - offset) continue;
    const Data values = array_of(field, count * width, rng());
    for (size_t i = 0; i < count; ++i)
      std::copy_n(&values[i * width], width, &data[i * layout.record + offset]);
    offset += width;
  }
  return data;
}

Data elements(const ArrayLayout& layout, size_t size, uint64_t seed) {
  const size_t width = width_of(layout.type);
  ElementSource source(layout, seed);
  Data data;
  while (data.size() < size) {
    append_integer(data, source.next(), width);
    if (layout.type > HFL_TYPE_BIG_ENDIAN) std::reverse(data.rbegin(), data.rbegin() + width);
  }
  return data;
}

// None, a usual one, any, or the largest.
size_t random_hint(Rng& rng, size_t usual, size_t most) {
  const size_t way = rng.below(8);
  if (way == 7) return most - rng.below(2);
  return way < 2 ? 0 : rng.size_up_to(way < 5 ? usual : most);
}

}  // namespace

const std::vector<hfl_type>& all_types() {
  static const std::vector<hfl_type> types = [] {
    std::vector<hfl_type> found;
    for (const TypeFacts& facts : kTypeFacts) {
      found.push_back(facts.type);
      if (facts.width > 1) found.push_back(big_endian(facts.type));
    }
    return found;
  }();
  return types;
}

size_t width_of(hfl_type type) { return facts_of(type).width; }

Options ArrayLayout::hints() const {
  if (record != 0) return {.row = row, .record = record};
  return {.type = type, .channels = channels, .row = row};
}

Data array_of(const ArrayLayout& layout, size_t size, uint64_t seed) {
  Data data = (layout.record != 0 ? mixed_records : elements)(layout, size, seed);
  data.resize(size);
  return data;
}

const std::vector<NamedLayout>& typical_layouts() {
  static const std::vector<NamedLayout> layouts = {
      {"sparse-bytes", {.motion = Motion::kNone, .rarity = 40}},
      {"very-sparse-bytes", {.motion = Motion::kNone, .rarity = 1500}},
      {"pruned-bf16", {.type = HFL_TYPE_BF16, .motion = Motion::kNone, .rarity = 3}},
      {"sparse-f64", {.type = HFL_TYPE_F64, .motion = Motion::kNone, .rarity = 20}},
      {"weights-f32be", {.type = big_endian(HFL_TYPE_F32), .motion = Motion::kNone}},
      {"steps-u32", {.type = HFL_TYPE_U32, .rarity = 25}},
      {"times-i64", {.type = HFL_TYPE_I64, .motion = Motion::kSlope, .rarity = 10}},
      {"points-f32", {.type = HFL_TYPE_F32, .channels = 3}},
      {"stereo-i16", {.type = HFL_TYPE_I16, .motion = Motion::kSlope, .channels = 2}},
      {"stereo-i24", {.type = HFL_TYPE_I24, .motion = Motion::kSlope, .channels = 2}},
      {"mono-i24be", {.type = big_endian(HFL_TYPE_I24)}},
      {"noisy-i16", {.type = HFL_TYPE_I16, .step = 50}},
      {"grey-u8", {.motion = Motion::kImage, .row = 301}},
      {"rgb-u8", {.motion = Motion::kImage, .channels = 3, .row = 100}},
      {"grey-u16be", {.type = big_endian(HFL_TYPE_U16), .motion = Motion::kImage, .row = 64}},
      {"records-13", {.record = 13}},
      {"records-50", {.record = 50}},
      {"grid-of-records", {.row = 40, .record = 7}}};
  return layouts;
}

ArrayLayout random_layout(Rng& rng) {
  ArrayLayout layout{.type = rng.one_in(4) ? HFL_TYPE_U8 : random_type(rng)};
  layout.motion = static_cast<Motion>(rng.below(kMotions));
  layout.channels = rng.one_in(8) ? rng.size_up_to(300) : rng.from(1, 4);
  if (layout.motion == Motion::kImage) layout.row = rng.size_up_to(3000);
  if (rng.one_in(5)) layout.record = rng.size_up_to(HFL_MAX_RECORD);
  if (rng.one_in(3)) layout.rarity = rng.size_up_to(2000);
  if (rng.one_in(3)) layout.step = rng.size_up_to(200);
  return layout;
}

Options random_hints(Rng& rng) {
  Options options{.row = random_hint(rng, 3000, HFL_MAX_ROW)};
  if (!rng.one_in(4)) options.type = random_type(rng);
  options.channels = random_hint(rng, 8, HFL_MAX_CHANNELS);
  if (rng.one_in(3)) {
    options.record = random_hint(rng, 32, HFL_MAX_RECORD);
    if (options.type != HFL_TYPE_AUTO && width_of(options.type) > 1) options.type = HFL_TYPE_AUTO;
    options.channels = std::min<size_t>(options.channels, 1);
  }
  return options;
}

Options for_version(int version, Options options) {
  options.version = version;
  if (version < 3 && options.model == HFL_MODEL_REPEATS) options.model = HFL_MODEL_AUTO;
  if (version > 1) return options;
  options.channels = options.row = options.record = 0;
  if (options.type == HFL_TYPE_I24 || options.type > HFL_TYPE_BIG_ENDIAN)
    options.type = HFL_TYPE_AUTO;
  return options;
}

}  // namespace hufflane::harness
