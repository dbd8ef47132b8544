#pragma once

namespace tbb::info {

inline int default_concurrency() { return 1024; }

}  // namespace tbb::info
