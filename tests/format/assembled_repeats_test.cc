// The repeats part takes addresses from its input. These sweeps go through the offsets, lengths and
// places at which a copy loop may change its ways, and one step past what is allowed.
#include <numeric>

#include "tests/format/block_panel.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// The usual length of a part's matches, by which a decoder may pick its loop.
constexpr std::array<size_t, 3> kUsualLengths = {4, 24, 200};

// From `first` to 40, and around the multiples of 16 up to 128.
std::vector<size_t> short_sizes(size_t first) {
  std::vector<size_t> sizes(41 - first);
  std::iota(sizes.begin(), sizes.end(), first);
  for (const size_t edge : {48, 64, 96, 128}) sizes.insert(sizes.end(), {edge - 1, edge, edge + 1});
  return sizes;
}

size_t size_of(std::span<const Match> matches) {
  size_t size = 0;
  for (const Match& match : matches) size += match.literals + match.length;
  return size;
}

std::string describe(const Match& match) {
  return (testing::Message() << match.literals << " literals, length " << match.length
                             << ", offset " << match.offset)
      .GetString();
}

class AssembledRepeats : public BlockPanel {
 protected:
  // Enough matches of the `usual` length for the mean to be near it.
  void add_filler(Matches& matches, size_t usual) {
    size_t at = size_of(matches);
    for (size_t left = 2 + 160 / usual; left > 0; --left) {
      const size_t literals = rng_.from(1, 2);
      matches.push_back({literals, usual, rng_.from(1, at + literals)});
      at += literals + usual;
    }
  }

  // `match` comes first, where it reads the block's first byte, and last.
  Matches at_both_ends(const Match& match, size_t usual) {
    Matches matches = {{match.offset, match.length, match.offset}};
    add_filler(matches, usual);
    matches.push_back(match);
    return matches;
  }

  size_t any_usual_length() { return kUsualLengths[rng_.below(kUsualLengths.size())]; }

  void expect_corrupt_and_contained(const Parts& parts) {
    expect_corrupt(parts);
    expect_no_write_behind(block_of(parts));
  }

  // The first, the last, or any.
  size_t pick(const Matches& matches) {
    return std::array{size_t{0}, matches.size() - 1, rng_.below(matches.size())}[rng_.below(3)];
  }
};

TEST_F(AssembledRepeats, EveryShortOffsetAndLengthAtBothEndsOfABlock) {
  for (const size_t offset : short_sizes(1)) {
    for (const size_t length : short_sizes(3)) {
      for (const size_t usual : {kUsualLengths.front(), kUsualLengths.back()}) {
        const Match match{rng_.size_up_to(40) - 1, length, offset};
        const size_t last_literals = rng_.one_in(2) ? 0 : rng_.size_up_to(70);
        expect_valid({repeats_part(rng_, at_both_ends(match, usual), last_literals)});
        ASSERT_FALSE(HasFailure()) << describe(match) << ", usual length " << usual;
      }
    }
  }
}

TEST_F(AssembledRepeats, EveryShortOffsetAndLengthFarFromTheEnds) {
  for (const size_t offset : short_sizes(1)) {
    for (const size_t usual : kUsualLengths) {
      Matches matches = {{offset, 3, offset}};
      for (const size_t length : short_sizes(3)) {
        // Fresh literals, or else the period of the match before would hide a wrong offset.
        matches.push_back({rng_.one_in(2) ? offset : rng_.below(20), length, offset});
        if (length % 4 == 0) add_filler(matches, usual);
      }
      expect_valid({repeats_part(rng_, matches, 200)});
      ASSERT_FALSE(HasFailure()) << "offset " << offset << ", usual length " << usual;
    }
  }
}

