#pragma once

#include <array>

#include "task_group.h"

namespace tbb {

template <class Index>
class blocked_range {
 public:
  blocked_range(Index begin, Index end) : begin_(begin), end_(end) {}

  [[nodiscard]] Index begin() const { return begin_; }
  [[nodiscard]] Index end() const { return end_; }

 private:
  Index begin_;
  Index end_;
};

template <class Range, class Value, class Body, class Join>
Value parallel_reduce(const Range& range, const Value& identity, const Body& body, const Join& join,
                      task_group_context& /*group*/) {
  const auto middle = range.begin() + (range.end() - range.begin()) / 2;
  const std::array halves = {Range(range.begin(), middle), Range(middle, range.end())};
  std::array values = {identity, identity};
  on_plain_threads(halves.size(), [&](size_t i) { values[i] = body(halves[i], identity); });
  return join(values[0], values[1]);
}

}  // namespace tbb
