#include "io/system/failure.h"

#include <cerrno>
#include <system_error>

#include "io/system/printable.h"

namespace hufflane::io {

std::string about(std::string_view name, std::string_view text) {
  return printable(name).append(": ").append(text);
}

void refuse(std::string_view name, std::string_view cause, int system_error) {
  throw Failure(HFL_ERROR_IO, about(name, cause), system_error);
}

void fail_with_errno(std::string_view name, std::string_view action) {
  const int error = errno;
  const std::string cause = std::generic_category().message(error);
  refuse(name, std::string("cannot ").append(action).append(": ").append(cause), error);
}

void require_ok(hfl_status status, std::string_view name) {
  if (status != HFL_OK) throw Failure(status, about(name, hfl_status_message(status)));
}

}  // namespace hufflane::io
