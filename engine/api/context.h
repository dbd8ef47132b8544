// What stands behind the C interface's handle.
#pragma once

#include <hufflane/hufflane.h>

#include "engine/base/guarded.h"
#include "engine/parallel/buffer_codec.h"
#include "engine/range/range_reader.h"
#include "engine/stream/stream.h"

struct hfl_context {
  hufflane::engine::Settings settings;
  hufflane::engine::BufferCodec codec;
  hufflane::engine::RangeReader range;
  hufflane::engine::Stream stream;
};
