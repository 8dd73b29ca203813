#pragma once

#include <string>

namespace psidx::cli {

/// The object of `info --json`, with a name in place of the path.
std::string named_info_as_json(const std::string& path, const std::string& name);

}  // namespace psidx::cli
