#pragma once

#include "engine/base/buffer.h"
#include "engine/models/context/context_decoder.h"
#include "engine/models/dictionary/dictionary_decoder.h"
#include "engine/models/pairs/pairs_decoder.h"
#include "engine/models/planes/planes_decoder.h"
#include "engine/models/records/records_decoder.h"
#include "engine/models/repeats/repeats_decoder.h"
#include "engine/models/scaled/scaled_decoder.h"
#include "engine/parts/parts.h"
#include "simd/sparse/sparse.h"

namespace hufflane::engine {

class SharedTable;

// Is told of each part before it is decoded, so outer parts come first. The body is unchecked.
class PartObserver {
 public:
  virtual ~PartObserver() = default;
  virtual void see(PartKind kind, Bytes body, size_t content_size, PartContext context) = 0;
};

// Decodes lists of parts, and is the one place that dispatches on a part's kind. The decoders of
// parts that hold lists call back into it. Keeps its working memory.
class PartDecoder {
 public:
  // What holds for all parts of one payload.
  struct Block {
    uint8_t version = 0;
    const SharedTable* table = nullptr;
    ptrdiff_t read_ahead = 0;  // as in simd::LaneStates
    PartObserver* observer = nullptr;
  };

  // The working memory that `locate` needs for `size` bytes.
  static constexpr size_t room_for(size_t size) { return simd::mask_room(size) + size; }

  // These return false or nothing if a part is invalid, or one that its context does not allow.

  [[nodiscard]] bool decode_payload(Bytes payload, MutableBytes content, const Block& block);
  [[nodiscard]] bool decode(Bytes list, MutableBytes content, PartContext context);

  // The list's `size` bytes: in the list itself if that is one stored part, or else in `room`.
  [[nodiscard]] std::optional<Bytes> locate_dense(Bytes list, size_t size, uint8_t* room,
                                                  PartContext context);
  // The same, but a list of one constant or sparse part keeps that form (see simd::PlaneSource).
  [[nodiscard]] std::optional<simd::SparseBytes> locate(Bytes list, size_t size, uint8_t* room,
                                                        PartContext context);

 private:
  bool admit(PartKind kind, Bytes body, size_t content_size, PartContext context) const;
  bool decode_part(PartKind kind, Bytes body, MutableBytes content, PartContext context);

  Block block_;
  uint8_t* block_content_ = nullptr;
  std::array<Buffer, kMaxSparseDepth> sparse_rooms_;
  PlanesDecoder planes_;
  RecordsDecoder records_;
  ContextDecoder context_;
  PairsDecoder pairs_;
  RepeatsDecoder repeats_;
  ScaledDecoder scaled_;
  DictionaryDecoder dictionary_;
};

}  // namespace hufflane::engine
