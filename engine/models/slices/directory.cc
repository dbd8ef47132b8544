#include "engine/models/slices/directory.h"

namespace hufflane::engine {

bool read_directory(Bytes body, size_t symbols, simd::Slices& slices) {
  if (body.empty()) return false;
  slices.count = body[0];
  if (slices.count == 0 || slices.count > std::min(simd::kMaxSlices, symbols) ||
      body.size() < directory_size(slices.count)) {
    return false;
  }
  for (size_t i = 1; i < slices.count; ++i) {
    slices.starts[i] = load_le(&body[directory_size(i)], kSliceStartSize);
  }
  slices.bits = body.subspan(directory_size(slices.count));
  return true;
}

void write_slices(Bytes content, size_t slices, simd::Pairing pairing,
                  const simd::PairTable& codewords, size_t bits, simd::BitWriter& out,
                  uint8_t* directory) {
  const size_t width = pairing == simd::Pairing::kDisjoint ? 2 : 1;
  const size_t mean_length = bits * width / content.size();
  directory[0] = static_cast<uint8_t>(slices);
  for (size_t i = 0; i < slices; ++i) {
    if (i > 0) store_le(directory + directory_size(i), out.position(), kSliceStartSize);
    const Bytes slice = simd::slice_of(content, width, slices, i);
    simd::write_pairs(slice, pairing, codewords, mean_length, out);
  }
}

}  // namespace hufflane::engine
