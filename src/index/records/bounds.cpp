#include "index/records/bounds.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

namespace psidx::detail {
namespace {

/// Far past any record's end. Numbers stop growing there, and so never overflow.
constexpr u64 huge_number = u64{1} << 59;

/// Takes the first byte off `text`, if it is one of `bytes`.
bool take_one_of(std::string_view& text, std::string_view bytes) {
  const bool found = !text.empty() && bytes.find(text.front()) != std::string_view::npos;
  if (found) text.remove_prefix(1);
  return found;
}

std::string take_digits(std::string_view& text) {
  std::string digits(text.substr(0, text.find_first_not_of("0123456789,")));
  text.remove_prefix(digits.size());
  std::erase(digits, ',');
  return digits;
}

u64 value_of_digits(std::string_view digits) {
  u64 value = 0;
  for (const char digit : digits) value = std::min(value * 10 + static_cast<u64>(digit - '0'), huge_number);
  return value;
}

/// The power of ten that a number's end stands for.
std::int64_t take_scale(std::string_view& text) {
  if (take_one_of(text, "kK")) return 3;
  if (take_one_of(text, "mM")) return 6;
  if (take_one_of(text, "gG")) return 9;
  if (!take_one_of(text, "eE")) return 0;
  const bool is_negative = text.starts_with('-');
  take_one_of(text, "+-");
  const auto size = static_cast<std::int64_t>(value_of_digits(take_digits(text)));
  return is_negative ? -size : size;
}

std::optional<u64> take_number(std::string_view& text, bool& had_fraction) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  take_one_of(text, "+");
  std::string digits = take_digits(text);
  std::int64_t point = std::ssize(digits);
  if (take_one_of(text, ".")) digits += take_digits(text);
  if (digits.empty()) return std::nullopt;
  const std::int64_t scale = take_scale(text);
  // A bare 1.500 is more likely fifteen hundred than one.
  if (scale == 0 && digits.find_first_not_of('0', point) != std::string::npos) return std::nullopt;
  point += scale;
  const auto whole_digits = static_cast<std::size_t>(std::max<std::int64_t>(point, 0));
  had_fraction |= scale == 0 ? whole_digits < digits.size()
                             : digits.find_first_not_of('0', whole_digits) != std::string::npos;
  // Twenty zeros make any other number huge.
  digits.resize(std::clamp<std::int64_t>(point, 0, std::ssize(digits) + 20), '0');
  return value_of_digits(digits);
}

}  // namespace

std::optional<Bounds> parse_bounds(std::string_view text) {
  Bounds bounds;
  if (!text.empty() && text.front() != '-') {
    bounds.from = take_number(text, bounds.had_fraction);
    if (!bounds.from) return std::nullopt;
  }
  if (take_one_of(text, "-")) {
    if (text.empty() && bounds.from) return bounds;
    bounds.to = take_number(text, bounds.had_fraction);
    if (!bounds.to) return std::nullopt;
  }
  return text.empty() ? std::optional(bounds) : std::nullopt;
}

}  // namespace psidx::detail
