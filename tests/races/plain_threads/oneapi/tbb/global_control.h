#pragma once

#include <cstddef>

namespace tbb {

struct global_control {
  enum Parameter { max_allowed_parallelism };
  static size_t active_value(Parameter /*parameter*/) { return 1024; }
};

}  // namespace tbb
