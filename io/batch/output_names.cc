#include "io/batch/output_names.h"

#include <algorithm>
#include <cerrno>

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

// Leaving out all up to the last ".." keeps a mirror below the output folder.
size_t start_of_mirrored_part(const std::string& folder) {
  const size_t parent = ("/" + folder).rfind("/../");
  return parent == std::string::npos ? 0 : parent + 2;
}

// From the last dot on, unless that is the name's first character.
std::string suffix_of(const std::string& path) {
  const std::string name = base_name(path);
  const size_t dot = name.rfind('.');
  return dot == 0 || dot == std::string::npos ? "" : name.substr(dot);
}

// .Z is another format's.
bool has_pack_suffix(const std::string& path) { return suffix_of(path) == ".z"; }

bool has_compressed_suffix(const std::string& path) {
  return has_frame_suffix(path) || has_pack_suffix(path);
}

}  // namespace

bool has_frame_suffix(const std::string& path) {
  constexpr std::string_view kLower = ".hfl";
  const std::string suffix = suffix_of(path);
  // Not by the host's locale.
  return std::equal(suffix.begin(), suffix.end(), kLower.begin(), kLower.end(),
                    [](char found, char lower) {
                      return (found >= 'A' && found <= 'Z' ? found - 'A' + 'a' : found) == lower;
                    });
}

std::string_view reason_to_skip(const FileOptions& options, const QueuedInput& queued) {
  if (queued.kind == QueuedInput::Kind::kLinkOrSpecial) return "skipped: not a regular file";
  if (!options.recursive) return "";
  if (options.action != FileAction::kCompress) {
    const bool wanted = queued.origin != Origin::kWalked || has_compressed_suffix(queued.path);
    return wanted ? "" : "skipped: does not end in .hfl or .z";
  }
  const bool compressed = has_frame_suffix(queued.path) ||
                          (options.format == FileFormat::kPack && has_pack_suffix(queued.path));
  return compressed && options.output.empty() ? "skipped: compressed already" : "";
}

std::optional<std::string> output_path(const FileOptions& options, const std::string& input) {
  std::string output = input;
  if (options.action == FileAction::kCompress) {
    output += options.format == FileFormat::kPack ? ".z" : ".hfl";
  } else if (has_compressed_suffix(input)) {
    output.erase(output.rfind('.'));
  } else {
    return std::nullopt;
  }
  if (options.output_dir.empty()) return output == kStandardStream ? "./-" : output;
  const std::string source = folder_of(input);
  std::string mirror = options.output_dir;
  for_each_component(
      source, start_of_mirrored_part(source),
      [&](const std::string&, const std::string& name) { mirror = join_path(mirror, name); });
  return join_path(mirror, base_name(output));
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

void OutputNames::mirror_folders(const std::string& input) {
  const std::string source = folder_of(input);
  const std::lock_guard lock(mutex_);
  if (source == last_source_folder_) return;

  std::string mirror = options_.output_dir;
  for_each_component(mirror, 0, [&](const std::string& folder, const std::string&) {
    create_folder(folder, kPermissionBits);
  });
  for_each_component(source, start_of_mirrored_part(source),
                     [&](const std::string& folder, const std::string& name) {
                       // A private folder's mirror is private too.
                       FileStatus status{};
                       const mode_t mode =
                           stat(folder.c_str(), &status) == 0
                               ? Attributes::of_path(folder, status).mode_without_acl()
                               : 0;
                       mirror = join_path(mirror, name);
                       create_folder(mirror, mode | S_IRWXU);
                     });
  last_source_folder_ = source;
}

std::string OutputNames::derive(const std::string& input) {
  const std::optional<std::string> output = output_path(options_, input);
  if (!output)
    refuse(input, "does not end in .hfl or .z, so the output needs a name", EDESTADDRREQ);
  if (!options_.output_dir.empty()) mirror_folders(input);
  return *output;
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
