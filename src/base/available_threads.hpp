#pragma once

#include <filesystem>
#include <optional>

#include "base/word.hpp"

namespace psidx::detail {

/// How many threads are worth running at once: no more than the cores that the process may use, than its
/// control groups' quota of CPU time, or than fit in an eighth of what `ulimit -v` and `ulimit -d` leave.
unsigned available_threads();

/// The least quota of the process's control groups, in cores, rounded up. `root` holds "proc" and "sys".
std::optional<u64> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace psidx::detail
