#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace hufflane::huffcode {

// The name for messages.
std::string input_name(const std::string& path);

// Hands over a file, or standard input for "-", piece by piece. Throws io::Failure.
void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take);

}  // namespace hufflane::huffcode
