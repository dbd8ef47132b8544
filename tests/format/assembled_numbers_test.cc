// The scaled and dictionary parts, swept through the sizes at which a kernel may change its ways.
#include <algorithm>
#include <numeric>

#include "tests/format/block_panel.h"
#include "tests/harness/samples.h"
#include "tests/support/float_modes.h"

namespace hufflane::harness {
namespace {

class AssembledNumbers : public BlockPanel {
 protected:
  template <class Fields>
  void choose_ends(Fields& fields) {
    fields.head = rng_.one_in(2) ? 0 : rng_.below(fields.width);
    fields.tail = rng_.one_in(2) ? 0 : rng_.below(fields.width);
  }

  // Chooses the byte order, the ends, the formula and the values.
  ScaledFields scaled(ScaledFields fields, size_t count, bool corrected) {
    fields.big_endian = rng_.one_in(2);
    choose_ends(fields);
    choose_formula(rng_, fields);
    fields.integers = {stored_part(rng_, count * fields.integer_width)};
    if (!corrected) return fields;
    const Data corrections = random_corrections(rng_, count);
    fields.corrections = {stored_part(corrections)};
    set_exceptions(fields, std::ranges::count(corrections, 255));
    return fields;
  }

  void set_exceptions(ScaledFields& fields, size_t count) {
    fields.exception_count = count;
    fields.exceptions = count == 0 ? Parts() : Parts{stored_part(rng_, count * fields.width)};
  }

  // Calls check(fields) for each form, width and width of integers.
  template <class Check>
  void for_each_shape(const Check& check) {
    for (const auto& [form, width] : kScaledForms) {
      for (size_t narrow = 1; narrow <= width && !HasFailure(); narrow *= 2) {
        SCOPED_TRACE(testing::Message() << "F " << form << ", W " << width << ", V " << narrow);
        check(ScaledFields{.form = form, .width = width, .integer_width = narrow});
      }
    }
  }

  Part dictionary(size_t width, size_t entry_count, const std::vector<size_t>& indices) {
    DictionaryFields fields{.width = width, .entry_count = entry_count};
    choose_ends(fields);
    fields.entries = {stored_part(rng_, entry_count * width)};
    fields.indices = {stored_part(index_bytes(indices, entry_count))};
    return dictionary_part(rng_, fields);
  }

