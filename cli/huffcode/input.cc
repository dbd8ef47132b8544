#include "cli/huffcode/input.h"

#include <unistd.h>

#include <cerrno>

#include "io/system/descriptor.h"
#include "io/system/failure.h"
#include "io/system/paths.h"

namespace hufflane::huffcode {

std::string input_name(const std::string& path) {
  return path == io::kStandardStream ? std::string(io::kStandardInputName) : path;
}

void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take) {
  const io::Descriptor file = path == io::kStandardStream ? io::Descriptor::copy_of(STDIN_FILENO)
                                                          : io::Descriptor::open(path, O_RDONLY);
  if (!file.valid()) io::fail_with_errno(input_name(path), "open");
  std::string piece(size_t{1} << 18, 0);
  for (ssize_t size = 0; (size = read(file.get(), piece.data(), piece.size())) != 0;) {
    if (size < 0 && errno != EINTR) io::fail_with_errno(input_name(path), "read");
    if (size > 0) take({piece.data(), static_cast<size_t>(size)});
  }
}

}  // namespace hufflane::huffcode
