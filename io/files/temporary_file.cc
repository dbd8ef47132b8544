#include "io/files/temporary_file.h"

#include <hufflane/files.hpp>

#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>

#include "io/system/failure.h"
#include "simd/checksum/checksum.h"

namespace hufflane::io {
namespace {

constexpr std::string_view kTemporaryPrefix = ".hufflane-";
constexpr std::string_view kTemporarySuffix = ".tmp";
constexpr size_t kRandomLetters = 12;
constexpr int kNameAttempts = 100;

// A signal handler walks the list, so it has no mutex. Threads hold the spin lock, and count as
// creating, only while their signals are blocked: the handler never waits for its own thread.
std::atomic_flag list_locked;
TemporaryFile* first_temporary = nullptr;
std::atomic<int> threads_creating = 0;
std::atomic<bool> discarding = false;

class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

struct ListLock {
  explicit ListLock(const BlockedSignals& /*proof*/) {
    while (list_locked.test_and_set(std::memory_order_acquire)) sched_yield();
  }
  ~ListLock() { list_locked.clear(std::memory_order_release); }
};

// O_EXCL makes the file safe; the name need only make clashes rare.
std::string fresh_temporary_name() {
  static std::atomic<int64_t> counter = 0;
  std::array<uint8_t, 16> unique{};
  store_le(unique.data(), std::chrono::system_clock::now().time_since_epoch().count());
  store_le(unique.data() + 8, counter++);
  uint64_t bits = simd::hash_bytes(unique, getpid());
  std::string name(kTemporaryPrefix);
  for (size_t i = 0; i < kRandomLetters; ++i, bits /= 26) {
    name += static_cast<char>('a' + bits % 26);
  }
  return name.append(kTemporarySuffix);
}

bool rename_without_replacing(int folder, const char* from, const char* to) {
#ifdef RENAME_NOREPLACE
  return renameat2(folder, from, folder, to, RENAME_NOREPLACE) == 0;
#else
  // musl 1.2.3 has neither the function nor the flag's name.
  constexpr unsigned kNoReplace = 1;
  return syscall(SYS_renameat2, folder, from, folder, to, kNoReplace) == 0;
#endif
}

}  // namespace

bool is_temporary_name(std::string_view name) {
  return name.size() == kTemporaryPrefix.size() + kRandomLetters + kTemporarySuffix.size() &&
         name.starts_with(kTemporaryPrefix) && name.ends_with(kTemporarySuffix);
}

TemporaryFile::TemporaryFile(int folder, std::string_view final_path, mode_t mode)
    : folder_(folder) {
  for (int attempt = 1; !try_to_create(mode); ++attempt) {
    if (errno != EEXIST || attempt == kNameAttempts) fail_with_errno(final_path, "create");
  }
}

bool TemporaryFile::try_to_create(mode_t mode) {
  name_ = fresh_temporary_name();
  const BlockedSignals blocked;
  ++threads_creating;
  errno = EINTR;
  if (!discarding) file_ = Descriptor::open(name_, O_WRONLY | O_CREAT | O_EXCL, folder_, mode);
  if (file_.valid()) {
    const ListLock lock(blocked);
    next_ = std::exchange(first_temporary, this);
  }
  --threads_creating;
  return file_.valid();
}

TemporaryFile::~TemporaryFile() {
  if (!renamed_) unlinkat(folder_, name_.c_str(), 0);
  const BlockedSignals blocked;
  const ListLock lock(blocked);
  TemporaryFile** link = &first_temporary;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

bool TemporaryFile::rename_to(const std::string& name, bool replace) {
  const char* const from = name_.c_str();
  const char* const to = name.c_str();
  if (!replace) {
    renamed_ = rename_without_replacing(folder_, from, to);
    if (renamed_ || errno == EEXIST) return renamed_;
    // NFS and others lack that flag, but a link never replaces either. The old name goes later.
    if (linkat(folder_, from, folder_, to, 0) == 0) return true;
    if (FileStatus found{}; fstatat(folder_, to, &found, AT_SYMLINK_NOFOLLOW) == 0) {
      errno = EEXIST;
      return false;
    }
  }
  renamed_ = renameat(folder_, from, folder_, to) == 0;
  return renamed_;
}

void TemporaryFile::discard_all() {
  const BlockedSignals blocked;
  discarding = true;
  while (threads_creating != 0) sched_yield();
  const ListLock lock(blocked);
  for (const TemporaryFile* each = first_temporary; each != nullptr; each = each->next_) {
    unlinkat(each->folder_, each->name_.c_str(), 0);
  }
}

}  // namespace hufflane::io

void hufflane::discard_unfinished_files() noexcept { io::TemporaryFile::discard_all(); }
