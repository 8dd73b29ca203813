#pragma once

#include <filesystem>
#include <string_view>

#include "store/allowed_readers.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {

/// Gives `file`, which only its owner can open so far, the owner, group, ACL and mode of the file at `model`.
///
/// Where the system or `readers` allows less, nobody new is let in. Returns what could not be kept, such as
/// "group", or nothing.
std::string_view copy_access(const std::filesystem::path& model, const Descriptor& file,
                             const AllowedReaders& readers);

}  // namespace psidx::detail
