// Inside io/, an error is an exception that ends one file. The public calls turn it into a report.
#pragma once

#include <hufflane/hufflane.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace hufflane::io {

// "name: text", with the name made printable.
std::string about(std::string_view name, std::string_view text);

class Failure : public std::runtime_error {
 public:
  Failure(hfl_status status, const std::string& message, int system_error = 0)
      : std::runtime_error(message), status_(status), system_error_(system_error) {}

  [[nodiscard]] hfl_status status() const { return status_; }
  [[nodiscard]] int system_error() const { return system_error_; }

 private:
  hfl_status status_;
  int system_error_;
};

// For a file that is not fit for what was asked.
[[noreturn]] void refuse(std::string_view name, std::string_view cause, int system_error = 0);

// Throws "name: cannot <action>: <errno's text>".
[[noreturn]] void fail_with_errno(std::string_view name, std::string_view action);

// Throws unless the engine's status is HFL_OK.
void require_ok(hfl_status status, std::string_view name);

}  // namespace hufflane::io
