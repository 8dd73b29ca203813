#pragma once

#include <optional>
#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

/// What follows the colon in a region of samtools: 1-based, inclusive, and perhaps open at either end.
struct Bounds {
  std::optional<u64> from;
  std::optional<u64> to;
  /// A number had digits past the units, as in 1.2345k, and lost them.
  bool had_fraction = false;
};

/// Reads FROM, FROM-, -TO or FROM-TO. A number may have a plus, commas, a point, and a scale: 1.5M, .01k,
/// 2e+6.
std::optional<Bounds> parse_bounds(std::string_view text);

}  // namespace psidx::detail
