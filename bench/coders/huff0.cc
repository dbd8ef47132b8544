// huff0, the Huffman coder inside zstd, called as zstd calls it for its literals: four streams,
// 128 KiB blocks, codes of up to 11 bits, and the BMI2 assembly loops.
#include <algorithm>

#include "bench/coders/coder.h"
#include "bench/support/require.h"

#ifdef HUFFLANE_HAVE_ZSTD
#include <zstd.h>
#endif

// zstd installs no header for these functions. They took this form in 1.5.4.
#if defined(HUFFLANE_HAVE_ZSTD) && ZSTD_VERSION_NUMBER >= 10504
extern "C" {
size_t HUF_compress4X_repeat(void* out, size_t capacity, const void* in, size_t size,
                             unsigned max_symbol, unsigned table_log, void* work, size_t work_size,
                             size_t* previous_table, int* repeat, int flags);
size_t HUF_decompress4X_hufOnly_wksp(uint32_t* table, void* out, size_t size, const void* in,
                                     size_t coded_size, void* work, size_t work_size, int flags);
size_t HUF_compressBound(size_t size);
unsigned HUF_isError(size_t result);
}

namespace hufflane::bench {
namespace {

// huff0 leaves block sizes, incompressible blocks and constant blocks to its caller. Here a block's
// coded size stands before it: its full size means stored, and 1 means constant.
class Huff0 final : public Coder {
 public:
  size_t bound(size_t size) override {
    return HUF_compressBound(std::min(size, kBlock)) * divide_up(size, kBlock) + framing(size);
  }

  [[nodiscard]] size_t framing(size_t size) const override {
    return kHeader * divide_up(size, kBlock);
  }

  size_t encode(Bytes content, MutableBytes out) override {
    size_t written = 0;
    for (size_t start = 0; start < content.size(); start += kBlock) {
      const size_t size = encode_block(block_at(content, start), out.subspan(written + kHeader));
      store_le(&out[written], static_cast<uint32_t>(size));
      written += kHeader + size;
    }
    return written;
  }

  void decode(Bytes coded, MutableBytes content) override {
    for (size_t start = 0; start < content.size(); start += kBlock) {
      const size_t size = load_le<uint32_t>(coded.data());
      decode_block(coded.subspan(kHeader, size), block_at(content, start));
      coded = coded.subspan(kHeader + size);
    }
  }

 private:
  static constexpr size_t kBlock = size_t{128} << 10;
  static constexpr size_t kHeader = sizeof(uint32_t);
  static constexpr unsigned kTableLog = 11;
  static constexpr uint32_t kDecodeTableLog = 12;

  template <class Span>
  static Span block_at(Span content, size_t start) {
    return content.subspan(start, std::min(kBlock, content.size() - start));
  }

  static int bmi2_flag() {
#ifdef __x86_64__
    return __builtin_cpu_supports("bmi2") ? 1 : 0;
#else
    return 0;
#endif
  }

  size_t encode_block(Bytes block, MutableBytes out) {
    const size_t size =
        HUF_compress4X_repeat(out.data(), out.size(), block.data(), block.size(), 255, kTableLog,
                              work_.data(), sizeof work_, nullptr, nullptr, flags_);
    require(HUF_isError(size) == 0, "huff0 cannot encode");
    if (size != 0) return size;
    copy_bytes(block, out.data());
    return block.size();
  }

  void decode_block(Bytes coded, MutableBytes block) {
    if (coded.size() == block.size()) {
      copy_bytes(coded, block.data());
    } else if (coded.size() == 1) {
      std::fill(block.begin(), block.end(), coded[0]);
    } else {
      const size_t size =
          HUF_decompress4X_hufOnly_wksp(table_.data(), block.data(), block.size(), coded.data(),
                                        coded.size(), work_.data(), sizeof work_, flags_);
      require(size == block.size(), "huff0 cannot decode");
    }
  }

  int flags_ = bmi2_flag();
  std::array<uint64_t, 2048> work_{};
  // The first entry states the table's capacity, in its lowest and highest byte.
  std::array<uint32_t, 1 + (1 << kDecodeTableLog)> table_{kDecodeTableLog * 0x01000001};
};

}  // namespace

std::unique_ptr<Coder> make_huff0() { return std::make_unique<Huff0>(); }

}  // namespace hufflane::bench
#else
std::unique_ptr<hufflane::bench::Coder> hufflane::bench::make_huff0() { return nullptr; }
#endif
