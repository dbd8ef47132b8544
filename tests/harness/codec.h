// The C interface, with every buffer against a guard page.
#pragma once

#include <hufflane/hufflane.h>

#include <stdexcept>
#include <string>

#include "tests/harness/guarded_arena.h"
#include "tests/reference/reference.h"

namespace hufflane::harness {

// Fails a test, and stops a fuzzer.
inline void insist(bool condition, const char* promise) {
  if (!condition) throw std::logic_error(std::string("broken promise: ") + promise);
}

// One shared table, as the library and the reference decoder hold it.
class TablePair {
 public:
  explicit TablePair(Input file);

  [[nodiscard]] const hfl_table* library() const { return library_.get(); }
  [[nodiscard]] const reference::Table* reference() const { return &reference_; }

 private:
  std::shared_ptr<hfl_table> library_;
  reference::Table reference_;
};

struct Options {
  hfl_model model = HFL_MODEL_AUTO;
  hfl_type type = HFL_TYPE_AUTO;
  size_t channels = 0;
  size_t row = 0;
  size_t record = 0;
  hfl_table_mode table_mode = HFL_TABLE_ADAPTIVE;
  int level = 5;
  bool checksum = true;
  int version = 3;
  int threads = 1;
  const TablePair* table = nullptr;
};

struct Outcome {
  hfl_status status = HFL_OK;
  Data bytes;

  bool operator==(const Outcome&) const = default;
};

class Codec {
 public:
  explicit Codec(const Options& options = {});

  void set(const Options& options);
  void set_guard(Guard guard) { guard_ = guard; }
  [[nodiscard]] hfl_context* context() const { return context_.get(); }

  Outcome compress(Input content) { return compress(content, hfl_compress_bound(content.size())); }
  Outcome compress(Input content, size_t capacity);
  Outcome decompress(Input data, size_t capacity);
  Outcome decompress_range(Input data, uint64_t start, size_t length);

  // These pass input and room in pieces of up to `most_piece` bytes. After an error they return the
  // bytes that the stream had handed out.
  Outcome compress_stream(Input content, Rng rng, size_t most_piece, bool with_flushes);
  Outcome decompress_stream(Input data, Rng rng, size_t most_piece);

 private:
  using StreamCall = decltype(&hfl_compress_stream);

  template <class Call>
  Outcome call_once(Input input, size_t capacity, const Call& call);
  Outcome stream(StreamCall call, Input input, Rng& rng, size_t most_piece, bool with_flushes);

  std::unique_ptr<hfl_context, void (*)(hfl_context*)> context_{hfl_create(), hfl_destroy};
  Guard guard_ = Guard::kAfter;
  GuardedArena input_;
  GuardedArena output_;
};

}  // namespace hufflane::harness
