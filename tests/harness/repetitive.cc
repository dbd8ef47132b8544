#include "tests/harness/repetitive.h"

#include <array>
#include <string>

namespace hufflane::harness {
namespace {

void append_noise(Data& data, size_t size, Rng& rng) {
  for (size_t i = 0; i < size; ++i) data.push_back(rng.byte());
}

void append_copy(Data& data, size_t offset, size_t length) {
  for (size_t i = 0; i < length; ++i) data.push_back(data[data.size() - offset]);
}

void append_log_line(Data& data, Rng& rng) {
  constexpr std::array kMessages = {
      "INFO  [scheduler] finished the nightly job, and released the lock of queue ",
      "DEBUG [storage] flushed the write buffer to /var/lib/store/segments/",
      "INFO  [http] GET /api/v2/items?sort=newest&fields=name,price status=200 bytes=",
      "WARN  [pool] no idle connection within the time limit; waiting requests: ",
      "ERROR [storage] the checksum of a page differs, so it is read again: page "};
  std::string line = "2024-03-09T" + std::to_string(100000 + data.size() / 300) + "Z ";
  line += kMessages[rng.size_up_to(kMessages.size()) - 1];
  line += std::to_string(rng.size_up_to(99999)) + "\n";
  data.insert(data.end(), line.begin(), line.end());
}

// At least one byte more.
void extend(Data& data, Repetition repetition, size_t size, Rng& rng) {
  switch (repetition) {
    case Repetition::kLog:
      return append_log_line(data, rng);
    case Repetition::kRuns:
    case Repetition::kPeriods: {
      const size_t period = repetition == Repetition::kRuns ? 1 : rng.from(2, 70);
      append_noise(data, period, rng);
      return append_copy(data, period, rng.size_up_to(size / 3 + 1));
    }
    case Repetition::kEdited: {
      const size_t piece = size / 16 + 1;
      if (data.empty()) append_noise(data, piece, rng);
      append_copy(data, piece, rng.size_up_to(400));
      return append_noise(data, rng.size_up_to(3), rng);
    }
    case Repetition::kTwoLetters:
      return data.push_back(rng.one_in(2) ? 'a' : 'b');
    case Repetition::kFarCopies: {
      const size_t start = size / 32 + 1;
      if (data.empty()) append_noise(data, start, rng);
      // A period keeps the gap cheap to search, and out of the hash tables.
      if (data.size() == start) append_copy(data, start / 8 + 1, size * 7 / 8);
      const size_t source = rng.below(start);
      append_copy(data, data.size() - source, rng.from(20, 300));
      return append_noise(data, 2, rng);
    }
  }
}

}  // namespace

Data repetitive(Repetition repetition, size_t size, uint64_t seed) {
  Rng rng(seed);
  Data data;
  while (data.size() < size) extend(data, repetition, size, rng);
  data.resize(size);
  return data;
}

}  // namespace hufflane::harness
