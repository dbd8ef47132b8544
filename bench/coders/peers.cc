// The peers that have a public interface. Each takes a whole buffer in one call.
#include <algorithm>

#include "bench/coders/coder.h"
#include "bench/support/require.h"

#ifdef HUFFLANE_HAVE_BLOSC
#include <blosc.h>
#endif
#ifdef HUFFLANE_HAVE_HTSCODECS
// This header of htscodecs 1.3 does not declare its linkage.
extern "C" {
#include <htscodecs/htscodecs.h>
}
#include <htscodecs/rANS_static4x16.h>
#endif
#ifdef HUFFLANE_HAVE_LZ4
#include <lz4.h>
#endif
#ifdef HUFFLANE_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif
#ifdef HUFFLANE_HAVE_ZSTD
#include <zstd.h>
#endif

namespace hufflane::bench {
namespace {

class Memcpy final : public Coder {
 public:
  size_t bound(size_t size) override { return size; }

  size_t encode(Bytes content, MutableBytes out) override {
    copy_bytes(content, out.data());
    return content.size();
  }

  void decode(Bytes coded, MutableBytes content) override { copy_bytes(coded, content.data()); }
};

// zlib and htscodecs count in `unsigned`, and lz4 in `int`.
[[maybe_unused]] unsigned narrow(size_t size) {
  require(size < size_t{1} << 31, "this peer takes under 2 GiB a call");
  return static_cast<unsigned>(size);
}

#ifdef HUFFLANE_HAVE_BLOSC
// The byte shuffle, told the width, on one thread and with Blosc's own choice of block size.
class Blosc final : public Coder {
 public:
  Blosc(const char* codec, int level) : codec_(codec), level_(level) {}

  void activate(const ArrayLayout& layout) override { width_ = layout.width(); }

  size_t bound(size_t size) override { return size + BLOSC_MAX_OVERHEAD; }

  size_t encode(Bytes content, MutableBytes out) override {
    const int size = blosc_compress_ctx(level_, BLOSC_SHUFFLE, width_, content.size(),
                                        content.data(), out.data(), out.size(), codec_, 0, 1);
    require(size > 0, "Blosc cannot encode");
    return static_cast<size_t>(size);
  }

  void decode(Bytes coded, MutableBytes content) override {
    const int size = blosc_decompress_ctx(coded.data(), content.data(), content.size(), 1);
    require(static_cast<size_t>(size) == content.size(), "Blosc cannot decode");
  }

 private:
  const char* codec_;
  int level_;
  size_t width_ = 1;
};
#endif

#ifdef HUFFLANE_HAVE_HTSCODECS
// The 32-way form, which is the one with AVX2 and AVX-512 kernels.
class Rans final : public Coder {
 public:
  explicit Rans(int order) : order_(order | RANS_ORDER_X32) {}

  size_t bound(size_t size) override { return rans_compress_bound_4x16(narrow(size), order_); }

  size_t encode(Bytes content, MutableBytes out) override {
    unsigned size = narrow(out.size());
    require(rans_compress_to_4x16(const_cast<uint8_t*>(content.data()), narrow(content.size()),
                                  out.data(), &size, order_) != nullptr,
            "rANS cannot encode");
    return size;
  }

  void decode(Bytes coded, MutableBytes content) override {
    unsigned size = narrow(content.size());
    require(rans_uncompress_to_4x16(const_cast<uint8_t*>(coded.data()), narrow(coded.size()),
                                    content.data(), &size) != nullptr,
            "rANS cannot decode");
  }

 private:
  int order_;
};
#endif

#ifdef HUFFLANE_HAVE_LZ4
// One bare block at the default speed, so without a frame or a checksum.
class Lz4 final : public Coder {
 public:
  size_t bound(size_t size) override { return static_cast<size_t>(LZ4_compressBound(count(size))); }

  size_t encode(Bytes content, MutableBytes out) override {
    const int size = LZ4_compress_default(reinterpret_cast<const char*>(content.data()),
                                          reinterpret_cast<char*>(out.data()),
                                          count(content.size()), count(out.size()));
    require(size > 0, "lz4 cannot encode");
    return static_cast<size_t>(size);
  }

  void decode(Bytes coded, MutableBytes content) override {
    const int size = LZ4_decompress_safe(reinterpret_cast<const char*>(coded.data()),
                                         reinterpret_cast<char*>(content.data()),
                                         count(coded.size()), count(content.size()));
    require(size == count(content.size()), "lz4 cannot decode");
  }

