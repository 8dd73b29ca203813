#pragma once

#include <filesystem>
#include <functional>

#include "store/descriptor.hpp"

namespace psidx::detail {

/// Takes the exclusive right to replace the file at `path`, which lasts as long as the descriptor. Calls
/// `while_waiting` now and then if another has it. Readers take no lock, and never wait.
Descriptor lock_for_replacing(const std::filesystem::path& path, const std::function<void()>& while_waiting);

}  // namespace psidx::detail
