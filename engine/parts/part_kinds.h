// The one table of the kinds of part, and the rules of their nesting (docs/format.md, "Parts").
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace hufflane::engine {

enum class PartKind : uint8_t {
  kStored,
  kConstant,
  kBytes,
  kPlanes,
  kContext,
  kPairs,
  kShared,
  kSparse,
  kRecords,
  kNibbles,
  kRepeats,
  kScaled,
  kDictionary
};

// Where a list of parts stands.
enum ListPlace : uint8_t {
  kInBlock = 1,     // a block's payload
  kInColumn = 2,    // a column of a records part
  kInInner = 4,     // an inner list: a mask, a sparse part's others, a plane of the second form, a
                    // list of a repeats part
  kInPlain = 8,     // a plane of the first form, or a nibbles part's highs
  kInNumbers = 16,  // a number list: a scaled part's integers or exceptions, a dictionary's indices
  kInEntries = 32,  // a dictionary's entries
};
inline constexpr uint8_t kAnywhere = UINT8_MAX;
inline constexpr uint8_t kAnywhereButPlain = kAnywhere & ~kInPlain;

// How many sparse parts may lie one inside the other. Three get a mask down to a bit for 512 bytes.
inline constexpr uint8_t kMaxSparseDepth = 3;

struct PartRule {
  const char* name;  // as listings show it
  uint8_t first_version;
  uint8_t places;  // where it may stand: a set of ListPlace
  uint8_t most_sparse_around = kMaxSparseDepth;
};

// Indexed by PartKind.
inline constexpr auto kPartRules = std::to_array<PartRule>({
    {"stored", 1, kAnywhere},
    {"constant", 1, kAnywhere},
    {"bytes", 1, kAnywhere},
    {"planes", 1, kInBlock | kInColumn | kInNumbers | kInEntries},
    {"context", 1, kInBlock},
    {"pairs", 1, kInBlock},
    {"shared", 1, kInBlock},
    {"sparse", 2, kAnywhereButPlain, kMaxSparseDepth - 1},
    {"records", 2, kInBlock | kInNumbers | kInEntries},
    {"nibbles", 2, kAnywhereButPlain, kMaxSparseDepth - 1},
    {"repeats", 3, kInBlock},
    {"scaled", 3, kInBlock | kInEntries},
    {"dictionary", 3, kInBlock},
});

constexpr const PartRule& rule_of(PartKind kind) { return kPartRules[static_cast<size_t>(kind)]; }

constexpr bool version_has(int format_version, PartKind kind) {
  return format_version >= rule_of(kind).first_version;
}

// The second form of the planes part came with the sparse part, whose masks it shares.
constexpr bool version_has_second_form(int format_version) {
  return version_has(format_version, PartKind::kSparse);
}

// All that decides which parts a list may hold. Encoders and the decoder pass it down alike.
struct PartContext {
  uint8_t version;
  ListPlace place = kInBlock;
  uint8_t depth = 0;         // the parts around
  uint8_t sparse_depth = 0;  // those of them that are sparse parts

  [[nodiscard]] constexpr bool allows(PartKind kind) const {
    const PartRule& rule = rule_of(kind);
    return version_has(version, kind) && (rule.places & place) != 0 &&
           sparse_depth <= rule.most_sparse_around;
  }

  // For the lists of a part that stands here.
  [[nodiscard]] constexpr PartContext inside(ListPlace inner) const {
    return {version, inner, static_cast<uint8_t>(depth + 1), sparse_depth};
  }
  [[nodiscard]] constexpr PartContext inside_sparse() const {
    PartContext inner = inside(kInInner);
    ++inner.sparse_depth;
    return inner;
  }
};

}  // namespace hufflane::engine
