#include "base/available_memory.hpp"

#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

TEST_CASE("the kernel's caches in a control group count as free") {
  const TemporaryFolder root;
  root.write("proc/meminfo", "MemAvailable: 8000 kB\n");
  SECTION("version 2") {
    root.write("proc/self/cgroup", "0::/job\n");
    root.write("sys/fs/cgroup/job/memory.max", "5000\n");
    root.write("sys/fs/cgroup/job/memory.current", "5000\n");
    root.write("sys/fs/cgroup/job/memory.stat", "anon 900\nslab_unreclaimable 100\nslab_reclaimable 4000\n");
  }
  SECTION("version 1") {
    root.write("proc/self/cgroup", "4:memory:/\n");
    root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
    root.write("sys/fs/cgroup/memory/memory.usage_in_bytes", "5000\n");
    root.write("sys/fs/cgroup/memory/memory.kmem.usage_in_bytes", "4000\n");
  }
  CHECK(detail::available_memory(root.path()) == 4000);
}

}  // namespace
}  // namespace psidx::test
