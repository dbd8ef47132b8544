#include "engine/models/scaled/scaled_encoder.h"

#include "engine/models/planes/array_edges.h"
#include "engine/models/scaled/scaled_header.h"

namespace hufflane::engine {
namespace {

std::optional<ArrayLayout> layout_of_exceptions(const ScaledNumbers& numbers) {
  // Each plane takes 5 bytes even if it is constant.
  constexpr size_t kFewestInPlanes = 8;
  if (numbers.exception_count() < kFewestInPlanes) return std::nullopt;
  PlaneLayout planes{{numbers.scale.width, numbers.scale.big_endian}};
  // Where a few values come in runs, a delta leaves zeros.
  const size_t changes = numbers.exception_changes;
  if (changes > 1 && changes < numbers.exception_count() / 2) {
    planes.format.recoding = simd::Recoding::kZigzag;
    planes.format.distances = {1};
  }
  return ArrayLayout{planes};
}

}  // namespace

std::optional<size_t> encode_scaled(Bytes content, uint8_t lead, const ScaledNumbers& numbers,
                                    const std::optional<ArrayLayout>& layout, Coding coding,
                                    ArrayEncoder& arrays, ListEncoder& lists, MutableBytes body) {
  const PlaneLayout elements{{numbers.scale.width}, lead};
  const bool corrected = !numbers.corrections.empty();
  const Coding of_numbers = coding.inside(kInNumbers);
  BodyWriter writer(body);
  bool fits =
      write_scaled_header({numbers.scale, lead, numbers.integer_width, corrected}, writer) &&
      add_edges(content, elements, writer);
  if (corrected) {
    fits = fits && writer.add_size_field(numbers.exception_count()) &&
           lists.add_list(numbers.corrections, false, coding.inside(kInInner), writer);
  }
  if (numbers.exception_count() != 0) {
    fits = fits && arrays.add_list(numbers.exceptions, layout_of_exceptions(numbers), false,
                                   of_numbers, lists, writer);
  }
  fits = fits && arrays.add_list(numbers.integers, layout, true, of_numbers, lists, writer);
  return fits ? std::optional(writer.size()) : std::nullopt;
}

}  // namespace hufflane::engine
