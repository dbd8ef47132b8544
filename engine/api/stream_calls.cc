#include "engine/api/arguments.h"
#include "engine/api/context.h"

namespace hufflane::engine {
namespace {

template <class Side>
bool is_stream_buffer(const Side* side) {
  return side != nullptr && is_buffer(side->data, side->size) && side->position <= side->size;
}

hfl_status advance_stream(Direction direction, hfl_context* context, hfl_input* input,
                          hfl_output* output, hfl_step step, int* done) {
  if (!clear_result(done) || context == nullptr || !is_stream_buffer(input) ||
      !is_stream_buffer(output) || step < HFL_CONTINUE || step > HFL_FINISH) {
    return HFL_ERROR_ARGUMENT;
  }
  StreamCall call{input_bytes(input->data, input->size).subspan(input->position),
                  output_bytes(output->data, output->size).subspan(output->position), step};
  const hfl_status status =
      context->stream.advance(direction, context->settings, context->codec.driver(), call);
  input->position = input->size - call.input.size();
  output->position = output->size - call.output.size();
  *done = status == HFL_OK && call.done ? 1 : 0;
  return status;
}

}  // namespace
}  // namespace hufflane::engine

namespace engine = hufflane::engine;

hfl_status hfl_compress_stream(hfl_context* context, hfl_input* input, hfl_output* output,
                               hfl_step step, int* done) {
  return engine::advance_stream(engine::Direction::kCompress, context, input, output, step, done);
}

hfl_status hfl_decompress_stream(hfl_context* context, hfl_input* input, hfl_output* output,
                                 hfl_step step, int* done) {
  return engine::advance_stream(engine::Direction::kDecompress, context, input, output, step, done);
}

void hfl_reset_stream(hfl_context* context) {
  if (context != nullptr) context->stream.reset();
}
