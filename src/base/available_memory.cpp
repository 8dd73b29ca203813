#include "base/available_memory.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <optional>
#include <sstream>
#include <string>

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

constexpr u64 unlimited = ~u64{0};

/// The number after `key` at the start of a line; with no key, the file's first.
std::optional<u64> number_in(const fs::path& path, std::string_view key = {}) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(key)) continue;
    u64 number = 0;
    if (std::istringstream(line.substr(key.size())) >> number) return number;
  }
  return std::nullopt;
}

struct GroupFiles {
  std::string_view mount;
  std::array<std::string_view, 2> limits;
  std::string_view usage;
  /// Keys of memory.stat: page cache, which counts as usage but gives way.
  std::array<std::string_view, 2> caches;
};

constexpr GroupFiles version_1{"sys/fs/cgroup/memory",
                               {"memory.limit_in_bytes", "memory.limit_in_bytes"},
                               "memory.usage_in_bytes",
                               {"total_active_file ", "total_inactive_file "}};
constexpr GroupFiles version_2{
    "sys/fs/cgroup", {"memory.max", "memory.high"}, "memory.current", {"active_file ", "inactive_file "}};

/// Limits hold from every ancestor. In a container the group's own folder may be the mount itself.
u64 left_in_group(const fs::path& root, const GroupFiles& files, const fs::path& group) {
  u64 least = unlimited;
  for (fs::path level = group.relative_path();; level = level.parent_path()) {
    const fs::path folder = root / files.mount / level;
    u64 used = number_in(folder / files.usage).value_or(0);
    for (const auto key : files.caches)
      used -= std::min(used, number_in(folder / "memory.stat", key).value_or(0));
    for (const auto name : files.limits) {
      if (const auto limit = number_in(folder / name))
        least = std::min(least, *limit - std::min(*limit, used));
    }
    if (level.empty()) return least;
  }
}

u64 bytes_of_pages(u64 pages) { return pages * static_cast<u64>(sysconf(_SC_PAGESIZE)); }

}  // namespace

u64 available_memory(const fs::path& root) {
  const auto kibibytes = number_in(root / "proc/meminfo", "MemAvailable:");
  u64 least = kibibytes ? *kibibytes << 10 : bytes_of_pages(static_cast<u64>(sysconf(_SC_PHYS_PAGES))) / 2;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    if (controllers.empty()) least = std::min(least, left_in_group(root, version_2, group));
    if (controllers.find("memory") != std::string::npos)
      least = std::min(least, left_in_group(root, version_1, group));
  }
  return least;
}

u64 available_address_space() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return limit.rlim_cur -
         std::min<u64>(limit.rlim_cur, bytes_of_pages(number_in("/proc/self/statm").value_or(0)));
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace psidx::detail
