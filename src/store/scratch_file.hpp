#pragma once

#include <filesystem>

#include "store/descriptor.hpp"

namespace psidx::detail {

/// The system's temporary folder, or failing that the current one.
std::filesystem::path system_scratch_folder();

/// A file to write and read back. It has no name, so it goes with the process, however that ends.
Descriptor create_scratch_file(const std::filesystem::path& folder);

/// What messages call such a file.
Message scratch_file_name(const std::filesystem::path& folder);

}  // namespace psidx::detail