// What is left of the block may be the part's own literals, or another part.
TEST_F(AssembledRepeats, EveryShortDistanceFromTheBlocksEnd) {
  for (size_t left = 0; left <= 140; ++left) {
    for (const size_t offset : {1, 7, 16, 31, 32, 70}) {
      const Match match{rng_.size_up_to(70) - 1, 2 + rng_.size_up_to(140), offset};
      const Matches matches = at_both_ends(match, any_usual_length());
      const Part part = repeats_part(rng_, matches, left);
      expect_valid({part});
      expect_no_write_behind(block_of({part}));
      if (left > 0) expect_valid({repeats_part(rng_, matches), stored_part(rng_, left)});
      ASSERT_FALSE(HasFailure()) << describe(match) << ", then " << left;
    }
  }
}

TEST_F(AssembledRepeats, EveryShortRunOfLiteralsBeforeTheLastMatch) {
  for (size_t literals = 0; literals <= 140 && !HasFailure(); ++literals) {
    SCOPED_TRACE(literals);
    for (const size_t usual : kUsualLengths)
      expect_valid({repeats_part(rng_, at_both_ends({literals, 3, rng_.size_up_to(70)}, usual))});
  }
}

TEST_F(AssembledRepeats, LengthsAroundEachSizeOfTheirFields) {
  for (const size_t edge : {255, 255 + 128, 255 + 16384}) {
    for (size_t field = edge - 2; field <= edge + 1; ++field) {
      for (const size_t offset : {1, 13, 33, 300}) {
        for (const Match& match : {Match{field, 3, offset}, Match{0, 3 + field, offset},
                                   Match{field, 3 + field, offset}}) {
          const Matches matches = at_both_ends(match, any_usual_length());
          expect_valid({repeats_part(rng_, matches, rng_.below(2))});
          ASSERT_FALSE(HasFailure()) << describe(match);
        }
      }
    }
  }
}

// A decoder that works in vectors or batches must carry offsets and long lengths across them.
TEST_F(AssembledRepeats, EveryCountOfMatchesWithRecentOffsetsAndLongLengths) {
  std::vector<size_t> counts(80);
  std::iota(counts.begin(), counts.end(), 1);
  for (size_t edge = 128; edge <= 8192; edge *= 2)
    counts.insert(counts.end(), {edge - 1, edge, edge + 1});
  for (const size_t count : counts) {
    for (const size_t new_one_in : {1, 2, 20}) {
      Matches matches(count);
      for (Match& match : matches) {
        match = {rng_.below(3), rng_.from(3, 8), rng_.below(16), Match::kRecent};
        if (rng_.one_in(100)) (rng_.one_in(2) ? match.literals : match.length) += 255;
        if (!rng_.one_in(new_one_in)) continue;
        match.offset = rng_.from(1, 600);
        match.spelling = rng_.one_in(4) ? Match::kFar : Match::kNew;
      }
      expect_valid({stored_part(rng_, 600), repeats_part(rng_, matches)});
      ASSERT_FALSE(HasFailure()) << count << " matches, a new offset for one in " << new_one_in;
    }
  }
}

TEST_F(AssembledRepeats, MatchesReachTheStartOfEarlierPartsAndNoFurther) {
  for (size_t earlier = 1; earlier <= 140 && !HasFailure(); ++earlier) {
    SCOPED_TRACE(earlier);
    const Part front = earlier >= 4 && earlier % 2 == 0 ? random_repeats_part(rng_, earlier, 0)
                                                        : stored_part(rng_, earlier);
    for (const size_t usual : kUsualLengths) {
      const size_t literals = rng_.below(3);
      Matches matches = {{literals, 2 + rng_.size_up_to(200), earlier + literals}};
      add_filler(matches, usual);
      // Too long for its payload to need a part in front, which would move the block's start.
      const Part rest{kConstant, 2000, {0}};
      expect_valid({front, repeats_part(rng_, matches), rest});
      ++matches[0].offset;
      expect_corrupt({front, repeats_part(rng_, matches), rest});
    }
  }
}

