// Unix pack is a single bit stream, so all but counting runs on one thread.
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "engine/pack/pack_decoder.h"
#include "engine/pack/pack_encoder.h"
#include "io/pipeline/range_window.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

constexpr size_t kPackPiece = size_t{128} << 10;
static_assert(engine::PackEncoder::room_for(kPackPiece) <= engine::kBlockSize);

void require_packable(uint64_t size, std::string_view name) {
  if (size <= engine::kMaxPackContent) return;
  throw Failure(
      HFL_ERROR_LIMIT,
      about(name, "is too large for the pack format, whose limit is 4 GiB less one byte"));
}

// The header needs the counts, so a pipe goes into a nameless file first.
Descriptor spool(InputFile& input, CoderPool& pool) {
  const char* const chosen = secure_getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string path = join_path(folder, "hufflane-XXXXXX");
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (!file.valid()) fail_with_errno(folder, "create a temporary file");
  unlink(path.c_str());

  const CoderPool::Lease coders(pool);
  const MutableBytes buffer = BlockBuffers(*coders).content;
  uint64_t total = 0;
  while (const size_t size = input.read(total, buffer)) {
    total += size;
    require_packable(total, input.name());
    file.write(buffer.first(size), folder);
  }
  return file;
}

uint64_t pack_seekable(InputFile& input, const Transfer& transfer) {
  require_packable(*input.size(), input.name());
  engine::PackEncoder encoder;
  require_ok(encoder.start(count_file(input, transfer.pool).counts), input.name());

  const CoderPool::Lease coders(transfer.pool);
  const BlockBuffers buffers(*coders);
  uint64_t consumed = 0;
  size_t size = 0;
  do {
    size = input.read(consumed, buffers.content.first(kPackPiece));
    consumed += size;
    size_t written = 0;
    const hfl_status status =
        size == 0 ? encoder.finish(buffers.coded, written)
                  : encoder.encode(buffers.content.first(size), buffers.coded, written);
    if (status != HFL_OK) refuse(input.name(), "changed between counting and packing");
    transfer.output.write(buffers.coded.first(written));
    transfer.progress(consumed);
  } while (size != 0);
  return consumed;
}

// Decodes joined pack files, which zeros may follow.
class Unpacker {
 public:
  Unpacker(const Transfer& transfer, const std::optional<FileRange>& range)
      : transfer_(transfer), coders_(transfer.pool), buffers_(*coders_), window_(range) {}

  void run() {
    while (!window_.complete() && has_input()) {
      if (members_ != 0 && pending_[0] == 0) {
        skip_padding();
      } else {
        unpack_member();
      }
    }
    require_ok(window_.finish(), name());
  }

  [[nodiscard]] uint64_t consumed() const { return read_ - pending_.size(); }
  [[nodiscard]] uint64_t members() const { return members_; }

 private:
  [[nodiscard]] const std::string& name() const { return transfer_.input.name(); }

  bool has_input() {
    if (pending_.empty()) {
      pending_ =
          buffers_.coded.first(transfer_.input.read_some(read_, buffers_.coded.first(kPackPiece)));
      read_ += pending_.size();
    }
    return !pending_.empty();
  }

  void skip_padding() {
    for (; has_input(); pending_ = {}) {
      const bool zeros = std::count(pending_.begin(), pending_.end(), 0) == std::ssize(pending_);
      require_ok(zeros ? HFL_OK : HFL_ERROR_TRAILING_DATA, name());
    }
  }

  void unpack_member() {
    decoder_.reset();
    while (!decoder_.done() && !window_.complete()) {
      const bool more = has_input();
      const engine::PackProgress step = decoder_.decode(pending_, buffers_.content);
      const bool trailing = step.status == HFL_ERROR_FORMAT && members_ != 0;
      require_ok(trailing ? HFL_ERROR_TRAILING_DATA : step.status, name());
      if (!more && step.written == 0 && !decoder_.done()) require_ok(HFL_ERROR_TRUNCATED, name());
      pending_ = pending_.subspan(step.consumed);
      const RangeWindow::Overlap wanted = window_.pass(step.written);
      transfer_.output.write(buffers_.content.subspan(wanted.skip, wanted.size));
      transfer_.progress(consumed());
    }
    ++members_;
  }

  const Transfer& transfer_;
  CoderPool::Lease coders_;
  BlockBuffers buffers_;
  RangeWindow window_;
  engine::PackDecoder decoder_;
  Bytes pending_;
  uint64_t read_ = 0;
  uint64_t members_ = 0;
};

}  // namespace

uint64_t compress_pack(const Transfer& transfer) {
  if (transfer.input.size()) return pack_seekable(transfer.input, transfer);
  InputFile copy(spool(transfer.input, transfer.pool), transfer.input.name(), Origin::kNamed);
  return pack_seekable(copy, transfer);
}

uint64_t decompress_pack(const Transfer& transfer, const std::optional<FileRange>& range) {
  Unpacker unpacker(transfer, range);
  unpacker.run();
  return unpacker.consumed();
}

// Only decoding shows where a pack file ends, and whether another follows.
FileListing list_pack(InputFile& input, CoderPool& pool) {
  Sink content;
  const Transfer transfer{input, content, pool};
  Unpacker unpacker(transfer, std::nullopt);
  unpacker.run();
  FileListing listing;
  listing.format = FileFormat::kPack;
  listing.compressed_size = unpacker.consumed();
  listing.content_size = content.written();
  listing.frames = listing.blocks = unpacker.members();
  if (content.written() != 0) listing.models.push_back({"bytes", content.written()});
  return listing;
}

}  // namespace hufflane::io
