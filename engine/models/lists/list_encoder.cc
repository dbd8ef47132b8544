// A list is surveyed in patches, and neighbouring patches of the same form make one part. Only
// those with a common value pay for a mask, whose exact counts then decide.
#include "engine/models/lists/list_encoder.h"

#include "engine/models/lists/patch_form.h"
#include "engine/models/nibbles/nibbles_part.h"
#include "engine/models/sparse/sparse_encoder.h"

namespace hufflane::engine {
namespace {

constexpr size_t kPatchSize = 64 << 10;
// In less than this, a second part costs more than a mask can save.
constexpr size_t kLeastSparseSize = 192;

}  // namespace

bool ListEncoder::encode(Bytes content, Coding coding, PartWriter& parts, Kind kind) {
  const auto [level, context] = coding;
  if (!context.allows(PartKind::kSparse) || content.size() < kLeastSparseSize) {
    return bytes_.encode(content, level, parts);
  }
  const size_t patches = divide_up(content.size(), kPatchSize);
  const auto start_of = [&](size_t patch) { return content.size() * patch / patches; };
  const FormChoice choice{content.size(), level_of(level).spares_short_lists,
                          kind == Kind::kResiduals && context.allows(PartKind::kNibbles)};
  Buffer& room = rooms_[context.sparse_depth];
  size_t coded = 0;
  PatchForm form;
  const auto code_up_to = [&](size_t end) {
    const Bytes alike = content.subspan(coded, end - coded);
    coded = end;
    return (form.common &&
            add_sparse_part(alike, *form.common, coding, kind, *this, room, parts)) ||
           (form.nibbles && add_nibbles(alike, coding.level, room, parts)) ||
           bytes_.encode(alike, coding.level, parts);
  };
  for (size_t index = 0; index < patches; ++index) {
    const Bytes patch = content.subspan(start_of(index), start_of(index + 1) - start_of(index));
    const PatchForm next = choice.form_of(patch, form);
    if (index != 0 && next != form && !code_up_to(start_of(index))) return false;
    form = next;
  }
  return code_up_to(content.size());
}

bool ListEncoder::add_list(Bytes content, bool is_last, Coding coding, BodyWriter& body,
                           Kind kind) {
  return body.add_list(content.size(), is_last,
                       [&](PartWriter& parts) { return encode(content, coding, parts, kind); });
}

bool ListEncoder::add_nibbles(Bytes content, int level, Buffer& room, PartWriter& parts) {
  const auto add = [&](PartWriter& writer) {
    return add_coded_part(writer, PartKind::kNibbles, content.size(), [&](MutableBytes body) {
      return encode_nibbles(content, level, bytes_, room, body);
    });
  };
  if (!level_of(level).bytes.thorough) return add(parts);
  // Short segments of plain bytes can follow changes that the sample has averaged away.
  PartWriter plain = parts;
  PartWriter paired = parts;
  const bool plain_fits = bytes_.encode(content, level, plain);
  if (!add(paired) || (plain_fits && plain.size() < paired.size())) return false;
  parts = paired;
  return true;
}

}  // namespace hufflane::engine
