#include "simd/target/dispatch.h"

#include "simd/slices/slice_decode.h"

#include <optional>

#include "simd/ops/bit_string.h"
#include "simd/ops/prefetch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/slices/slice_decode.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/slices/step_tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Two cache lines. A tile takes up to one line of a lane's bits, so this is the tile after next.
constexpr size_t kPrefetchDistance = 128;

class SliceDecoder {
 public:
  SliceDecoder(const Slices& slices, const SliceCodes& codes, const StepTable& table,
               MutableBytes content)
      : tile_(codes.symbol_size), slices_(slices), codes_(codes), table_(table) {
    const size_t given = codes.symbol_size == 1 ? 1 : 0;
    for (size_t lane = 0; lane < kMaxSlices; ++lane) {
      // A vector's spare lanes walk too, so they need a valid start.
      const size_t index = lane < slices.count ? lane : 0;
      const MutableBytes slice = slice_of(content, codes.symbol_size, slices.count, index);
      outputs_[lane] = {slice.data() + given, slice.data() + slice.size(), index};
      lanes_.positions[lane] = slices.starts[index];
      lanes_.steps[lane] = table.start(code_before(outputs_[lane].next));
    }
  }

  // `bits` holds those of the slices, padded to a word.
  bool decode(Bytes bits) {
    for (size_t active = slices_.count; active != 0;) {
      tile_.walk(table_, bits, active, lanes_);
      for (size_t lane = active; lane-- != 0;) {
        Output& output = outputs_[lane];
        if (output.room() >= tile_.output_room()) {
          prefetch_to_l1(bits.data(),
                         static_cast<ptrdiff_t>(lanes_.positions[lane] / 8 + kPrefetchDistance));
          output.next = tile_.write_output(lane, output.next);
        } else if (const std::optional<size_t> end = write_near_end(lane)) {
          if (!slice_ends_at(output.slice, *end)) return false;
          --active;
          output = outputs_[active];
          lanes_.positions[lane] = lanes_.positions[active];
          lanes_.steps[lane] = lanes_.steps[active];
        }
      }
    }
    return true;
  }

 private:
  struct Output {
    [[nodiscard]] size_t room() const { return end - next; }

    uint8_t* next;
    uint8_t* end;
    size_t slice;
  };

  [[nodiscard]] size_t code_before(const uint8_t* out) const {
    return codes_.symbol_size == 1 ? codes_.after[out[-1]] : 0;
  }

  // Writes no more than the lane's slice has room for. Once that is full, returns where the
  // slice's codewords end.
  std::optional<size_t> write_near_end(size_t lane) {
    Output output = outputs_[lane];
    size_t used = 0;
    for (; used < StepTile::kSteps && output.room() != 0; ++used) {
      const Step step = tile_.at(lane, used);
      if (HWY_LIKELY(output.room() >= sizeof step)) {
        store_le(output.next, step >> kStepOutputShift);
      } else {
        if (step_output_size(step) > output.room()) break;
        store_le(output.next, step >> kStepOutputShift, output.room());
      }
      output.next += step_output_size(step);
    }
    outputs_[lane] = output;
    if (used == StepTile::kSteps && output.room() != 0) return std::nullopt;

    size_t position = lanes_.positions[lane];
    for (size_t i = used; i < StepTile::kSteps; ++i) {
      position -= tile_.at(lane, i) & kStepLengthMask;
    }
    return output.room() == 0 ? position : position + write_part_of(tile_.at(lane, used), output);
  }

  // Fills the output from a step that has too many symbols, and returns the bits of those taken.
  // Only a root table has such steps, so each codeword is among its code's short ones.
  [[nodiscard]] size_t write_part_of(Step step, Output output) const {
    store_le(output.next, step >> kStepOutputShift, output.room());
    size_t bits = 0;
    for (; output.room() != 0; output.next += codes_.symbol_size) {
      const uint64_t symbol = load_le(output.next, codes_.symbol_size);
      const CodedSymbol* coded = codes_.codes[code_before(output.next)].data();
      while (coded->symbol != symbol) ++coded;
      bits += coded->length;
    }
    return bits;
  }

  [[nodiscard]] bool slice_ends_at(size_t slice, size_t position) const {
    if (slice + 1 < slices_.count) return position == slices_.starts[slice + 1];
    if (divide_up(position, 8) != slices_.bits.size()) return false;
    return position % 8 == 0 || (slices_.bits.back() & 0xFF >> position % 8) == 0;
  }

  StepTile tile_;
  StepLanes lanes_;
  std::array<Output, kMaxSlices> outputs_;  // by lane
  const Slices& slices_;
  const SliceCodes& codes_;
  const StepTable& table_;
};

bool decode_slices_kernel(const Slices& slices, const SliceCodes& codes, const StepTable& table,
                          MutableBytes content) {
  std::array<uint8_t, sizeof(uint64_t)> padded{};
  const bool is_short = slices.bits.size() < padded.size();
  if (is_short) copy_bytes(slices.bits, padded.data());
  return SliceDecoder(slices, codes, table, content).decode(is_short ? padded : slices.bits);
}

}  // namespace
}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(decode_slices_kernel);

bool decode_slices(const Slices& slices, const SliceCodes& codes, StepTable& table,
                   MutableBytes content) {
  HFL_ASSERT(slices.count >= 1 && slices.count <= kMaxSlices);
  HFL_ASSERT(content.size() % codes.symbol_size == 0);
  HFL_ASSERT(slices.count <= content.size() / codes.symbol_size);
  table.build(codes, content.size());
  return HFL_DISPATCH(decode_slices_kernel)(slices, codes, table, content);
}

}  // namespace hufflane::simd
#endif
