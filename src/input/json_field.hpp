#pragma once

#include <string>
#include <string_view>

#include "input/line_scanner.hpp"

namespace psidx::detail {

/// The string that the JSON object `line` has under `field`. Anything else fails through `lines`, whose
/// current line it is. Other fields are checked but not built.
std::string read_json_field(std::string_view line, const std::string& field, const LineScanner& lines);

}  // namespace psidx::detail
