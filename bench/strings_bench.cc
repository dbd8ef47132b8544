// Short strings with a prepared table: hufflane's frameless calls beside huff0's single stream.
#include <hufflane/hufflane.hpp>

#include <algorithm>
#include <cstdio>
#include <random>

#include "bench/support/harness.h"
#include "bench/support/inputs.h"
#include "simd/histogram/histogram.h"

#ifdef HUFFLANE_HAVE_ZSTD
#include <zstd.h>
#endif

// zstd installs no header for these functions. They took this form in 1.5.4.
#if defined(HUFFLANE_HAVE_ZSTD) && ZSTD_VERSION_NUMBER >= 10504
#define HUFFLANE_HAVE_HUFF0
extern "C" {
size_t HUF_buildCTable_wksp(size_t* code, const unsigned* counts, unsigned max_symbol,
                            unsigned max_bits, void* work, size_t work_size);
size_t HUF_writeCTable_wksp(void* out, size_t capacity, const size_t* code, unsigned max_symbol,
                            unsigned bits, void* work, size_t work_size);
size_t HUF_readDTableX1_wksp(uint32_t* table, const void* in, size_t size, void* work,
                             size_t work_size, int flags);
size_t HUF_readDTableX2_wksp(uint32_t* table, const void* in, size_t size, void* work,
                             size_t work_size, int flags);
size_t HUF_compress1X_usingCTable(void* out, size_t capacity, const void* in, size_t size,
                                  const size_t* code, int flags);
size_t HUF_decompress1X_usingDTable(void* out, size_t size, const void* in, size_t coded_size,
                                    const uint32_t* table, int flags);
unsigned HUF_isError(size_t result);
}
#endif

namespace hufflane::bench {
namespace {

// Strings end to end: string i runs from offsets[i] to offsets[i + 1].
struct Strings {
  std::vector<uint8_t> bytes;
  std::vector<size_t> offsets;

  [[nodiscard]] size_t count() const { return offsets.size() - 1; }
  [[nodiscard]] const uint8_t* data(size_t i) const { return bytes.data() + offsets[i]; }
  [[nodiscard]] size_t size(size_t i) const { return offsets[i + 1] - offsets[i]; }
};

// Enough that the processor cannot learn the branches by heart.
constexpr size_t kMostBytes = size_t{2} << 20;

// `length` is "N", or "N-M" for a seeded uniform mix.
Strings cut_strings(const Input& input, const std::string& length) {
  const std::vector<std::string> bounds = split(length, '-');
  require(!bounds.empty(), "a length is N or N-M");
  const size_t shortest = std::stoul(bounds.front());
  const size_t longest = std::stoul(bounds.back());
  require(shortest > 0 && shortest <= longest, "a length is N or N-M, from 1 up");
  const size_t total = std::min(input.bytes.size(), kMostBytes);
  Strings strings{{input.bytes.data(), input.bytes.data() + total}, {0}};
  std::mt19937 random(1);
  while (strings.offsets.back() < total) {
    const size_t size = shortest + random() % (longest - shortest + 1);
    strings.offsets.push_back(std::min(total, strings.offsets.back() + size));
  }
  return strings;
}

// kSingle offers each call all the room that is left; kTight only what the string needs.
enum class Calls { kSingle, kTight, kBatch };

template <Calls kCalls>
class SharedTableCoder {
 public:
  explicit SharedTableCoder(Bytes samples) : table_(Table::train(samples).value()) {}

  static bool usable() { return true; }

  bool encode(const Strings& plain, Strings& coded) const {
    return convert<hfl_table_encode, hfl_table_encode_batch>(
        plain, coded, [&plain](size_t i) { return plain.size(i) + 1; });
  }

  bool decode(const Strings& coded, const Strings& plain, Strings& restored) const {
    return convert<hfl_table_decode, hfl_table_decode_batch>(
        coded, restored, [&plain](size_t i) { return plain.size(i); });
  }

 private:
  template <auto kSingleCall, auto kBatchCall, class TightRoom>
  bool convert(const Strings& from, Strings& to, const TightRoom& tight_room) const {
    if (kCalls == Calls::kBatch) {
      return kBatchCall(table_.get(), from.bytes.data(), from.bytes.size(), from.offsets.data(),
                        from.count(), to.bytes.data(), to.bytes.size(),
                        to.offsets.data()) == HFL_OK;
    }
    for (size_t i = 0, at = 0; i < from.count(); ++i) {
      const size_t room = kCalls == Calls::kTight ? tight_room(i) : to.bytes.size() - at;
      size_t written = 0;
      if (kSingleCall(table_.get(), from.data(i), from.size(i), &to.bytes[at], room, &written) !=
          HFL_OK) {
        return false;
      }
      to.offsets[i + 1] = at += written;
    }
    return true;
  }