  Part dictionary(size_t width, size_t entry_count, size_t count) {
    return dictionary(width, entry_count, random_indices(rng_, count, entry_count));
  }
};

TEST_F(AssembledNumbers, ScaledPartsOfEverySmallSize) {
  for_each_shape([&](const ScaledFields& shape) {
    for (size_t count = 1; count <= 140 && !HasFailure(); ++count) {
      SCOPED_TRACE(count);
      for (const bool corrected : {false, true})
        expect_valid({scaled_part(rng_, scaled(shape, count, corrected))});
    }
  });
}

// A decoder that works in tiles must carry its place in the exceptions across them.
TEST_F(AssembledNumbers, ScaledPartsAroundTiles) {
  for_each_shape([&](const ScaledFields& shape) {
    for (const size_t edge : {1024, 2048, 4096}) {
      const Part part = scaled_part(rng_, scaled(shape, rng_.from(edge - 1, edge + 1), true));
      expect_valid({part});
      expect_no_write_behind(block_of({part}));
    }
    expect_valid({scaled_part(rng_, scaled(shape, 9001, true))});
  });
}

// From 0, half of the corrections wrap around.
TEST_F(AssembledNumbers, EveryCorrection) {
  Data corrections(256);
  std::iota(corrections.begin(), corrections.end(), 0);
  for_each_shape([&](const ScaledFields& shape) {
    for (const bool from_zero : {false, true}) {
      ScaledFields fields = scaled(shape, corrections.size(), false);
      if (from_zero) fields.base = fields.step = {};
      fields.corrections = {stored_part(corrections)};
      set_exceptions(fields, 1);
      expect_valid({scaled_part(rng_, fields)});
    }
  });
}

TEST_F(AssembledNumbers, TheExceptionCountMustBeRight) {
  for_each_shape([&](const ScaledFields& shape) {
    for (int round = 0; round < 8; ++round) {
      const size_t count = rng_.size_up_to(5000);
      ScaledFields fields = scaled(shape, count, true);
      const size_t right = fields.exception_count;
      for (const size_t wrong : {size_t{0}, right / 2, right + 1, count, count + 1}) {
        if (wrong == right) continue;
        set_exceptions(fields, wrong);
        expect_corrupt({scaled_part(rng_, fields)});
      }
    }
  });
}

// The reference decoder divides in integers, so no mode moves it.
TEST_F(AssembledNumbers, ScaledPartsInEveryFloatingPointMode) {
  test::for_each_float_mode([&] {
    for_each_shape([&](const ScaledFields& shape) {
      for (int round = 0; round < 8; ++round)
        expect_valid({scaled_part(rng_, scaled(shape, 70, round % 2 == 0))});
    });
  });
}

TEST_F(AssembledNumbers, DictionariesOfEverySmallSize) {
  for (const size_t width : kEntryWidths) {
    for (size_t count = 1; count <= 140 && !HasFailure(); ++count) {
      SCOPED_TRACE(testing::Message() << count << " elements of " << width << " bytes");
      expect_valid({dictionary(width, rng_.size_up_to(count), count)});
      expect_valid({dictionary(width, count, count + rng_.below(200))});
      const Part wide = dictionary(width, rng_.from(256, 257), 256 + count);
      expect_valid({wide});
      expect_no_write_behind(block_of({wide}));
    }
  }
}

// A small table may live in registers, and a large one be gathered from.
TEST_F(AssembledNumbers, AnIndexPastTheEntriesIsCorruptAtAnyPlace) {
  for (const size_t width : kEntryWidths) {
    for (const size_t entries : {1, 2, 8, 15, 16, 17, 32, 64, 65, 128, 255, 257, 4096, 32769}) {
      const size_t count = entries + rng_.size_up_to(9000);
      SCOPED_TRACE(testing::Message() << entries << " entries, " << count << " of " << width);
      const std::vector<size_t> indices = random_indices(rng_, count, entries);
      expect_valid({dictionary(width, entries, indices)});
      const size_t largest = entries <= 256 ? 255 : 65535;
      for (const size_t place : {size_t{0}, rng_.below(count), count - 1}) {
        std::vector<size_t> wrong = indices;
        wrong[place] = std::array{entries, largest, rng_.from(entries, largest)}[rng_.below(3)];
        expect_corrupt({dictionary(width, entries, wrong)});
      }
    }
  }
}

TEST_F(AssembledNumbers, AllAgreeOnEveryFlipAndCut) {
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    const auto make = round % 2 == 0 ? random_scaled_part : random_dictionary_part;
    Block block;
    do {
      block = block_of({make(rng_, rng_.from(20, 600))});
    } while (block.payload.size() > 120 || block.payload.size() < 50);
    check_every_flip_and_cut(block);
  }
}

TEST_F(AssembledNumbers, WholeBlocks) {
  for (const size_t size : {kBlockSize, kBlockSize - 1}) {
    expect_valid_whole([&] { return Parts{random_scaled_part(rng_, size)}; });
    expect_valid_whole([&] { return Parts{random_dictionary_part(rng_, size)}; });
  }
  DictionaryFields most{.width = 4, .entry_count = 65536};
  most.entries = {stored_part(rng_, 4 * 65536)};
  most.indices = {stored_part(rng_, 2 * 100000), {kConstant, 2 * 31072, {0xFF}}};
  expect_valid({dictionary_part(rng_, most)});
}

}  // namespace
}  // namespace hufflane::harness
