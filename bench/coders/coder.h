// hufflane and its peers behind one interface, so that one loop times and checks them all.
#pragma once

#include <memory>
#include <string>

#include "bench/support/layouts.h"
#include "simd/ops/bytes.h"

namespace hufflane::bench {

// Keeps its working memory between calls. Any failure is an exception.
class Coder {
 public:
  virtual ~Coder() = default;

  // Comes before a run of calls on one file, and sets whatever is global to the process.
  virtual void activate(const ArrayLayout& /*layout*/) {}
  virtual size_t bound(size_t size) = 0;
  // `out` has bound(content.size()) bytes. Returns how many were written.
  virtual size_t encode(Bytes content, MutableBytes out) = 0;
  // Fills all of `content`.
  virtual void decode(Bytes coded, MutableBytes content) = 0;
  // What the benchmark's own framing adds to a call on `size` bytes. It is left out of the size.
  [[nodiscard]] virtual size_t framing(size_t /*size*/) const { return 0; }
};

// For "hufflane" with any of :level=N, :model=NAME, :target=NAME, :threads=N, :checksum=0 and
// :hints=1, which passes each file's layout on. Null if this processor lacks the target.
std::unique_ptr<Coder> make_hufflane(const std::string& description);

// Null if the peer's library is not in this build.
std::unique_ptr<Coder> make_peer(const std::string& name);
std::unique_ptr<Coder> make_huff0();

// Of the peers in this build, as "zlib 1.2.13, zstd 1.5.4".
std::string peer_versions();

}  // namespace hufflane::bench