  Table table_;
};

#ifdef HUFFLANE_HAVE_HUFF0
// huff0 has every advantage: codes only for the bytes that occur, ample room, and each string's
// size given to its decoder. `kReadTable` picks its decoder of one symbol a step, or of two.
template <auto kReadTable>
class Huff0Coder {
 public:
  explicit Huff0Coder(Bytes samples) {
    Histogram counts;
    simd::count_bytes(samples, counts);
    if (std::count(counts.begin(), counts.end(), 0) > 254) return;
    const unsigned last = *std::max_element(samples.begin(), samples.end());
    std::array<uint64_t, 2048> work{};
    std::array<uint8_t, 512> header{};
    const size_t bits =
        HUF_buildCTable_wksp(code_.data(), counts.data(), last, 11, work.data(), sizeof work);
    if (HUF_isError(bits) != 0) return;
    const size_t size = HUF_writeCTable_wksp(header.data(), header.size(), code_.data(), last,
                                             static_cast<unsigned>(bits), work.data(), sizeof work);
    usable_ = HUF_isError(size) == 0 && kReadTable(table_.data(), header.data(), size, work.data(),
                                                   sizeof work, flags_) == size;
  }

  // huff0 has no table for a single byte value, or for 256 equally common ones.
  [[nodiscard]] bool usable() const { return usable_; }

  // A string that does not shrink is copied, and known by its size.
  bool encode(const Strings& plain, Strings& coded) const {
    for (size_t i = 0, at = 0; i < plain.count(); ++i) {
      size_t size = HUF_compress1X_usingCTable(&coded.bytes[at], coded.bytes.size() - at,
                                               plain.data(i), plain.size(i), code_.data(), flags_);
      if (size == 0 || size >= plain.size(i)) {
        size = plain.size(i);
        std::memcpy(&coded.bytes[at], plain.data(i), size);
      }
      coded.offsets[i + 1] = at += size;
    }
    return true;
  }

  bool decode(const Strings& coded, const Strings& plain, Strings& restored) const {
    for (size_t i = 0, at = 0; i < coded.count(); ++i) {
      const size_t size = plain.size(i);
      if (coded.size(i) == size) {
        std::memcpy(&restored.bytes[at], coded.data(i), size);
      } else if (HUF_decompress1X_usingDTable(&restored.bytes[at], size, coded.data(i),
                                              coded.size(i), table_.data(), flags_) != size) {
        return false;
      }
      restored.offsets[i + 1] = at += size;
    }
    return true;
  }

 private:
#ifdef __x86_64__
  int flags_ = __builtin_cpu_supports("bmi2") ? 1 : 0;
#else
  int flags_ = 0;
#endif
  bool usable_ = false;
  std::array<size_t, 257> code_{};
  // The first entry states the table's capacity, in its lowest and highest byte.
  std::array<uint32_t, 1 + (1 << 12)> table_{12 * 0x01000001};
};
#endif

template <class Coder>
void time_strings(benchmark::State& state, const Coder& coder, const Strings& plain, bool encode) {
  const size_t size = plain.bytes.size();
  const std::vector<size_t> zeros(plain.offsets.size());
  Strings coded{std::vector<uint8_t>(2 * size + 64), zeros};
  Strings restored{std::vector<uint8_t>(size), zeros};
  bool worked = encode || coder.encode(plain, coded);
  while (state.KeepRunning()) {
    worked &= encode ? coder.encode(plain, coded) : coder.decode(coded, plain, restored);
  }
  if (encode) worked &= coder.decode(coded, plain, restored);
  require(worked && restored.bytes == plain.bytes && restored.offsets == plain.offsets,
          "the strings did not come back");
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(size));
  state.counters["ratio"] = static_cast<double>(coded.offsets.back()) / static_cast<double>(size);
}

template <class Coder>
void add_coder(const std::string& name, const std::string& length, const std::string& file,
               const std::shared_ptr<const Strings>& plain) {
  const auto coder = std::make_shared<const Coder>(plain->bytes);
  if (!coder->usable()) return;
  for (const bool encode : {true, false}) {
    add_benchmark({"strings", name, encode ? "encode" : "decode", length, file},
                  [=](benchmark::State& state) { time_strings(state, *coder, *plain, encode); });
  }
}

void add_string_benchmarks(Arguments& arguments) {
  const std::vector<std::string> lengths = take_list(arguments, "lengths", "16,64,256,16-256");
  for (const Input& input : load_inputs(arguments)) {
    for (const std::string& length : lengths) {
      const auto plain = std::make_shared<const Strings>(cut_strings(input, length));
      add_coder<SharedTableCoder<Calls::kSingle>>("hufflane", length, input.name, plain);
      add_coder<SharedTableCoder<Calls::kTight>>("hufflane-tight", length, input.name, plain);
      add_coder<SharedTableCoder<Calls::kBatch>>("hufflane-batch", length, input.name, plain);
#ifdef HUFFLANE_HAVE_HUFF0
      add_coder<Huff0Coder<HUF_readDTableX1_wksp>>("huff0-x1", length, input.name, plain);
      add_coder<Huff0Coder<HUF_readDTableX2_wksp>>("huff0-x2", length, input.name, plain);
#endif
    }
  }
}

void print_strings_usage() {
  std::puts(
      "Usage: strings_bench [--lengths=16,64,256,16-256] FILE|FOLDER...\n"
      "Cuts the first 2 MiB of each file into strings, prepares one table for them, and times\n"
      "  hufflane        one call a string, into one large buffer\n"
      "  hufflane-tight  the same, with no more room than each string needs\n"
      "  hufflane-batch  one call for all strings\n"
      "  huff0-x1, -x2   huff0's single stream, decoding one or two symbols a step\n");
}

}  // namespace
}  // namespace hufflane::bench

int main(int argc, char** argv) {
  namespace bench = hufflane::bench;
  return bench::run_program(argc, argv, bench::print_strings_usage, bench::add_string_benchmarks);
}
