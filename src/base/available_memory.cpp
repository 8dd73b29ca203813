#include "base/available_memory.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>
#include <string>

#include "base/control_groups.hpp"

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

struct Figure {
  std::string_view file;
  std::string_view key;
};

struct GroupFiles {
  std::array<std::string_view, 2> limits;
  std::string_view usage;
  /// The page cache, and the kernel's caches of names and inodes: they count as usage, but give way.
  std::array<Figure, 3> caches;
};

/// Version 1 does not divide the kernel's memory by kind. When there is much of it, it is those caches.
constexpr GroupFiles version_1{{"memory.limit_in_bytes", "memory.limit_in_bytes"},
                               "memory.usage_in_bytes",
                               {{{"memory.stat", "total_active_file "},
                                 {"memory.stat", "total_inactive_file "},
                                 {"memory.kmem.usage_in_bytes", ""}}}};
constexpr GroupFiles version_2{{"memory.max", "memory.high"},
                               "memory.current",
                               {{{"memory.stat", "active_file "},
                                 {"memory.stat", "inactive_file "},
                                 {"memory.stat", "slab_reclaimable "}}}};

u64 left_in_group(const ControlGroup& group) {
  const GroupFiles& files = group.version == 1 ? version_1 : version_2;
  u64 used = number_in(group.folder / files.usage).value_or(0);
  for (const auto& [file, key] : files.caches)
    used -= std::min(used, number_in(group.folder / file, key).value_or(0));
  u64 least = unlimited;
  for (const auto name : files.limits) {
    if (const auto limit = number_in(group.folder / name))
      least = std::min(least, *limit - std::min(*limit, used));
  }
  return least;
}

/// 0 if the variable is unset, or no number.
u64 number_in_environment(const char* name) {
  const char* const text = std::getenv(name);
  u64 number = 0;
  if (text != nullptr) std::from_chars(text, text + std::strlen(text), number);
  return std::min(number, u64{1} << 30);
}

/// Slurm may keep a job to its memory by polling, with no control group. 0 stands for all that a node has.
u64 slurm_allocation() {
  u64 mebibytes = number_in_environment("SLURM_MEM_PER_NODE");
  if (mebibytes == 0)
    mebibytes = number_in_environment("SLURM_MEM_PER_CPU") * number_in_environment("SLURM_CPUS_ON_NODE");
  return mebibytes == 0 ? unlimited : std::min(mebibytes, max_size) << 20;
}

/// `key` names what the limit counts, in the status of a process.
u64 left_under_limit(int resource, std::string_view key) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return limit.rlim_cur -
         std::min<u64>(limit.rlim_cur, number_in("/proc/self/status", key).value_or(0) << 10);
}

u64 bytes_of_pages(u64 pages) { return pages * static_cast<u64>(sysconf(_SC_PAGESIZE)); }

}  // namespace

u64 available_memory(const fs::path& root) {
  const auto kibibytes = number_in(root / "proc/meminfo", "MemAvailable:");
  u64 least = kibibytes ? *kibibytes << 10 : bytes_of_pages(static_cast<u64>(sysconf(_SC_PHYS_PAGES))) / 2;
  for (const ControlGroup& group : control_groups(root, "memory"))
    least = std::min(least, left_in_group(group));
  return std::min(least, slurm_allocation());
}

u64 available_address_space() { return left_under_limit(RLIMIT_AS, "VmSize:"); }

u64 available_data_space() { return left_under_limit(RLIMIT_DATA, "VmData:"); }

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace psidx::detail
