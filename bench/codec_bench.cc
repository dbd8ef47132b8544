// Times whole calls of hufflane and its peers, as codec/CODER/DIRECTION/BUFFER/FILE. The coders of
// one file run next to each other, so that a busy machine slows them alike.
#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

#include "bench/coders/coder.h"
#include "bench/support/harness.h"
#include "bench/support/inputs.h"
#include "engine/base/buffer.h"

namespace hufflane::bench {
namespace {

// One input cut into equal buffers, each coded by a call of its own. A pass walks through them all,
// so that neither the first-level cache nor the branch predictor can learn a small one.
// All benchmarks share this memory, so its pages are mapped before any clock starts.
class Workload {
 public:
  // An input shorter than one buffer is repeated to fill it. A last partial buffer is dropped.
  void load(const Input& input, size_t buffer_size) {
    if (input_ == &input && buffer_size_ == buffer_size) return;
    input_ = &input;
    coder_ = nullptr;
    buffer_size_ = buffer_size;
    coded_sizes_.resize(std::max<size_t>(input.bytes.size() / buffer_size, 1));
    content_ = content_memory_.take(coded_sizes_.size() * buffer_size);
    for (size_t start = 0; start < content_.size(); start += input.bytes.size()) {
      const size_t size = std::min(input.bytes.size(), content_.size() - start);
      copy_bytes(Bytes(input.bytes).first(size), &content_[start]);
    }
    restored_ = restored_memory_.take(content_.size());
  }

  // Wipes what the last benchmark left, which could otherwise pass for this one's result.
  void start_encoding(Coder& coder) {
    coder_ = &coder;
    bound_ = coder.bound(buffer_size_);
    // Some bounds are far above what a small buffer ever takes, so only the last gets all of it.
    const size_t likely = std::min(bound_, 2 * buffer_size_ + 1024);
    coded_ = coded_memory_.take((coded_sizes_.size() - 1) * likely + bound_);
    std::fill(coded_.begin(), coded_.end(), kWipe);
    std::fill(restored_.begin(), restored_.end(), kWipe);
  }

  // Some encoders are slow, so what this coder made of this input last time is used again.
  void start_decoding(Coder& coder) {
    if (coder_ == &coder) {
      std::fill(restored_.begin(), restored_.end(), kWipe);
    } else {
      start_encoding(coder);
      encode();
    }
  }

  void encode() {
    size_t offset = 0;
    for (size_t i = 0; i < coded_sizes_.size(); ++i) {
      if (offset + bound_ > coded_.size()) throw std::runtime_error("the output grew too much");
      coded_sizes_[i] = coder_->encode(buffer(content_, i), coded_.subspan(offset, bound_));
      offset += coded_sizes_[i];
    }
    coded_total_ = offset;
  }

  void decode() {
    size_t offset = 0;
    for (size_t i = 0; i < coded_sizes_.size(); ++i) {
      coder_->decode(coded_.subspan(offset, coded_sizes_[i]), buffer(restored_, i));
      offset += coded_sizes_[i];
    }
  }

  void verify_and_report(benchmark::State& state) const {
    require(std::equal(content_.begin(), content_.end(), restored_.begin()),
            "the decoded bytes differ from the input");
    const size_t coded = coded_total_ - coded_sizes_.size() * coder_->framing(buffer_size_);
    state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(content_.size()));
    state.counters["ratio"] = static_cast<double>(coded) / static_cast<double>(content_.size());
  }

 private:
  static constexpr uint8_t kWipe = 0xA5;

  [[nodiscard]] MutableBytes buffer(MutableBytes all, size_t index) const {
    return all.subspan(index * buffer_size_, buffer_size_);
  }

  const Input* input_ = nullptr;
  Coder* coder_ = nullptr;
  size_t buffer_size_ = 0;
  size_t bound_ = 0;
  size_t coded_total_ = 0;
  std::vector<size_t> coded_sizes_;
  engine::Buffer content_memory_, coded_memory_, restored_memory_;
  MutableBytes content_, coded_, restored_;
};

struct Case {
  std::shared_ptr<Workload> workload;
  std::shared_ptr<const Input> input;
  std::shared_ptr<Coder> coder;
  size_t buffer_size;
  ArrayLayout layout;

