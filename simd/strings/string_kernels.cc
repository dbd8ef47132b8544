// Scalar loops, compiled for each target so that they get its shift and bit-count instructions.
// On strings this short a mispredicted branch costs as much as a dozen bytes, so each loop is built
// to have a single unpredictable one: its exit. That is also why they have a writer and a reader of
// their own: FieldWriter needs room beyond the output, and FieldReader branches near the input's
// end.
#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/strings/string_code.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/strings/string_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// What a 64-bit word can always hold: beside an entry's length byte, or from any bit of a byte.
constexpr uint32_t kWordBits = 56;

// Codewords in the form of an encoder entry: the newest on top, and junk in the low byte.
struct Codewords {
  uint64_t word = 0;
  uint32_t bits = 0;

  HWY_INLINE void add(uint64_t entry) { add({entry, static_cast<uint32_t>(entry)}); }
  HWY_INLINE void add(const Codewords& later) {
    word = word >> (later.bits & 63) | later.word;
    bits += later.bits;
  }
  // With no bits, the result is junk.
  [[nodiscard]] HWY_INLINE uint64_t packed() const {
    HFL_ASSERT(bits <= kWordBits);
    return word >> (-bits & 63);
  }
  // Needs eight bytes of room, and keeps the bits of an unfinished byte.
  HWY_INLINE void flush(uint8_t*& out) {
    store_le(out, packed());
    out += bits / 8;
    bits %= 8;
  }
};

HWY_INLINE Codewords four_codewords(const StringCode& code, const uint8_t* in) {
  Codewords group;
  for (size_t i = 0; i < 4; ++i) group.add(code.entries[in[i]]);
  return group;
}

size_t encode_bits(const StringCode& code, Bytes string, MutableBytes room) {
  const uint8_t* in = string.data();
  const uint8_t* const in_end = in + string.size();
  uint8_t* out = room.data();
  uint8_t* const out_end = out + room.size();

  // The bytes over a multiple of four go first, without a branch: an entry of 0 adds nothing.
  Codewords pending;
  if (string.size() >= 4 && room.size() >= 8) {
    const size_t odd = string.size() % 4;
    for (size_t i = 0; i < 3; ++i) pending.add(code.entries[in[i]] & -uint64_t{i < odd});
    if (pending.bits > kWordBits) return 0;
    in += odd;
    pending.flush(out);

    for (const uint8_t* const last_store = out_end - 8; in != in_end && out <= last_store;
         in += 4) {
      const Codewords group = four_codewords(code, in);
      if (HWY_LIKELY(pending.bits + group.bits <= kWordBits)) {
        pending.add(group);
        pending.flush(out);
        continue;
      }
      for (size_t i = 0; i < 4; ++i) {
        pending.add(code.entries[in[i]]);
        if (pending.bits > kWordBits) return 0;
        if (out <= last_store) pending.flush(out);
      }
    }
  }

  // Fewer than four bytes are left, or fewer than eight of room: one word takes all that can fit.
  for (; in != in_end; ++in) {
    pending.add(code.entries[*in]);
    if (pending.bits >= kWordBits) return 0;
  }
  pending.add(uint64_t{1} << 63 | 1);
  const size_t last_size = (pending.bits + 7) / 8;
  const auto left = static_cast<size_t>(out_end - out);
  if (left >= 8) {
    store_le(out, pending.packed());
  } else if (left >= last_size) {
    store_le(out, pending.packed(), last_size);
  } else {
    return 0;
  }
  return static_cast<size_t>(out - room.data()) + last_size;
}

// Reads from any bit of a coded string, and never outside it.
class BitSource {
 public:
  // `spare` stands in for a string of under eight bytes.
  HWY_INLINE BitSource(Bytes coded, std::array<uint8_t, 8>& spare) : data_(coded.data()) {
    const size_t size = coded.size();
    if (size >= 8) {
      last_load_ = size - 8;
      return;
    }
    const uint64_t word =
        size < 4 ? load_le(data_, size)
                 : load_le<uint32_t>(data_) | uint64_t{load_le<uint32_t>(data_ + size - 4)}
                                                  << (8 * (size - 4));
    store_le(spare.data(), word);
    data_ = spare.data();
  }

  // At least kWordBits bits from `position`, then zeros. Bits past the string's end are arbitrary.
  [[nodiscard]] HWY_INLINE uint64_t at(size_t position) const {
    const size_t byte = std::min(position / 8, last_load_);
    return load_le<uint64_t>(data_ + byte) >> ((position - 8 * byte) & 63);
  }

 private:
  const uint8_t* data_;
  size_t last_load_ = 0;
};

// The byte whose codeword starts `window` and is too long for a step, or -1.
HWY_INLINE int long_byte(const StringCode& code, uint64_t window) {
  uint32_t codeword = 0;
#pragma GCC unroll 1
  for (int length = 1; length <= kMaxStringCodeLength; ++length, window >>= 1) {
    codeword = 2 * codeword + (window & 1);
    const StringCode::LengthGroup& group = code.groups[length];
    if (codeword - group.first < group.count)
      return code.sorted[group.rank + codeword - group.first];
  }
  return -1;
}

