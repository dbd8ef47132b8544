#include "engine/parallel/usable_cores.h"

#include <gtest/gtest.h>
#include <sched.h>

#include <thread>

#include "engine/parallel/system.h"
#include "engine/parallel/workers.h"
#include "tests/support/scratch_folder.h"

namespace hufflane::engine {
namespace {

class UsableCores : public testing::Test {
 protected:
  void mount_version2() const {
    root.write("proc/self/mountinfo",
               "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
               "30 22 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    root.write("proc/self/cgroup", "0::/outer/inner\n");
  }

  test::ScratchFolder root;
};

TEST_F(UsableCores, NoCgroupsMeanNoLimit) { EXPECT_EQ(cgroup_cores(root.path()), kMaxThreads); }

TEST_F(UsableCores, TightestVersion2AncestorCountsRoundedUp) {
  mount_version2();
  root.write("cg/outer/inner/cpu.max", "max 100000\n");
  EXPECT_EQ(cgroup_cores(root.path()), kMaxThreads);
  root.write("cg/cpu.max", "800000 100000\n");
  EXPECT_EQ(cgroup_cores(root.path()), 8U);
  root.write("cg/outer/cpu.max", "250000 100000\n");
  root.write("cg/outer/inner/cpu.max", "600000 100000\n");
  EXPECT_EQ(cgroup_cores(root.path()), 3U);
  root.write("cg/outer/inner/cpu.max", "1000 100000\n");
  EXPECT_EQ(cgroup_cores(root.path()), 1U);
}

TEST_F(UsableCores, Version1InAContainerThatSeesASubtree) {
  root.write("proc/self/mountinfo",
             "31 22 0:27 /box /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
             "32 22 0:28 /box /cg/my\\040cpu rw - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("proc/self/cgroup", "3:cpuset:/box/other\n2:cpu,cpuacct:/box/job\n0::/\n");
  root.write("cg/my cpu/cpu.cfs_quota_us", "-1\n");
  root.write("cg/my cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cgroup_cores(root.path()), kMaxThreads);
  root.write("cg/my cpu/job/cpu.cfs_quota_us", "200000\n");
  root.write("cg/my cpu/job/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(cgroup_cores(root.path()), 4U);
  root.write("proc/self/cgroup", "2:cpu,cpuacct:/boxes/job\n");
  EXPECT_EQ(cgroup_cores(root.path()), kMaxThreads);
}

TEST_F(UsableCores, QuotaCapsAffinity) {
  mount_version2();
  root.write("cg/outer/cpu.max", "100000 100000\n");
  EXPECT_EQ(CoreCounter().count(root.path(), {}), 1U);
}

TEST_F(UsableCores, TheQuotaIsReadAgainOnlyWhenItHasExpired) {
  mount_version2();
  root.write("cg/outer/cpu.max", "100000 100000\n");
  CoreCounter counter;
  const auto start = CoreCounter::Clock::now();
  const auto expiry = start + CoreCounter::kQuotaLifetime;
  EXPECT_EQ(counter.count(root.path(), start), 1U);
  root.write("cg/outer/cpu.max", "200000 100000\n");
  EXPECT_EQ(counter.count(root.path(), expiry - std::chrono::milliseconds(1)), 1U);
  EXPECT_EQ(counter.count(root.path(), expiry), std::min<size_t>(affinity_cores(), 2));
}

TEST_F(UsableCores, AffinityCapsQuota) {
  mount_version2();
  root.write("cg/outer/cpu.max", "6400000 100000\n");
  std::thread([this] {
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    EXPECT_EQ(CoreCounter().count(root.path(), {}), 1U);
  }).join();
}

}  // namespace
}  // namespace hufflane::engine
