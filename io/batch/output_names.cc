#include "io/batch/output_names.h"

#include <cerrno>

#include "io/batch/input_queue.h"
#include "io/system/failure.h"
#include "simd/checksum/checksum.h"

namespace hufflane::io {
namespace {

// Calls visit(path up to and including the component, component) for each one from `from` on.
template <class Visit>
void for_each_component(const std::string& path, size_t from, const Visit& visit) {
  while (from < path.size()) {
    const size_t end = std::min(path.find('/', from), path.size());
    const std::string component = path.substr(from, end - from);
    if (!component.empty() && component != ".") visit(path.substr(0, end), component);
    from = end + 1;
  }
}

}  // namespace

bool has_compressed_suffix(const std::string& path) {
  const std::string name = base_name(path);
  const size_t dot = name.rfind('.');
  return dot != 0 && (name.ends_with(".hfl") || name.ends_with(".z"));
}

void OutputNames::create_folder(const std::string& path, mode_t mode) const {
  if (mkdir(path.c_str(), mode) == 0) {
    if (options_.remove_source && options_.sync) {
      sync_folder(Descriptor::open(folder_of(path), O_RDONLY | O_DIRECTORY), path);
    }
    return;
  }
  const int error = errno;
  if (is_folder(path)) return;
  errno = error == EEXIST ? ENOTDIR : error;
  fail_with_errno(path, "create the folder");
}

std::string OutputNames::mirror_folders(const std::string& input) {
  const std::string source = folder_of(input);
  const std::lock_guard lock(mutex_);
  if (source == last_source_folder_) return last_mirror_;

  std::string mirror = options_.output_dir;
  for_each_component(mirror, 0, [&](const std::string& folder, const std::string&) {
    create_folder(folder, ACCESSPERMS);
  });
  // Leaving out all up to the last ".." keeps the result below the output folder.
  const size_t parent = ("/" + source).rfind("/../");
  const size_t from = parent == std::string::npos ? 0 : parent + 2;
  for_each_component(source, from, [&](const std::string& folder, const std::string& name) {
    // A private folder's mirror is private too.
    FileStatus status{};
    const mode_t mode = stat(folder.c_str(), &status) == 0 ? status.st_mode & ACCESSPERMS : 0;
    mirror = join_path(mirror, name);
    create_folder(mirror, mode | S_IRWXU);
  });
  last_source_folder_ = source;
  return last_mirror_ = mirror;
}

std::string OutputNames::derive(const std::string& input) {
  std::string output = input;
  if (options_.action == FileAction::kCompress) {
    output += options_.format == FileFormat::kPack ? ".z" : ".hfl";
  } else if (has_compressed_suffix(input)) {
    output.erase(output.rfind('.'));
  } else {
    refuse(input, "does not end in .hfl or .z, so the output needs a name");
  }
  if (!options_.output_dir.empty()) return join_path(mirror_folders(input), base_name(output));
  return output == kStandardStream ? "./-" : output;
}

bool OutputNames::claim(const std::string& path) {
  FileStatus folder{};
  if (stat(folder_of(path).c_str(), &folder) != 0) fail_with_errno(path, "inspect its folder");
  const std::string name = base_name(path);
  const uint64_t key =
      simd::hash_bytes({reinterpret_cast<const uint8_t*>(name.data()), name.size()},
                       std::rotl<uint64_t>(folder.st_dev, 40) ^ folder.st_ino);
  const std::lock_guard lock(mutex_);
  return claimed_.insert(key).second;
}

}  // namespace hufflane::io
