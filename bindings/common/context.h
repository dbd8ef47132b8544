#pragma once

#include <hufflane/hufflane.h>

#include <memory>

#include "bindings/common/layout.h"

namespace hufflane::bindings {

inline constexpr int kDefaultLevel = 5;

struct DestroyContext {
  void operator()(hfl_context* context) const { hfl_destroy(context); }
};
using OwnedContext = std::unique_ptr<hfl_context, DestroyContext>;

// The calling thread's context, or null if memory ran out. Keeping it saves each call from
// allocating its working memory, and needs no lock that a fork could leave held. Its options are
// those of the thread's last call. Exit handlers and static and thread destructors may ask for it.
hfl_context* thread_context();

// Sets all four hints, so that none is left over from another array.
hfl_status set_layout(hfl_context* context, const Layout& layout);

}  // namespace hufflane::bindings
