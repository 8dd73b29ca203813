/// What all the pictures share.
#pragma once

#include <fmt/format.h>

#include "base/word.hpp"
#include "queries/plot/svg.hpp"

namespace psidx::detail {

inline constexpr double margin = 20;
inline constexpr std::string_view ink = "#1f2933";
inline constexpr std::string_view faint_ink = "#616e7c";
inline constexpr Svg::Font heading_font{17, ink, Svg::Anchor::start, true};
inline constexpr Svg::Font caption_font{13, ink, Svg::Anchor::start, false};

inline std::string with_commas(u64 number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", with_commas(number / 1000), number % 1000);
}

inline std::string counted(u64 count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

}  // namespace psidx::detail
