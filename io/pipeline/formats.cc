#include <algorithm>

#include "engine/frame/headers.h"
#include "engine/pack/pack_header.h"
#include "io/pipeline/sector_reader.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

using std::string_view_literals::operator""sv;

struct ForeignFormat {
  std::string_view magic;
  std::string_view description;
};

constexpr std::array<ForeignFormat, 9> kForeignFormats = {{
    {"\x1F\x8B"sv, "a gzip file"},
    {"\x28\xB5\x2F\xFD"sv, "a zstd file"},
    {"\xFD\x37\x7A\x58\x5A\x00"sv, "an xz file"},
    {"\x04\x22\x4D\x18"sv, "an lz4 file"},
    {"BZh"sv, "a bzip2 file"},
    {"PK\x03\x04"sv, "a zip archive"},
    {"7z\xBC\xAF\x27\x1C"sv, "a 7-Zip archive"},
    {"\x1F\x1F"sv, "a pack file of the older kind (magic 1f 1f)"},
    {"\x1F\x9D"sv, "a compress (.Z) file"},
}};

}  // namespace

FileFormat recognise_format(InputFile& input, bool recovering) {
  Bytes front;
  try {
    front = input.front();
  } catch (const Failure& failure) {
    if (recovering && input.size() && means_bad_sector(failure)) return FileFormat::kHufflane;
    throw;
  }
  if (front.empty()) {
    throw Failure(HFL_ERROR_TRUNCATED,
                  about(input.name(), "is empty, which no compressed file is"));
  }
  const std::string text(front.begin(), front.end());
  const std::string pack_magic(engine::kPackMagic.begin(), engine::kPackMagic.end());
  if (text.starts_with(pack_magic)) {
    if (!recovering) return FileFormat::kPack;
    throw Failure(HFL_ERROR_FORMAT,
                  about(input.name(), "is a pack file, which has no checksums to recover by"));
  }
  for (const auto& [magic, description] : kForeignFormats) {
    if (!text.starts_with(magic)) continue;
    const std::string cause = std::string("is ").append(description).append(", not hufflane data");
    throw Failure(HFL_ERROR_FORMAT, about(input.name(), cause));
  }
  engine::FrameHeader header;
  const hfl_status status = engine::read_frame_header(front, header);
  if ((status == HFL_ERROR_FORMAT || status == HFL_ERROR_VERSION) && !recovering) {
    require_ok(status, input.name());
  }
  return FileFormat::kHufflane;
}

bool starts_with_frame(InputFile& input) {
  const Bytes front = input.front();
  return front.size() >= engine::kMagic.size() &&
         std::equal(engine::kMagic.begin(), engine::kMagic.end(), front.begin());
}

}  // namespace hufflane::io
