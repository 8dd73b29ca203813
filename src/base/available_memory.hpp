#pragma once

#include <filesystem>

#include "base/word.hpp"

namespace psidx::detail {

/// The bytes that this process can take without swapping or being killed: the least of what the system has
/// available, what its control groups have left, and what Slurm gave its job. `root` holds "proc" and "sys".
u64 available_memory(const std::filesystem::path& root = "/");

/// What is left under the limit on the address space, as `ulimit -v` sets it.
u64 available_address_space();
/// What is left under the limit on writable memory, as `ulimit -d` sets it.
u64 available_data_space();

/// Hands back to the system what the allocator has kept of freed memory.
void release_free_memory();

}  // namespace psidx::detail
