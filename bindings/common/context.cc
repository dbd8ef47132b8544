#include "bindings/common/context.h"

namespace hufflane::bindings {

hfl_context* thread_context() {
  thread_local OwnedContext context;
  if (!context) context.reset(hfl_create());
  return context.get();
}

hfl_status set_layout(hfl_context* context, const Layout& layout) {
  hfl_status status = hfl_set(context, HFL_TYPE, layout.type);
  if (status == HFL_OK) status = hfl_set(context, HFL_CHANNELS, layout.channels);
  if (status == HFL_OK) status = hfl_set(context, HFL_ROW, layout.row);
  if (status == HFL_OK) status = hfl_set(context, HFL_RECORD, layout.record);
  return status;
}

}  // namespace hufflane::bindings
