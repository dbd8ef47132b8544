#include "io/batch/name_list.h"

#include <climits>

#include "io/system/failure.h"

namespace hufflane::io {
namespace {

// A byte order mark and a carriage return are part of a name only if there is such a file.
void drop_windows_marks(std::string& line) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  const size_t from = line.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
  const size_t end = line.size() - (line.ends_with('\r') ? 1 : 0);
  if (FileStatus found{}; end - from != line.size() && lstat(line.c_str(), &found) != 0) {
    line = line.substr(from, end - from);
  }
}

}  // namespace

NameList::NameList(const std::string& path) : file_(path, origin_of_name(path)) {
  while (separator_ != '\0' && pending_.size() < PATH_MAX && read_more()) {
    if (pending_.find('\0') < PATH_MAX) separator_ = '\0';
  }
}

bool NameList::read_more() {
  std::array<uint8_t, PATH_MAX> buffer{};
  const size_t size = file_.read_some(offset_, buffer);
  offset_ += size;
  pending_.append(buffer.begin(), buffer.begin() + size);
  return size != 0;
}

std::optional<std::string> NameList::next() {
  while (true) {
    size_t end = pending_.find(separator_);
    if (end == std::string::npos) {
      if (pending_.size() > PATH_MAX) refuse(file_.name(), "is no list of names: one is too long");
      if (read_more()) continue;
      if (pending_.empty()) return std::nullopt;
      end = pending_.size();
    }
    std::string name = pending_.substr(0, end);
    pending_.erase(0, end + 1);
    if (separator_ == '\n') drop_windows_marks(name);
    if (!name.empty()) return name;
  }
}

}  // namespace hufflane::io
