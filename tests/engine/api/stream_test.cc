#include "tests/engine/api/calls.h"
#include "tests/support/guarded_buffer.h"

namespace hufflane::test {
namespace {

using StreamMethod = StreamResult (Context::*)(InputSpan, OutputSpan, hfl_step);
constexpr StreamMethod kCompress = &Context::compress_stream;
constexpr StreamMethod kDecompress = &Context::decompress_stream;

struct Pieces {
  size_t in;
  size_t out;
};

struct Pumped {
  Data output;
  hfl_status status = HFL_OK;
};

// Offers `input` in pieces, the last with `last_step`. Both buffers end at a guard page, and are
// overwritten after each call, so a stream that kept a pointer would go wrong.
Pumped pump(Context& context, StreamMethod method, Bytes input, Pieces pieces,
            hfl_step last_step = HFL_FINISH) {
  const GuardedBuffer in(pieces.in);
  const GuardedBuffer out(pieces.out);
  Pumped result;
  for (bool ended = false; !ended && result.status == HFL_OK;) {
    const MutableBytes piece = in.bytes().last(std::min(pieces.in, input.size()));
    const bool last = piece.size() == input.size();
    copy_bytes(input.first(piece.size()), piece.data());
    const StreamResult step =
        (context.*method)(piece, out.bytes(), last ? last_step : HFL_CONTINUE);
    append(result.output, out.bytes().first(step.written));
    std::memset(piece.data(), 0xEE, piece.size());
    std::memset(out.data(), 0xEE, step.written);
    EXPECT_TRUE(!step || (step.done ? step.read == piece.size() : step.written == out.size()));
    input = input.subspan(step.read);
    result.status = step.status();
    ended = last && step.done;
  }
  return result;
}

void expect_output(const Pumped& pumped, Bytes output, hfl_status status = HFL_OK) {
  EXPECT_EQ(pumped.status, status);
  EXPECT_EQ(pumped.output.size(), output.size());
  EXPECT_TRUE(pumped.output == copy_of(output));
}

TEST(Stream, GivesTheOneShotBytesForAnyPiecesAndThreads) {
  for (const int threads : {1, 2}) {
    Context context = make_context(threads);
    for (const Pieces pieces :
         {Pieces{4093, 1021}, Pieces{kBlockSize, kBlockSize}, Pieces{kBlockSize + 1, 70001},
          Pieces{70001, 3 * kBlockSize}, Pieces{5 * kBlockSize, 5 * kBlockSize}}) {
      SCOPED_TRACE(testing::Message() << threads << " threads, " << pieces.in << " " << pieces.out);
      expect_output(pump(context, kCompress, long_content(), pieces), long_frame());
      expect_output(pump(context, kDecompress, long_frame(), pieces), long_content());
    }
  }
}

TEST(Stream, WorksByteByByte) {
  Context context = make_context(2);
  for (const size_t size : {0, 1, 700}) {
    const Data content = text_bytes(size);
    expect_output(pump(context, kCompress, content, {1, 1}), frame_of(content));
    expect_output(pump(context, kDecompress, frame_of(content), {1, 1}), content);
  }
}

TEST(Stream, MayEndOnABlockBoundaryWithAnEmptyCall) {
  const Bytes content = Bytes(long_content()).first(kBlockSize);
  Context context = make_context();
  const Data front = pump(context, kCompress, content, {100000, 100000}, HFL_CONTINUE).output;
  EXPECT_TRUE(joined(front, pump(context, kCompress, {}, {1, 1}).output) == frame_of(content));
}

TEST(Stream, AFlushMakesAllInputSoFarDecodable) {
  for (const int threads : {1, 2}) {
    Context writer = make_context(threads);
    Context reader = make_context(threads);
    Bytes rest = long_content();
    for (const size_t size : {size_t{0}, size_t{1}, size_t{0}, size_t{5000}, kBlockSize + 1}) {
      const Pumped sent = pump(writer, kCompress, rest.first(size), {3000, 777}, HFL_FLUSH);
      expect_output(pump(reader, kDecompress, sent.output, {999, 3000}, HFL_FLUSH),
                    rest.first(size));
      rest = rest.subspan(size);
    }
    expect_output(pump(reader, kDecompress, pump(writer, kCompress, {}, {1, 9}).output, {9, 1}),
                  {});
  }
}

TEST(Stream, ADecoderMayFlushWithinABlock) {
  const Data content = text_bytes(500);
  Context context = make_context(2);
  const Data frame = frame_of_small_blocks(context, content, 100);
  for (size_t cut = 0; cut <= frame.size(); cut += 3) {
    const Bytes front = Bytes(frame).first(cut);
    const Data early = pump(context, kDecompress, front, {1000, 64}, HFL_FLUSH).output;
    ASSERT_EQ(early.size(), inspect(front).info.content_size);
    expect_output(pump(context, kDecompress, Bytes(frame).subspan(cut), {50, 64}),
                  Bytes(content).subspan(early.size()));
  }
}

TEST(Stream, HoldsBackOnlyAFewBlocks) {
  for (const int threads : {1, 2}) {
    Context context = make_context(threads);
    const StreamResult step = context.compress_stream(long_content(), {}, HFL_CONTINUE);
    EXPECT_TRUE(step && !step.done);
    Data room(100);
    EXPECT_LE(step.read + context.compress_stream(long_content(), room, HFL_CONTINUE).read,
              (threads == 1 ? 1 : 4) * kBlockSize);
  }
}

TEST(Stream, DecodesJoinedFramesAndPadding) {
  const Data first = text_bytes(900);
  const Data second = random_bytes(300);
  const Data frames =
      joined(joined(joined(frame_of(first), frame_of({})), frame_of(second)), Data(40));
  Context context = make_context(2);
  expect_output(pump(context, kDecompress, frames, {7, 11}), joined(first, second));
}

TEST(Stream, ACutAnywhereIsTruncatedAfterTheWholeBlocks) {
  const Data content = text_bytes(300);
  Context context = make_context(2);
  const Data frame = frame_of_small_blocks(context, content, 100);
  for (size_t cut = 0; cut < frame.size(); ++cut) {
    const Bytes front = Bytes(frame).first(cut);
    expect_output(pump(context, kDecompress, front, {64, 64}),
                  Bytes(content).first(inspect(front).info.content_size), HFL_ERROR_TRUNCATED);
    context.reset_stream();
  }
}

TEST(Stream, DamageComesAfterTheGoodBlocksAndStaysUntilReset) {
  const size_t at = long_frame().size() * 2 / 3;
  const size_t good = inspect(Bytes(long_frame()).first(at)).info.content_size;
  ASSERT_GT(good, 0U);
  for (const int threads : {1, 2}) {
    Context context = make_context(threads);
    expect_output(pump(context, kDecompress, flipped(long_frame(), at), {300000, 4 * kBlockSize}),
                  Bytes(long_content()).first(good), HFL_ERROR_CHECKSUM);
    expect_output(pump(context, kDecompress, {}, {1, 1}), {}, HFL_ERROR_CHECKSUM);
    expect_output(pump(context, kCompress, {}, {1, 1}), {}, HFL_ERROR_CHECKSUM);
    context.reset_stream();
    expect_output(pump(context, kDecompress, long_frame(), {300000, 300000}), long_content());
  }
}

TEST(Stream, KeepsItsOptionsWhileTheContextDoesOtherWork) {
  const Bytes content = long_content();
  const Table table = Table::train(content.first(1000)).value();
  Context context = make_context(2);
  const Data front =
      pump(context, kCompress, content.first(700000), {300000, 999}, HFL_CONTINUE).output;
  ASSERT_TRUE(context.set(HFL_LEVEL, 1) && context.set(HFL_CHECKSUM, 0) &&
              context.set(HFL_THREADS, 1) && context.set_table(&table));
  const Data aside = context.compress_to_vector(content.last(9000)).value();
  EXPECT_EQ(decompress_status(context, aside, 9000), HFL_OK);
  const Data back = pump(context, kCompress, content.subspan(700000), {300000, 300000}).output;
  EXPECT_TRUE(joined(front, back) == long_frame());
}

TEST(Stream, ACallOutOfSequenceChangesNothing) {
  const Data content = text_bytes(1000);
  Context context = make_context();
  Data front(20);
  const StreamResult begun = context.compress_stream(content, front, HFL_FINISH);
  ASSERT_TRUE(begun && !begun.done && begun.read == content.size());
  EXPECT_EQ(context.decompress_stream({}, {}, HFL_FINISH).status(), HFL_ERROR_SEQUENCE);
  EXPECT_EQ(context.compress_stream({}, {}, HFL_FLUSH).status(), HFL_ERROR_SEQUENCE);
  EXPECT_EQ(context.compress_stream(content, {}, HFL_FINISH).status(), HFL_ERROR_SEQUENCE);
  EXPECT_EQ(joined(front, pump(context, kCompress, {}, {1, 100}).output), frame_of(content));
}

TEST(Stream, ResetAbandonsWhatWasHeld) {
  const Data content = text_bytes(1000);
  Context context = make_context();
  ASSERT_EQ(pump(context, kCompress, random_bytes(500), {99, 99}, HFL_CONTINUE).status, HFL_OK);
  context.reset_stream();
  expect_output(pump(context, kCompress, content, {99, 99}), frame_of(content));
}

TEST(Stream, RefusesAGlobalTableWithoutBeginning) {
  Context context = make_context();
  ASSERT_TRUE(context.set(HFL_TABLE_MODE, HFL_TABLE_GLOBAL));
  expect_output(pump(context, kCompress, {}, {1, 99}), {}, HFL_ERROR_NOT_SEEKABLE);
  expect_output(pump(context, kDecompress, frame_of({}), {99, 1}), {});
}

TEST(Stream, HonoursAndChecksPositions) {
  const Data content = text_bytes(100);
  Data room(300);
  Context context = make_context();
  hfl_input in = {content.data(), content.size(), 101};
  hfl_output out = {room.data(), room.size(), 50};
  hfl_output no_room = {nullptr, 1, 0};
  int done = 1;
  EXPECT_EQ(hfl_compress_stream(context.get(), &in, &out, HFL_FINISH, &done), HFL_ERROR_ARGUMENT);
  in.position = 30;
  for (const hfl_status status :
       {hfl_compress_stream(nullptr, &in, &out, HFL_FINISH, &done),
        hfl_compress_stream(context.get(), nullptr, &out, HFL_FINISH, &done),
        hfl_compress_stream(context.get(), &in, &no_room, HFL_FINISH, &done),
        hfl_compress_stream(context.get(), &in, &out, HFL_FINISH, nullptr)}) {
    EXPECT_EQ(status, HFL_ERROR_ARGUMENT);
  }
  EXPECT_EQ(done, 0);
  ASSERT_EQ(hfl_compress_stream(context.get(), &in, &out, HFL_FINISH, &done), HFL_OK);
  EXPECT_TRUE(done == 1 && in.position == in.size);
  room.resize(out.position);
  EXPECT_EQ(room, joined(Data(50), frame_of(Bytes(content).subspan(30))));
}

}  // namespace
}  // namespace hufflane::test
