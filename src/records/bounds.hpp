#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

/// What follows the colon in a region of samtools: 1-based, inclusive, and perhaps open at either end.
struct Bounds {
  std::optional<u64> from;
  std::optional<u64> to;
};

/// Far past any record's end. Numbers stop growing there, and so never overflow.
inline constexpr u64 huge_number = u64{1} << 59;

/// Takes a number from the front: digits with any commas, perhaps scaled, as in 1.5M or 2e6.
inline std::optional<u64> take_number(std::string_view& text) {
  const auto is_digit = [](char byte) { return byte >= '0' && byte <= '9'; };
  if (text.empty() || !is_digit(text.front())) return std::nullopt;
  const auto take_if = [&](std::string_view bytes) {
    const bool found = !text.empty() && std::ranges::find(bytes, text.front()) != bytes.end();
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&](u64& value) {
    u64 count = 0;
    for (; !text.empty() && (is_digit(text.front()) || text.front() == ','); text.remove_prefix(1)) {
      if (text.front() == ',') continue;
      value = std::min(value * 10 + static_cast<u64>(text.front() - '0'), huge_number);
      ++count;
    }
    return count;
  };
  u64 value = 0;
  take_digits(value);
  if (text.empty() || text.front() == '-') return value;

  const u64 decimals = take_if(".") ? take_digits(value) : 0;
  u64 exponent = 0;
  if (take_if("kK")) {
    exponent = 3;
  } else if (take_if("mM")) {
    exponent = 6;
  } else if (take_if("gG")) {
    exponent = 9;
  } else if (take_if("eE") && take_digits(exponent) == 0) {
    return std::nullopt;
  }
  if (exponent < decimals) return std::nullopt;
  for (exponent -= decimals; exponent > 0 && value > 0 && value < huge_number; --exponent) value *= 10;
  return value;
}

inline std::optional<Bounds> parse_bounds(std::string_view text) {
  Bounds bounds;
  if (!text.empty() && text.front() != '-') {
    bounds.from = take_number(text);
    if (!bounds.from) return std::nullopt;
  }
  if (text.starts_with('-')) {
    text.remove_prefix(1);
    if (text.empty() && bounds.from) return bounds;
    bounds.to = take_number(text);
    if (!bounds.to) return std::nullopt;
  }
  return text.empty() ? std::optional(bounds) : std::nullopt;
}

}  // namespace psidx::detail
