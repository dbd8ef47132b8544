#include "io/files/attributes.h"

#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>

namespace hufflane::io {
namespace {

// Linux keeps a POSIX ACL in this attribute, as a version number and then entries of this form
// (linux/posix_acl_xattr.h).
constexpr const char* kAccessAcl = "system.posix_acl_access";
struct AclEntry {
  uint16_t tag;
  uint16_t permissions;
  uint32_t id;
};
constexpr uint16_t kNamedUserTag = 2;
constexpr uint16_t kOwningGroupTag = 4;
constexpr uint16_t kNamedGroupTag = 8;

constexpr int kGroupShift = 3;
constexpr mode_t kSetIdAndStickyBits = S_ISUID | S_ISGID | S_ISVTX;

// `call(buffer, size)` is of the kind that tells the size needed when it is given none. Nothing,
// with errno set, on failure.
template <class Call>
std::optional<std::string> read_sized(const Call& call) {
  constexpr int kAttempts = 4;  // the value may grow between the two calls
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    const ssize_t needed = call(nullptr, 0);
    if (needed <= 0) return needed == 0 ? std::optional<std::string>("") : std::nullopt;
    std::string value(static_cast<size_t>(needed), '\0');
    const ssize_t size = call(value.data(), value.size());
    if (size >= 0) return value.substr(0, static_cast<size_t>(size));
    if (errno != ERANGE) break;
  }
  return std::nullopt;
}

bool means_absent(int error) { return error == ENODATA || error == ENOTSUP; }

mode_t with_classes(mode_t mode, mode_t group, mode_t others) {
  return (mode & ~mode_t{S_IRWXG | S_IRWXO}) | group << kGroupShift | others;
}

}  // namespace

template <class List, class Get>
void Attributes::read_extended(const List& list, const Get& get) {
  const auto value_of = [&get](const char* name) {
    return read_sized([&](char* into, size_t size) { return get(name, into, size); });
  };
  std::optional<std::string> names = read_sized(list);
  if (!names) {
    if (means_absent(errno)) return;
    complete_ = false;
    names = kAccessAcl;
  }
  for (size_t at = 0; at < names->size(); at += std::strlen(&(*names)[at]) + 1) {
    const std::string name = &(*names)[at];
    if (name != kAccessAcl && !name.starts_with("user.")) continue;
    const std::optional<std::string> value = value_of(name.c_str());
    if (!value && means_absent(errno)) continue;
    complete_ = complete_ && value.has_value();
    if (name == kAccessAcl) {
      acl_ = value.value_or("");
    } else if (value) {
      extended_.push_back({name, *value});
    }
  }
}

Attributes Attributes::of_source(const Descriptor& file, const FileStatus& status) {
  Attributes found;
  found.status_ = status;
  found.with_times_ = true;
  found.read_extended([&](char* into, size_t size) { return flistxattr(file.get(), into, size); },
                      [&](const char* name, char* into, size_t size) {
                        return fgetxattr(file.get(), name, into, size);
                      });
  return found;
}

Attributes Attributes::of_path(const std::string& path, const FileStatus& status) {
  Attributes found;
  found.status_ = status;
  found.status_.st_mode &= kPermissionBits;
  found.read_extended([&](char* into, size_t size) { return listxattr(path.c_str(), into, size); },
                      [&](const char* name, char* into, size_t size) {
                        return getxattr(path.c_str(), name, into, size);
                      });
  return found;
}

// With an ACL, the mode's group bits are a mask on all entries but the owner's and the others'.
// Without it, a named user counts as the group or as others, and a named group as others.
mode_t Attributes::mode_without_acl() const {
  const mode_t mode = status_.st_mode & (kPermissionBits | kSetIdAndStickyBits);
  if (!acl_) return mode;
  if (acl_->empty()) return with_classes(mode, 0, 0);
  const mode_t mask = (mode & S_IRWXG) >> kGroupShift;
  mode_t group = mask;
  mode_t others = mode & S_IRWXO;
  for (size_t at = sizeof(uint32_t); at + sizeof(AclEntry) <= acl_->size();
       at += sizeof(AclEntry)) {
    const auto entry = load_le<AclEntry>(reinterpret_cast<const uint8_t*>(&(*acl_)[at]));
    if (entry.tag == kNamedUserTag || entry.tag == kOwningGroupTag) group &= entry.permissions;
    if (entry.tag == kNamedUserTag || entry.tag == kNamedGroupTag)
      others &= entry.permissions & mask;
  }
  return with_classes(mode, group, others);
}

// A file system that has no extended attributes refuses nothing.
bool Attributes::apply_extended(int file) const {
  bool taken = true;
  for (const auto& [name, value] : extended_) {
    taken =
        (fsetxattr(file, name.c_str(), value.data(), value.size(), 0) == 0 || errno == ENOTSUP) &&
        taken;
  }
  return taken;
}

bool Attributes::apply_to(const Descriptor& descriptor, const FileStatus& now) const {
  constexpr auto kSameUser = static_cast<uid_t>(-1);
  constexpr auto kSameGroup = static_cast<gid_t>(-1);
  const int file = descriptor.get();
  bool taken = apply_extended(file) && complete_;
  if (with_times_) {
    const std::array<timespec, 2> times = {status_.st_atim, status_.st_mtim};
    taken = futimens(file, times.data()) == 0 && taken;
  }

  // The ACL's entry for the owning group must not go to another group.
  const bool same_group =
      now.st_gid == status_.st_gid || fchown(file, kSameUser, status_.st_gid) == 0;
  const bool same_acl = same_group && acl_ && !acl_->empty() &&
                        fsetxattr(file, kAccessAcl, acl_->data(), acl_->size(), 0) == 0;
  mode_t mode = status_.st_mode & (kPermissionBits | kSetIdAndStickyBits);
  if (!same_acl) {
    mode = mode_without_acl();
    // The group bits would switch on the entries that came from the folder's default ACL.
    const bool plain = fremovexattr(file, kAccessAcl) == 0 || means_absent(errno) ||
                       (fgetxattr(file, kAccessAcl, nullptr, 0) < 0 && means_absent(errno));
    if (!plain) mode &= ~mode_t{S_IRWXG | S_IRWXO};
    taken = taken && plain && !acl_;
  }
  if (!same_group) {
    // Members of either group move between the two classes.
    const mode_t both = mode >> kGroupShift & mode & S_IRWXO;
    mode = with_classes(mode & ~mode_t{S_ISGID}, both, both);
  }
  if (now.st_uid != status_.st_uid && fchown(file, status_.st_uid, kSameGroup) != 0) {
    mode &= ~mode_t{S_ISUID};
  }
  return fchmod(file, mode) == 0 && taken;
}

}  // namespace hufflane::io
