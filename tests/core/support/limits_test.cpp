#include <atomic>
#include <thread>

#include "foundation/support/cgroups.hpp"
#include "foundation/support/memory.hpp"
#include "foundation/support/parallel.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;

TEST_CASE("the limits of a group of version 2 are the tightest above it") {
  test::Scratch root;
  CHECK(read_group_limits(root.path()).bytes == HUGE_VAL);
  root.write("proc/self/cgroup", "0::/slurm/job:7/step\n");
  root.write("sys/fs/cgroup/slurm/memory.max", "9000000\n");
  root.write("sys/fs/cgroup/slurm/cpu.max", "150000 100000\n");
  root.write("sys/fs/cgroup/slurm/job:7/memory.max", "5000000\n");
  root.write("sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n");
  root.write("sys/fs/cgroup/slurm/job:7/step/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/slurm/another/memory.max", "1000\n");
  const GroupLimits limits = read_group_limits(root.path());
  CHECK(limits.bytes == 5e6);
  CHECK(limits.cores == 1.5);
}

TEST_CASE("groups of version 1 are found where a container has mounted them") {
  test::Scratch root;
  root.write("proc/self/cgroup", "5:pids:/other\n4:memory:/box/job\n2:cpu,cpuacct:/box\n0::/\n");
  root.write("proc/self/mountinfo",
             "40 36 0:36 /box /groups/m rw shared:9 - cgroup cgroup rw,memory\n"
             "41 36 0:37 /box /groups/c rw - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("groups/m/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("groups/m/job/memory.limit_in_bytes", "7000000\n");
  root.write("groups/m/other/memory.limit_in_bytes", "1000\n");
  root.write("groups/c/cpu.cfs_period_us", "100000\n");
  root.write("groups/c/cpu.cfs_quota_us", "-1\n");
  CHECK(read_group_limits(root.path()).bytes == 7e6);
  CHECK(read_group_limits(root.path()).cores == HUGE_VAL);
  root.write("groups/c/cpu.cfs_quota_us", "300000\n");
  CHECK(read_group_limits(root.path()).cores == 3);
}

TEST_CASE("solves that fit only one at a time take turns") {
  const Monitor monitor;
  std::atomic<int> inside = 0;
  std::atomic<int> overlaps = 0;
  parallel_for(40, 4, [&](std::size_t) {
    const MemoryClaim claim(monitor);
    require_memory(0.1 * usable_memory_bytes(), "the grid", "");
    const MemoryClaim nested(monitor);
    require_memory(0.7 * usable_memory_bytes(), "the solver", "");
    overlaps += inside++;
    std::this_thread::sleep_for(std::chrono::microseconds(200));
    --inside;
  });
  CHECK(overlaps == 0);
  const auto too_much = [] { require_memory(2 * usable_memory_bytes(), "the solver", ""); };
  CHECK(test::refusal(too_much).status == Status::system);
}
