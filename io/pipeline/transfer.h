// What can be done to one open input. Each throws a Failure, and those that return a number
// return how far they read.
#pragma once

#include <hufflane/files.hpp>

#include "engine/base/settings.h"
#include "engine/code/global_code.h"
#include "io/files/input_file.h"
#include "io/files/sink.h"
#include "io/pipeline/coder_pool.h"

namespace hufflane::io {

struct Transfer {
  InputFile& input;
  Sink& output;
  CoderPool& pool;
  // Told the bytes read so far, after each write.
  std::function<void(uint64_t)> progress = [](uint64_t) {};
};

// Names a foreign format in its failure.
FileFormat recognise_format(InputFile& input);

// One reduction over the whole input: in parallel if it can seek, and otherwise using it up.
engine::GlobalCounts count_file(InputFile& input, CoderPool& pool);

// Writes the bytes that hfl_compress would.
uint64_t compress_frame(const Transfer& transfer, engine::Settings settings);
uint64_t decompress_frames(const Transfer& transfer, const engine::SharedTable* table,
                           const std::optional<FileRange>& range);
FileListing list_frames(InputFile& input);

uint64_t compress_pack(const Transfer& transfer);
uint64_t decompress_pack(const Transfer& transfer, const std::optional<FileRange>& range);
FileListing list_pack(InputFile& input, CoderPool& pool);

}  // namespace hufflane::io
