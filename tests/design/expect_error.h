#pragma once

#include <gtest/gtest.h>
#include <hufflane/design/error.hpp>

#include <functional>
#include <string>

namespace hufflane::design {

inline testing::AssertionResult fails_with(const std::string& cause,
                                           const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    if (std::string(error.what()).find(cause) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace hufflane::design

// `call` must throw an Error whose message holds `cause`.
#define EXPECT_ERROR(call, cause) EXPECT_TRUE(fails_with(cause, [&] { static_cast<void>(call); }))
