#include "engine/models/lists/part_decoder.h"

#include "engine/models/bytes/bytes_body.h"
#include "engine/models/nibbles/nibbles_part.h"
#include "engine/models/sparse/sparse_decoder.h"
#include "engine/tables/shared_table.h"

namespace hufflane::engine {
namespace {

// The body, if the list is one part of this kind. A last part's header is its kind alone.
std::optional<Bytes> only_part(Bytes list, PartKind kind) {
  if (list.size() <= kLastPartHeaderSize || list[0] != static_cast<uint8_t>(kind)) {
    return std::nullopt;
  }
  return list.subspan(kLastPartHeaderSize);
}

}  // namespace

bool PartDecoder::admit(PartKind kind, Bytes body, size_t content_size, PartContext context) const {
  if (!context.allows(kind)) return false;
  if (block_.observer != nullptr) block_.observer->see(kind, body, content_size, context);
  return true;
}

bool PartDecoder::decode_part(PartKind kind, Bytes body, MutableBytes content,
                              PartContext context) {
  if (!admit(kind, body, content.size(), context)) return false;
  switch (kind) {
    case PartKind::kStored:
      if (body.size() != content.size()) return false;
      copy_bytes(body, content.data());
      return true;
    case PartKind::kConstant:
      if (body.size() != 1) return false;
      std::memset(content.data(), body[0], content.size());
      return true;
    case PartKind::kBytes:
      return read_bytes_body(body, content, context.depth == 0 ? block_.read_ahead : 0);
    case PartKind::kPlanes:
      return planes_.decode(body, context, *this, content);
    case PartKind::kContext:
      return context_.decode(body, content);
    case PartKind::kPairs:
      return pairs_.decode(body, content);
    case PartKind::kShared:
      return block_.table != nullptr && block_.table->decode_exactly(body, content);
    case PartKind::kSparse:
      return decode_sparse(body, context, *this, sparse_rooms_[context.sparse_depth], content);
    case PartKind::kRecords:
      return records_.decode(body, context, *this, content);
    case PartKind::kNibbles:
      return decode_nibbles(body, context, *this, content);
    case PartKind::kRepeats: {
      const auto start = static_cast<size_t>(content.data() - block_content_);
      return repeats_.decode(body, context, *this, {block_content_, start + content.size()}, start);
    }
    case PartKind::kScaled:
      return scaled_.decode(body, context, *this, content);
    case PartKind::kDictionary:
      return dictionary_.decode(body, context, *this, content);
  }
  return false;
}

bool PartDecoder::decode_payload(Bytes payload, MutableBytes content, const Block& block) {
  block_ = block;
  block_content_ = content.data();
  return decode(payload, content, {block.version});
}

bool PartDecoder::decode(Bytes list, MutableBytes content, PartContext context) {
  return for_each_part(list, content, [&](PartKind kind, Bytes body, MutableBytes part_content) {
    return decode_part(kind, body, part_content, context);
  });
}

std::optional<Bytes> PartDecoder::locate_dense(Bytes list, size_t size, uint8_t* room,
                                               PartContext context) {
  const std::optional<Bytes> stored = only_part(list, PartKind::kStored);
  if (stored && stored->size() == size && admit(PartKind::kStored, *stored, size, context)) {
    return stored;
  }
  return decode(list, {room, size}, context) ? std::optional(Bytes(room, size)) : std::nullopt;
}

std::optional<simd::SparseBytes> PartDecoder::locate(Bytes list, size_t size, uint8_t* room,
                                                     PartContext context) {
  const std::optional<Bytes> constant = only_part(list, PartKind::kConstant);
  if (constant && constant->size() == 1 && admit(PartKind::kConstant, *constant, size, context)) {
    return simd::SparseBytes{nullptr, {}, constant->front()};
  }
  const std::optional<Bytes> sparse = only_part(list, PartKind::kSparse);
  if (sparse && admit(PartKind::kSparse, *sparse, size, context)) {
    return read_sparse(*sparse, size, context, *this, room);
  }
  const std::optional<Bytes> dense = locate_dense(list, size, room, context);
  return dense ? std::optional(simd::SparseBytes{nullptr, *dense}) : std::nullopt;
}

}  // namespace hufflane::engine
