#include "tests/harness/codec.h"

#include <algorithm>

namespace hufflane::harness {

TablePair::TablePair(Input file) {
  hfl_table* table = nullptr;
  insist(hfl_table_load(file.data(), file.size(), &table) == HFL_OK, "a valid table loads");
  library_.reset(table, hfl_table_destroy);
  insist(reference::load_table(file, reference_) == HFL_OK, "the reference loads a valid table");
}

Codec::Codec(const Options& options) { set(options); }

void Codec::set(const Options& options) {
  const auto set_one = [&](hfl_option option, int64_t value) {
    insist(hfl_set(context_.get(), option, value) == HFL_OK, "a valid option is accepted");
  };
  set_one(HFL_MODEL, options.model);
  set_one(HFL_TYPE, options.type);
  set_one(HFL_CHANNELS, options.channels);
  set_one(HFL_ROW, options.row);
  set_one(HFL_RECORD, options.record);
  set_one(HFL_FORMAT_VERSION, options.version);
  set_one(HFL_TABLE_MODE, options.table_mode);
  set_one(HFL_LEVEL, options.level);
  set_one(HFL_CHECKSUM, options.checksum ? 1 : 0);
  set_one(HFL_THREADS, options.threads);
  const hfl_table* const table = options.table != nullptr ? options.table->library() : nullptr;
  insist(hfl_set_table(context_.get(), table) == HFL_OK, "a table is accepted");
}

template <class Call>
Outcome Codec::call_once(Input input, size_t capacity, const Call& call) {
  const std::span<uint8_t> room = output_.room(capacity, guard_);
  size_t written = SIZE_MAX;
  const hfl_status status = call(input_.copy(input, guard_).data(), room.data(), &written);
  insist(written <= (status == HFL_OK ? capacity : 0), "*written fits, and is 0 on failure");
  return {status, Data(room.data(), room.data() + written)};
}

Outcome Codec::compress(Input content, size_t capacity) {
  return call_once(content, capacity, [&](const void* src, void* dst, size_t* written) {
    return hfl_compress(context(), src, content.size(), dst, capacity, written);
  });
}

Outcome Codec::decompress(Input data, size_t capacity) {
  return call_once(data, capacity, [&](const void* src, void* dst, size_t* written) {
    return hfl_decompress(context(), src, data.size(), dst, capacity, written);
  });
}

Outcome Codec::decompress_range(Input data, uint64_t start, size_t length) {
  return call_once(data, length, [&](const void* src, void* dst, size_t* written) {
    return hfl_decompress_range(context(), src, data.size(), start, dst, length, written);
  });
}

Outcome Codec::compress_stream(Input content, Rng rng, size_t most_piece, bool with_flushes) {
  return stream(hfl_compress_stream, content, rng, most_piece, with_flushes);
}

Outcome Codec::decompress_stream(Input data, Rng rng, size_t most_piece) {
  return stream(hfl_decompress_stream, data, rng, most_piece, true);
}

Outcome Codec::stream(StreamCall call, Input input, Rng& rng, size_t most_piece,
                      bool with_flushes) {
  hfl_reset_stream(context());
  Outcome outcome;
  for (hfl_step step = HFL_CONTINUE; step != HFL_FINISH;) {
    const size_t size = std::min(input.size(), rng.size_up_to(most_piece + 1) - 1);
    hfl_input piece{input_.copy(input.first(size), guard_).data(), size, 0};
    input = input.subspan(size);
    step = with_flushes && rng.one_in(4) ? HFL_FLUSH : HFL_CONTINUE;
    if (input.empty() && rng.one_in(2)) step = HFL_FINISH;

    for (int done = 0; done == 0;) {
      // The room grows, or a large content would take too many calls.
      const size_t capacity = rng.size_up_to(most_piece + 1 + outcome.bytes.size()) - 1;
      const std::span<uint8_t> room = output_.room(capacity, guard_);
      hfl_output output{room.data(), capacity, 0};
      outcome.status = call(context(), &piece, &output, step, &done);
      insist(piece.position <= size && output.position <= capacity, "positions stay in range");
      outcome.bytes.insert(outcome.bytes.end(), room.data(), room.data() + output.position);
      if (outcome.status != HFL_OK) {
        output.position = 0;
        const hfl_status again = call(context(), &piece, &output, step, &done);
        insist(again == outcome.status && output.position == 0, "an error repeats");
        return outcome;
      }
      insist(done == 1 ? piece.position == size : output.position == capacity,
             "a call ends with the input taken or the output full");
    }
  }
  return outcome;
}

}  // namespace hufflane::harness
