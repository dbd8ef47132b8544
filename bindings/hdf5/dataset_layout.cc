#include "bindings/hdf5/dataset_layout.h"

#include <array>

namespace hufflane::hdf5 {
namespace {

using bindings::ItemType;
using bindings::NumberKind;

ItemType item_type(const Host& host, Id type);

// For a type that the host has just opened for us.
ItemType item_type_closing(const Host& host, Id type) {
  if (type < 0) return {};
  const ItemType item = item_type(host, type);
  host.H5Tclose(type);
  return item;
}

NumberKind float_kind(const Host& host, Id type) {
  constexpr size_t kBrainFloatExponentBits = 8;
  size_t exponent_bits = 0;
  size_t unused = 0;
  host.H5Tget_fields(type, &unused, &unused, &exponent_bits, &unused, &unused);
  const bool brain = host.H5Tget_size(type) == 2 && exponent_bits == kBrainFloatExponentBits;
  return brain ? NumberKind::kBrainFloat : NumberKind::kFloat;
}

// Members of one type without padding, such as x, y and z, are a run of numbers.
ItemType compound_item(const Host& host, Id type) {
  ItemType run = item_type_closing(host, host.H5Tget_member_type(type, 0));
  const int members = host.H5Tget_nmembers(type);
  for (int i = 1; i < members; ++i) {
    const ItemType member = item_type_closing(host, host.H5Tget_member_type(type, i));
    if (member.kind != run.kind || member.width != run.width ||
        member.big_endian != run.big_endian) {
      return {};
    }
    run.count += member.count;
  }
  return run;
}

ItemType item_type(const Host& host, Id type) {
  const uint64_t size = host.H5Tget_size(type);
  const auto number = [&](NumberKind kind) {
    return ItemType{kind, size, 1, size > 1 && host.H5Tget_order(type) == kBigEndianOrder};
  };
  ItemType item;
  switch (host.H5Tget_class(type)) {
    case TypeClass::kInteger:
      return number(host.H5Tget_sign(type) == 0 ? NumberKind::kUnsigned : NumberKind::kSigned);
    case TypeClass::kBitfield:
      return number(NumberKind::kUnsigned);
    case TypeClass::kFloat:
      return number(float_kind(host, type));
    case TypeClass::kEnum:
    case TypeClass::kArray:
    case TypeClass::kComplex:
      item = item_type_closing(host, host.H5Tget_super(type));
      item.count = item.width == 0 ? 0 : size / item.width;
      break;
    case TypeClass::kCompound:
      item = compound_item(host, type);
      break;
    default:
      break;
  }
  return item.width * item.count == size ? item : ItemType{.count = size};
}

}  // namespace

ChunkLayout chunk_layout(const Host& host, Id creation_list, Id type) {
  std::array<uint64_t, kMaxRank> lengths{};
  const int rank = host.H5Pget_chunk(creation_list, kMaxRank, lengths.data());
  if (rank <= 0 || rank > kMaxRank) return {};
  const std::span<const uint64_t> shape(lengths.data(), rank);
  uint64_t size = host.H5Tget_size(type);
  for (const uint64_t length : shape) size *= length;
  return {bindings::layout_of(item_type(host, type), shape), size};
}

}  // namespace hufflane::hdf5
