// hufflane and its peers behind one interface, so that one loop times and checks them all.
#pragma once

#include <memory>
#include <string>

#include "simd/ops/bytes.h"

namespace hufflane::bench {

// Keeps its working memory between calls. Any failure is an exception.
class Coder {
 public:
  virtual ~Coder() = default;

  // Sets whatever is global to the process, before a run of calls.
  virtual void activate() {}
  virtual size_t bound(size_t size) = 0;
  // `out` has bound(content.size()) bytes. Returns how many were written.
  virtual size_t encode(Bytes content, MutableBytes out) = 0;
  // Fills all of `content`.
  virtual void decode(Bytes coded, MutableBytes content) = 0;
  // What the benchmark's own framing adds to a call on `size` bytes. It is left out of the size.
  [[nodiscard]] virtual size_t framing(size_t /*size*/) const { return 0; }
};

// For "hufflane" with any of :level=N, :model=NAME, :target=NAME, :threads=N and :checksum=0.
// Null if this processor lacks the target.
std::unique_ptr<Coder> make_hufflane(const std::string& description);

// Null if the peer's library is not in this build.
std::unique_ptr<Coder> make_peer(const std::string& name);
std::unique_ptr<Coder> make_huff0();

}  // namespace hufflane::bench
