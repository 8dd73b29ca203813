#pragma once

#include <filesystem>

#include "store/array.hpp"

namespace psidx::detail {

/// Maps a regular file for reading. One that is not in the page cache is paged (base/paging.hpp).
Array<std::byte> map_file(const std::filesystem::path& path);

}  // namespace psidx::detail
