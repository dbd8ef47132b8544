/* A threaded round trip in C99, with nothing but the public header. */
#include <hufflane/hufflane.h>
#include <stdio.h>
#include <string.h>

enum { kSize = 4 << 20 };
static unsigned char content[kSize], packed[kSize], restored[kSize];

int main(void) {
  for (size_t i = 0; i < kSize; ++i) content[i] = (unsigned char)('a' + i * i % 11);

  hfl_context* context = hfl_create();
  size_t packed_size = 0, restored_size = 0;
  hfl_status status = hfl_set(context, HFL_THREADS, 2);
  if (status == HFL_OK) status = hfl_compress(context, content, kSize, packed, kSize, &packed_size);
  if (status == HFL_OK) {
    status = hfl_decompress(context, packed, packed_size, restored, kSize, &restored_size);
  }
  hfl_destroy(context);

  if (status != HFL_OK) fprintf(stderr, "%s\n", hfl_status_message(status));
  return restored_size == kSize && memcmp(content, restored, kSize) == 0 ? 0 : 1;
}