TEST_F(AssembledRepeats, AnOffsetBeforeTheBlockIsCorruptAtAnyMatch) {
  for (int round = 0; round < 400 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    Matches matches = random_matches(rng_, rng_.from(4, round % 40 == 0 ? 150000 : 4000), 0);
    const size_t bad = pick(matches);
    const size_t before = size_of(std::span(matches).first(bad)) + matches[bad].literals;
    matches[bad].spelling = rng_.one_in(4) ? Match::kFar : Match::kNew;
    const auto reaching = [&](size_t offset) {
      matches[bad].offset = offset;
      const Part part = repeats_part(rng_, matches);
      // block_of would put a part in front, and so move the block's start.
      if (part.body.size() <= part.size) return Parts{part};
      return Parts{part, {kConstant, part.body.size() + 9, {0}}};
    };
    expect_valid(reaching(before));
    expect_corrupt_and_contained(reaching(before + 1));
    expect_corrupt_and_contained(reaching(before + rng_.size_up_to(kBlockSize - before)));
  }
}

TEST_F(AssembledRepeats, AWrongLengthIsCorruptAtAnyMatch) {
  constexpr size_t kLongest = 255 + 0x1FFFFF;
  for (int round = 0; round < 400 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const size_t size = rng_.from(4, 4000);
    const Matches matches = random_matches(rng_, size, 0);
    const size_t last_literals = size - size_of(matches);
    size_t literal_count = last_literals;
    for (const Match& match : matches) literal_count += match.literals;
    const Part literals = stored_part(rng_, literal_count);
    const size_t bad = pick(matches);
    const auto with_match = [&](size_t literal_length, size_t length) {
      Matches changed = matches;
      changed[bad].literals = literal_length;
      changed[bad].length = length;
      return Parts{{kRepeats, size, repeats_part(repeats_fields(changed, {literals})).body}};
    };
    const Match& good = matches[bad];
    expect_valid(with_match(good.literals + last_literals, good.length));
    for (const size_t excess : {size_t{1}, rng_.size_up_to(kLongest - size)}) {
      expect_corrupt_and_contained(with_match(good.literals, good.length + excess));
      expect_corrupt_and_contained(with_match(good.literals + last_literals + excess, good.length));
    }
    if (good.length > 3) expect_corrupt_and_contained(with_match(good.literals, good.length - 1));
  }
}

// In 32 bits, these sums would be the right ones.
TEST_F(AssembledRepeats, LengthsDoNotAddUpByOverflowing) {
  constexpr size_t kCount = 2048;
  constexpr size_t kExcess = (size_t{1} << 32) / kCount;
  const Parts literals = {stored_part(rng_, kCount)};
  for (const Match& match : {Match{1, 9 + kExcess, 1}, Match{1 + kExcess, 9, 1}}) {
    const Part part = repeats_part(repeats_fields(Matches(kCount, match), literals));
    expect_corrupt_and_contained({{kRepeats, 10 * kCount, part.body}});
  }
}

TEST_F(AssembledRepeats, AllAgreeOnEveryFlipAndCut) {
  for (int round = 0; round < 6; ++round) {
    SCOPED_TRACE(round);
    Block block;
    do {
      const Part front = stored_part(rng_, 3);
      block = block_of({front, random_repeats_part(rng_, rng_.from(50, 1000), 3)});
    } while (block.payload.size() > 160 || block.payload.size() < 80);
    check_every_flip_and_cut(block);
  }
}

TEST_F(AssembledRepeats, WholeBlocks) {
  for (const size_t size : {kBlockSize, kBlockSize - 1}) {
    for (const size_t earlier : {0, 70000}) {
      expect_valid_whole([&] {
        Parts parts = {random_repeats_part(rng_, size - earlier, earlier)};
        if (earlier > 0) parts.insert(parts.begin(), stored_part(rng_, earlier));
        return parts;
      });
    }
  }
}

}  // namespace
}  // namespace hufflane::harness
