#pragma once

#include <string_view>

namespace psidx {

/// The library's release, as "major.minor.patch".
std::string_view version();

}  // namespace psidx
