#pragma once

#include <hufflane/design/code.hpp>

namespace hufflane::design {

// To the next word of the same length; the last wraps round.
inline void increment(Codeword& word, uint32_t radix) {
  for (size_t i = word.size(); i-- > 0 && ++word[i] == radix;) word[i] = 0;
}

}  // namespace hufflane::design
