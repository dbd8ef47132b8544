// What can be done to one open input. Each throws a Failure, and those that return a number
// return how far they read.
#pragma once

#include <hufflane/files.hpp>

#include "engine/base/settings.h"
#include "engine/code/global_code.h"
#include "io/files/input_file.h"
#include "io/files/sink.h"
#include "io/pipeline/listing_details.h"

namespace hufflane::engine {
class BlockDriver;
}

namespace hufflane::io {

struct Transfer {
  InputFile& input;
  Sink& output;
  engine::BlockDriver& driver;
  // Told the bytes read so far, after each write, by one thread at a time.
  std::function<void(uint64_t)> progress = [](uint64_t) {};
};

// Names a foreign format in its failure. To recover, a ruined frame header is no failure.
FileFormat recognise_format(InputFile& input, bool recovering);
bool starts_with_frame(InputFile& input);

// One reduction over the whole input: in parallel if it can seek, and otherwise using it up.
engine::GlobalCounts count_file(InputFile& input, engine::BlockDriver& driver);

// Writes the bytes that hfl_compress would.
uint64_t compress_frame(const Transfer& transfer, engine::Settings settings);
uint64_t decompress_frames(const Transfer& transfer, const engine::SharedTable* table,
                           const std::optional<FileRange>& range);
// After a failure, `listing` covers what is there in full before the fault.
void list_frames(InputFile& input, const engine::SharedTable* table, FileListing& listing,
                 ListingDetails& details);

enum class SalvageMode {
  kTest,    // writes nothing for a loss, and gives up on a pipe that falls silent after one
  kRecover  // writes zeros for it, reads past bad sectors, and reports unchecked content
};
struct Salvaged {
  uint64_t bytes_read = 0;
  // What kRecover has written, in bytes. All are 0 if no block could be decoded.
  uint64_t verified = 0;
  uint64_t unverified = 0;
  uint64_t zeros = 0;
  bool end_is_lost = false;  // the input ends in damage
};
// Decodes all that verifies, and tells `damaged` of the rest, in order.
Salvaged salvage_frames(const Transfer& transfer, const engine::SharedTable* table,
                        SalvageMode mode, const FileDamageCallback& damaged);

uint64_t compress_pack(const Transfer& transfer);
uint64_t decompress_pack(const Transfer& transfer, const std::optional<FileRange>& range);
void list_pack(InputFile& input, engine::BlockDriver& driver, FileListing& listing);

}  // namespace hufflane::io
