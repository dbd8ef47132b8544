// How the code design calls fail. They share no state, keep no pointer to their arguments, and
// return values that the caller owns.
#ifndef HUFFLANE_DESIGN_ERROR_HPP_
#define HUFFLANE_DESIGN_ERROR_HPP_

#include <hufflane/hufflane.h>

#include <stdexcept>

namespace hufflane::design {

// Thrown for input that a call cannot accept; what() names the cause in words fit for a user.
// Any call may also throw std::bad_alloc.
class HFL_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_ERROR_HPP_