constexpr size_t kRoundSteps = kWordBits / StringCode::kStepBits;
constexpr size_t kRoundRoom = kRoundSteps * StringCode::kStepBytes;

enum class Stop { kEnd, kCorrupt, kNoRoom };

class StringReader {
 public:
  HWY_INLINE StringReader(const StringCode& code, Bytes coded, std::array<uint8_t, 8>& spare)
      : code_(code),
        source_(coded, spare),
        end_(8 * coded.size() - 1 -
             hwy::Num0BitsAboveMS1Bit_Nonzero32(uint32_t{coded.back()} << 24)) {}

  // Begins no further round past `last_round`. Only the bytes before the final `out` count.
  HWY_INLINE Stop read(uint8_t*& out, const uint8_t* last_round) {
    uint64_t window = source_.at(position_);
    do {
      // A round runs on past the end, and is cut back after: a test at each step would mispredict.
      const uint64_t first_window = window;
      std::array<size_t, kRoundSteps + 1> moved{};
#pragma GCC unroll 4
      for (size_t i = 0; i < kRoundSteps; ++i) {
        const size_t index = window % StringCode::kSteps;
        const size_t move = code_.step_moves[index];
        window >>= move & 63;
        store_le(out + (moved[i] >> 8), code_.step_bytes[index]);
        moved[i + 1] = moved[i] + move;
      }
      const size_t used = moved.back() & 0xFF;
      const size_t left = end_ - position_;
      if (used >= left) {
        if (HWY_UNLIKELY(left == 0)) return Stop::kEnd;
        uint64_t ends = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < kRoundSteps; ++i) {
          const size_t at = moved[i] & 63;
          ends |= uint64_t{code_.step_ends[(first_window >> at) % StringCode::kSteps]} << at;
        }
        ends <<= 64 - left;
        out += hwy::PopCount(ends);
        return ends >> 63 != 0 ? Stop::kEnd : Stop::kCorrupt;
      }
      // This load does not wait for the round, which keeps it off the chain of lookups.
      window |= source_.at(position_ + kWordBits) << (kWordBits - used);
      position_ += used;
      out += moved.back() >> 8;

      if (HWY_UNLIKELY(moved.back() == moved[kRoundSteps - 1])) {
        const int byte = long_byte(code_, window);
        if (byte < 0 || code_.lengths[byte] > end_ - position_) return Stop::kCorrupt;
        *out++ = static_cast<uint8_t>(byte);
        position_ += code_.lengths[byte];
        window = source_.at(position_);
      }
    } while (out <= last_round);
    return Stop::kNoRoom;
  }

 private:
  const StringCode& code_;
  BitSource source_;
  size_t end_;  // the stop bit
  size_t position_ = 0;
};

// Up to this much room, a string is decoded into a buffer. Three 16-byte moves then copy it out.
constexpr size_t kLittleRoom = 48;
static_assert(kLittleRoom >= kRoundRoom);

// Copies the usual sizes without a call.
HWY_INLINE void copy_little(Bytes from, uint8_t* to) {
  HFL_ASSERT(from.size() <= kLittleRoom);
  constexpr size_t kPiece = kLittleRoom / 3;
  if (from.size() < kPiece) return copy_bytes(from, to);
  const size_t last = from.size() - kPiece;
  for (const size_t at : {size_t{0}, last / 2, last}) std::memcpy(to + at, &from[at], kPiece);
}

size_t decode_bits(const StringCode& code, Bytes coded, MutableBytes room) {
  std::array<uint8_t, 8> spare;
  StringReader reader(code, coded, spare);
  size_t size = 0;
  if (room.size() > kLittleRoom) {
    uint8_t* out = room.data();
    const Stop stop = reader.read(out, room.data() + room.size() - kRoundRoom);
    size = static_cast<size_t>(out - room.data());
    if (stop != Stop::kNoRoom) return stop == Stop::kEnd ? size : kStringCorrupt;
  }

  // Rounds would overrun what room is left, so they go through a buffer.
  const MutableBytes rest = room.subspan(size);
  std::array<uint8_t, kLittleRoom + kRoundRoom> buffer;
  uint8_t* out = buffer.data();
  const Stop stop = reader.read(out, &buffer[rest.size()]);
  const Bytes tail(buffer.data(), out);
  if (tail.size() > rest.size()) return kStringTooLong;
  copy_little(tail, rest.data());
  return stop == Stop::kEnd ? size + tail.size() : kStringCorrupt;
}

}  // namespace
}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(encode_bits);
HWY_EXPORT(decode_bits);

size_t encode_string(const StringCode& code, Bytes string, MutableBytes out) {
  return HFL_DISPATCH(encode_bits)(code, string, out);
}

size_t decode_string(const StringCode& code, Bytes coded, MutableBytes out) {
  HFL_ASSERT(!coded.empty() && coded.back() != 0);
  return HFL_DISPATCH(decode_bits)(code, coded, out);
}

}  // namespace hufflane::simd
#endif
