#pragma once

#include <filesystem>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx {

/// Writes the `svg` of a plot of `index`, as the plot's own `save` would.
void save_plot(const std::filesystem::path& path, std::string_view svg, const Index& index);

}  // namespace psidx
