// Unix pack is a single bit stream, so all but counting runs on one thread.
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "engine/pack/pack_decoder.h"
#include "engine/pack/pack_encoder.h"
#include "engine/parallel/block_driver.h"
#include "io/pipeline/fault_place.h"
#include "io/pipeline/range_window.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

constexpr size_t kPackPiece = size_t{128} << 10;
static_assert(engine::PackEncoder::room_for(kPackPiece) <= engine::kBlockSize);

// A block's two buffers, on loan.
struct PackBuffers {
  explicit PackBuffers(engine::BlockDriver& driver)
      : lease(driver.buffers()),
        content(lease->result.take(engine::kBlockSize)),
        coded(lease->source.take(engine::kBlockSize)) {}

  engine::Pool<engine::BlockBuffers>::Lease lease;
  MutableBytes content;
  MutableBytes coded;
};

void require_packable(uint64_t size, std::string_view name) {
  if (size <= engine::kMaxPackContent) return;
  throw Failure(
      HFL_ERROR_LIMIT,
      about(name, "is too large for the pack format, whose limit is 4 GiB less one byte"));
}

// The header needs the counts, so a pipe goes into a nameless file first.
Descriptor spool(InputFile& input, engine::BlockDriver& driver) {
  const char* const chosen = secure_getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string path = join_path(folder, "hufflane-XXXXXX");
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (!file.valid()) fail_with_errno(folder, "create a temporary file");
  unlink(path.c_str());

  const PackBuffers buffers(driver);
  const MutableBytes buffer = buffers.content;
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
  require_ok(encoder.start(count_file(input, transfer.driver).counts), input.name());

  const PackBuffers buffers(transfer.driver);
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
      : transfer_(transfer), buffers_(transfer.driver), window_(range) {}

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

  void require_intact(hfl_status status) const {
    require_ok(status, name(), {consumed(), decoded_, std::nullopt});
  }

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
      require_intact(zeros ? HFL_OK : HFL_ERROR_TRAILING_DATA);
    }
  }

  void unpack_member() {
    decoder_.reset();
    while (!decoder_.done() && !window_.complete()) {
      const bool more = has_input();
      const engine::PackProgress step = decoder_.decode(pending_, buffers_.content);
      const bool trailing = step.status == HFL_ERROR_FORMAT && members_ != 0;
      require_intact(trailing ? HFL_ERROR_TRAILING_DATA : step.status);
      if (!more && step.written == 0 && !decoder_.done()) require_intact(HFL_ERROR_TRUNCATED);
      pending_ = pending_.subspan(step.consumed);
      decoded_ += step.written;
      const RangeWindow::Overlap wanted = window_.pass(step.written);
      transfer_.output.write(buffers_.content.subspan(wanted.skip, wanted.size));
      transfer_.progress(consumed());
    }
    ++members_;
  }

  const Transfer& transfer_;
  PackBuffers buffers_;
  RangeWindow window_;
  engine::PackDecoder decoder_;
  Bytes pending_;
  uint64_t read_ = 0;
  uint64_t decoded_ = 0;
  uint64_t members_ = 0;
};

}  // namespace

uint64_t compress_pack(const Transfer& transfer) {
  if (transfer.input.size()) return pack_seekable(transfer.input, transfer);
  InputFile copy(spool(transfer.input, transfer.driver), transfer.input.name(), Origin::kNamed);
  return pack_seekable(copy, transfer);
}

uint64_t decompress_pack(const Transfer& transfer, const std::optional<FileRange>& range) {
  Unpacker unpacker(transfer, range);
  unpacker.run();
  return unpacker.consumed();
}

// Only decoding shows where a pack file ends, and whether another follows.
void list_pack(InputFile& input, engine::BlockDriver& driver, FileListing& listing) {
  CountingSink content;
  Transfer transfer{input, content, driver};
  Unpacker unpacker(transfer, std::nullopt);
  listing.format = FileFormat::kPack;
  transfer.progress = [&](uint64_t consumed) {
    listing.compressed_size = consumed;
    listing.content_size = content.written();
    listing.frames = listing.blocks = unpacker.members() + 1;
    if (content.written() != 0) listing.models = {{"bytes", content.written()}};
  };
  unpacker.run();
  listing.compressed_size = unpacker.consumed();
}

}  // namespace hufflane::io
