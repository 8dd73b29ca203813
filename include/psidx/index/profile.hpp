#pragma once

#include <cstdint>
#include <string_view>

namespace psidx {

/// What an index is built for. Every query gives the same answers under each.
enum class Profile : std::uint8_t {
  balanced,  ///< Small and fast at once, with no copy of the text.
  small,     ///< The densest layouts, and sparser samples.
  fast,      ///< Denser samples, a larger table of last symbols, and a copy of the text.
};

/// "balanced", "small" or "fast".
constexpr std::string_view to_string(Profile profile) {
  if (profile == Profile::balanced) return "balanced";
  return profile == Profile::small ? "small" : "fast";
}

}  // namespace psidx