 private:
  static int count(size_t size) { return static_cast<int>(narrow(size)); }
};
#endif

#ifdef HUFFLANE_HAVE_ZLIB
// Raw deflate, so without a checksum, and with the largest blocks.
class ZlibHuffman final : public Coder {
 public:
  ZlibHuffman() {
    require(deflateInit2(&deflater_, 1, Z_DEFLATED, -MAX_WBITS, MAX_MEM_LEVEL, Z_HUFFMAN_ONLY) == 0,
            "zlib cannot start");
    require(inflateInit2(&inflater_, -MAX_WBITS) == 0, "zlib cannot start");
  }
  ~ZlibHuffman() override {
    deflateEnd(&deflater_);
    inflateEnd(&inflater_);
  }
  ZlibHuffman(const ZlibHuffman&) = delete;
  ZlibHuffman& operator=(const ZlibHuffman&) = delete;

  size_t bound(size_t size) override { return deflateBound(&deflater_, size); }

  size_t encode(Bytes content, MutableBytes out) override {
    deflateReset(&deflater_);
    point(deflater_, content, out);
    require(deflate(&deflater_, Z_FINISH) == Z_STREAM_END, "zlib cannot encode");
    return deflater_.total_out;
  }

  void decode(Bytes coded, MutableBytes content) override {
    inflateReset(&inflater_);
    point(inflater_, coded, content);
    require(inflate(&inflater_, Z_FINISH) == Z_STREAM_END, "zlib cannot decode");
  }

 private:
  static void point(z_stream& stream, Bytes in, MutableBytes out) {
    stream.next_in = in.data();
    stream.avail_in = narrow(in.size());
    stream.next_out = out.data();
    stream.avail_out = narrow(out.size());
  }

  z_stream deflater_{};
  z_stream inflater_{};
};
#endif

#ifdef HUFFLANE_HAVE_ZSTD
class Zstd final : public Coder {
 public:
  explicit Zstd(int level) : level_(level) { require(encoder_ && decoder_, "out of memory"); }

  size_t bound(size_t size) override { return ZSTD_compressBound(size); }

  size_t encode(Bytes content, MutableBytes out) override {
    const size_t size = ZSTD_compressCCtx(encoder_.get(), out.data(), out.size(), content.data(),
                                          content.size(), level_);
    require(ZSTD_isError(size) == 0, "zstd cannot encode");
    return size;
  }

  void decode(Bytes coded, MutableBytes content) override {
    require(ZSTD_decompressDCtx(decoder_.get(), content.data(), content.size(), coded.data(),
                                coded.size()) == content.size(),
            "zstd cannot decode");
  }

 private:
  int level_;
  std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> encoder_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> decoder_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};
#endif

}  // namespace

std::unique_ptr<Coder> make_peer(const std::string& name) {
  if (name == "memcpy") return std::make_unique<Memcpy>();
  if (name == "huff0") return make_huff0();
#ifdef HUFFLANE_HAVE_BLOSC
  if (name == "blosc-lz4") return std::make_unique<Blosc>(BLOSC_LZ4_COMPNAME, 5);
  if (name == "blosc-zstd1") return std::make_unique<Blosc>(BLOSC_ZSTD_COMPNAME, 1);
  if (name == "blosc-zstd5") return std::make_unique<Blosc>(BLOSC_ZSTD_COMPNAME, 5);
#endif
#ifdef HUFFLANE_HAVE_HTSCODECS
  if (name == "rans0") return std::make_unique<Rans>(0);
  if (name == "rans1") return std::make_unique<Rans>(1);
#endif
#ifdef HUFFLANE_HAVE_LZ4
  if (name == "lz4") return std::make_unique<Lz4>();
#endif
#ifdef HUFFLANE_HAVE_ZLIB
  if (name == "zlib") return std::make_unique<ZlibHuffman>();
#endif
#ifdef HUFFLANE_HAVE_ZSTD
  if (name == "zstd1") return std::make_unique<Zstd>(1);
  if (name == "zstd3") return std::make_unique<Zstd>(3);
#endif
  constexpr std::array kOptional = {"blosc-lz4", "blosc-zstd1", "blosc-zstd5", "lz4",  "rans0",
                                    "rans1",     "zlib",        "zstd1",       "zstd3"};
  require(std::find(kOptional.begin(), kOptional.end(), name) != kOptional.end(),
          "unknown coder " + name);
  return nullptr;
}

std::string peer_versions() {
  std::string versions;
  [[maybe_unused]] const auto add = [&versions](const char* name, const char* version) {
    versions.append(versions.empty() ? "" : ", ").append(name).append(" ").append(version);
  };
#ifdef HUFFLANE_HAVE_BLOSC
  add("Blosc", blosc_get_version_string());
#endif
#ifdef HUFFLANE_HAVE_HTSCODECS
  add("htscodecs", htscodecs_version());
#endif
#ifdef HUFFLANE_HAVE_LZ4
  add("lz4", LZ4_versionString());
#endif
#ifdef HUFFLANE_HAVE_ZLIB
  add("zlib", zlibVersion());
#endif
#ifdef HUFFLANE_HAVE_ZSTD
  add("zstd", ZSTD_versionString());
#endif
  return versions;
}

}  // namespace hufflane::bench
