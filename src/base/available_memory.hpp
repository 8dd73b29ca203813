#pragma once

#include <filesystem>

#include "base/word.hpp"

namespace psidx::detail {

/// The bytes that this process can take without swapping or being killed: the least of what the system has
/// available and what its control groups, of either version, have left. `root` holds "proc" and "sys".
u64 available_memory(const std::filesystem::path& root = "/");

/// What is left under the limit on the address space, as `ulimit -v` sets it.
u64 available_address_space();

/// Hands back to the system what the allocator has kept of freed memory.
void release_free_memory();

}  // namespace psidx::detail