  void time(benchmark::State& state, bool encoding) const {
    workload->load(*input, buffer_size);
    coder->activate(layout);
    if (encoding) {
      workload->start_encoding(*coder);
      for ([[maybe_unused]] auto pass : state) workload->encode();
      workload->decode();
    } else {
      workload->start_decoding(*coder);
      for ([[maybe_unused]] auto pass : state) workload->decode();
    }
    workload->verify_and_report(state);
  }
};

struct NamedCoder {
  std::string name;
  std::shared_ptr<Coder> coder;
};

std::vector<NamedCoder> make_coders(const std::vector<std::string>& names) {
  std::vector<NamedCoder> coders;
  for (const std::string& name : names) {
    auto coder = split(name, ':').front() == "hufflane" ? make_hufflane(name) : make_peer(name);
    if (coder) {
      coders.push_back({name, std::move(coder)});
    } else {
      std::fprintf(stderr, "leaving out %s: this build or processor lacks it\n", name.c_str());
    }
  }
  return coders;
}

size_t buffer_size_of(const std::string& word, const Input& input) {
  if (word == "whole") return input.bytes.size();
  require(word.find_first_not_of("0123456789") == std::string::npos &&
              word.find_first_not_of('0') != std::string::npos,
          "a buffer size is 'whole' or a positive number of bytes, not '" + word + "'");
  return std::stoull(word);
}

void add_cases(const Case& test_case, const std::string& coder, const std::string& buffer,
               bool encode_once) {
  for (const bool encoding : {true, false}) {
    auto* const added = add_benchmark(
        {"codec", coder, encoding ? "encode" : "decode", buffer, test_case.input->name},
        [=](benchmark::State& state) { test_case.time(state, encoding); });
    if (encoding && encode_once) added->Repetitions(1);
  }
}

void add_codec_benchmarks(Arguments& arguments) {
  const auto coders = make_coders(take_list(arguments, "coders", "hufflane,huff0"));
  const auto buffers = take_list(arguments, "buffers", "whole");
  const bool encode_once = std::erase(arguments, "--encode-once") != 0;
  const std::string layouts_path = take_list(arguments, "layouts", "").front();
  ArrayLayouts layouts = layouts_path.empty() ? ArrayLayouts() : read_layouts(layouts_path);
  benchmark::AddCustomContext("peers", peer_versions());
  benchmark::AddCustomContext("hufflane", hfl_version());
  benchmark::AddCustomContext("compiler", HUFFLANE_COMPILER);
  const auto workload = std::make_shared<Workload>();
  for (Input& loaded : load_inputs(arguments)) {
    const auto input = std::make_shared<const Input>(std::move(loaded));
    const ArrayLayout layout = layouts[std::filesystem::path(input->name).filename()];
    for (const std::string& buffer : buffers) {
      for (const auto& [name, coder] : coders) {
        add_cases({workload, input, coder, buffer_size_of(buffer, *input), layout}, name, buffer,
                  encode_once);
      }
    }
  }
}

void print_codec_usage() {
  std::puts(
      "codec_bench [--coders=CODER,...] [--buffers=BYTES|whole,...] [--layouts=TABLE]\n"
      "            [--encode-once] PATH...\n"
      "  CODER: huff0, zlib, rans0, rans1, zstd1, zstd3, blosc-lz4, blosc-zstd1, blosc-zstd5,\n"
      "         lz4, memcpy, or\n"
      "         hufflane[:level=N][:model=NAME][:target=NAME][:threads=N][:checksum=0][:hints=1]\n"
      "  TABLE: each file's layout, as in bench/layouts.tsv, for Blosc and for hints=1\n"
      "  PATH:  a file or a folder\n"
      "  --encode-once repeats only the decoding, for coders that are slow to encode\n");
  benchmark::PrintDefaultHelp();
}

}  // namespace
}  // namespace hufflane::bench

int main(int argc, char** argv) {
  using namespace hufflane::bench;
  return run_program(argc, argv, print_codec_usage, add_codec_benchmarks);
}
