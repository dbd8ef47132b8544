#include "engine/base/settings.h"

#include "engine/base/element_type.h"
#include "engine/parts/part_kinds.h"

namespace hufflane::engine {
namespace {

template <class Field>
hfl_status set_within(Field& field, int64_t value, int64_t least, int64_t most) {
  if (value < least || value > most) return HFL_ERROR_ARGUMENT;
  field = static_cast<Field>(value);
  return HFL_OK;
}

// The first hint that the first form of the planes part has no way to follow.
std::optional<hfl_option> hint_beyond_first_form(const LayoutHints& hints) {
  if ((hints.type & HFL_TYPE_BIG_ENDIAN) != 0 || hints.type == HFL_TYPE_I24) return HFL_TYPE;
  if (hints.channels != 0) return HFL_CHANNELS;
  if (hints.row != 0) return HFL_ROW;
  if (hints.record != 0) return HFL_RECORD;
  return std::nullopt;
}

}  // namespace

hfl_status Settings::set(hfl_option option, int64_t value) {
  switch (option) {
    case HFL_LEVEL:
      return set_within(level, value, kMinLevel, kMaxLevel);
    case HFL_CHECKSUM:
      return set_within(checksum, value, 0, 1);
    case HFL_MODEL:
      return set_within(model, value, HFL_MODEL_AUTO, HFL_MODEL_REPEATS);
    case HFL_TABLE_MODE:
      return set_within(table_mode, value, HFL_TABLE_ADAPTIVE, HFL_TABLE_GLOBAL);
    case HFL_TYPE:
      if (!element_type(value)) return HFL_ERROR_ARGUMENT;
      hints.type = static_cast<hfl_type>(value);
      return HFL_OK;
    case HFL_CHANNELS:
      return set_within(hints.channels, value, 0, HFL_MAX_CHANNELS);
    case HFL_ROW:
      return set_within(hints.row, value, 0, HFL_MAX_ROW);
    case HFL_RECORD:
      return set_within(hints.record, value, 0, HFL_MAX_RECORD);
    case HFL_FORMAT_VERSION:
      return set_within(format_version, value, 1, kNewestFormatVersion);
    default:
      return HFL_ERROR_ARGUMENT;
  }
}

std::optional<hfl_option> LayoutHints::first() const {
  if (type != HFL_TYPE_AUTO) return HFL_TYPE;
  return hint_beyond_first_form(*this);
}

std::optional<std::pair<hfl_option, hfl_option>> Settings::conflict() const {
  const bool global = table_mode == HFL_TABLE_GLOBAL;
  if (const std::optional<hfl_option> hint = hints.first()) {
    if (model != HFL_MODEL_AUTO && model != HFL_MODEL_PLANES) return {{*hint, HFL_MODEL}};
    if (global) return {{*hint, HFL_TABLE_MODE}};
  }
  if (global && model != HFL_MODEL_AUTO && model != HFL_MODEL_BYTES) {
    return {{HFL_TABLE_MODE, HFL_MODEL}};
  }
  const auto [type, channels, row, record] = hints;
  if (record != 0 && type != HFL_TYPE_AUTO && type != HFL_TYPE_U8 && type != HFL_TYPE_I8) {
    return {{HFL_RECORD, HFL_TYPE}};
  }
  if (record != 0 && channels > 1) return {{HFL_RECORD, HFL_CHANNELS}};
  const std::optional<hfl_option> newer = hint_beyond_first_form(hints);
  if (newer && !version_has_second_form(format_version)) return {{*newer, HFL_FORMAT_VERSION}};
  if (model == HFL_MODEL_REPEATS && !version_has(format_version, PartKind::kRepeats)) {
    return {{HFL_MODEL, HFL_FORMAT_VERSION}};
  }
  return std::nullopt;
}

}  // namespace hufflane::engine
