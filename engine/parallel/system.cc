#include "engine/parallel/system.h"

#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <ctime>
#include <optional>
#include <span>
#include <string_view>

namespace hufflane::engine {
namespace {

// Fields of /proc/self/stat, numbered as in proc(5).
constexpr int kNameField = 2;
constexpr int kFlagsField = 9;
constexpr int kThreadsField = 20;

// Allocates nothing and takes no lock.
std::optional<uint64_t> process_statistic(int field) {
  const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
  if (file < 0) return std::nullopt;
  std::array<char, 512> text{};
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  const std::string_view line(text.data(), size > 0 ? static_cast<size_t>(size) : 0);
  // The name stands in parentheses, and may itself hold blanks and parentheses.
  size_t at = line.rfind(')');
  for (int i = kNameField; i < field && at != std::string_view::npos; ++i) {
    at = line.find(' ', at + 1);
  }
  if (at == std::string_view::npos) return std::nullopt;
  uint64_t value = 0;
  const auto parsed = std::from_chars(line.data() + at + 1, line.data() + line.size(), value);
  return parsed.ec == std::errc() ? std::optional(value) : std::nullopt;
}

bool library_holds(const dl_phdr_info& library, const void* address) {
  const uintptr_t offset = reinterpret_cast<uintptr_t>(address) - library.dlpi_addr;
  const std::span segments(library.dlpi_phdr, library.dlpi_phnum);
  return std::any_of(segments.begin(), segments.end(), [offset](const auto& segment) {
    return segment.p_type == PT_LOAD && offset - segment.p_vaddr < segment.p_memsz;
  });
}

}  // namespace

size_t affinity_cores() {
  // The kernel refuses a mask with fewer bits than it has processors; it supports up to 8192.
  std::array<cpu_set_t, 8> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return 1;
  return static_cast<size_t>(CPU_COUNT_S(sizeof mask, mask.data()));
}

uint64_t address_space_limit() {
  rlimit space{};
  const bool capped = getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY;
  return capped ? space.rlim_cur : UINT64_MAX;
}

int current_core() { return sched_getcpu(); }

std::chrono::nanoseconds process_cpu_time() {
  timespec time{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

int64_t process_id() { return getpid(); }

bool is_only_thread() { return process_statistic(kThreadsField) == 1U; }

bool is_child_of_fork() {
  constexpr uint64_t kForkedWithoutExec = 0x40;  // the kernel's PF_FORKNOEXEC
  return (process_statistic(kFlagsField).value_or(kForkedWithoutExec) & kForkedWithoutExec) != 0;
}

void call_around_fork(void (*before)(), void (*in_child)()) {
  pthread_atfork(before, nullptr, in_child);
}

bool was_loaded_before(const void* first, const void* second) {
  enum Found { kNeither, kFirst, kSecond };
  std::array addresses = {first, second};
  // Libraries are visited in the order of loading, until a result is not 0.
  const auto visit = [](dl_phdr_info* library, size_t /*size*/, void* data) -> int {
    const auto* const sought = static_cast<const void**>(data);
    if (library_holds(*library, sought[1])) return kSecond;
    return library_holds(*library, sought[0]) ? kFirst : kNeither;
  };
  return dl_iterate_phdr(visit, addresses.data()) == kFirst;
}

}  // namespace hufflane::engine
