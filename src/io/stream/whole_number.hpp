#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

namespace psidx::detail {

/// Digits, or a whole number as programs write a float: R's "1e+05", pandas' "2.0", NumPy's "1.000e+00". A
/// float must be small enough to be exact.
inline std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
  const auto parse_into = [text](auto& value) {
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && stop == text.data() + text.size();
  };
  if (std::uint64_t number = 0; parse_into(number)) return number;
  constexpr double first_inexact = 0x1p53;
  double real = 0;
  if (!parse_into(real) || !(real >= 0 && real < first_inexact) || real != std::floor(real))
    return std::nullopt;
  return static_cast<std::uint64_t>(real);
}

}  // namespace psidx::detail
