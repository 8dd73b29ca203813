// The setters of command.hpp: typed text to values.

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>

#include "frame/command.hpp"
#include "psidx/error.hpp"
#include "service/declaration.hpp"

namespace psidx::cli {
namespace {

template <class Integer>
Setter store_integer(Integer& target, Integer least = std::numeric_limits<Integer>::min(),
                     Integer most = std::numeric_limits<Integer>::max()) {
  return [&target, least, most](const std::string& typed) {
    target = service::parse_integer(typed, least, most);
  };
}

/// The bytes in a unit such as "", "k", "MB" or "GiB"; 0 if it is none.
double unit_bytes(std::string unit) {
  std::ranges::transform(unit, unit.begin(), [](unsigned char letter) { return std::toupper(letter); });
  if (unit.empty() || unit == "B") return 1;
  const std::size_t power = std::string_view("KMGT").find(unit.front());
  const std::string rest = unit.substr(1);
  if (power == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "IB")) return 0;
  return std::pow(1024.0, static_cast<double>(power + 1));
}

}  // namespace

Setter store(std::string& target) {
  return [&target](const std::string& typed) { target = typed; };
}

Setter store(std::vector<std::string>& target) {
  return [&target](const std::string& typed) { target.push_back(typed); };
}

Setter store(std::uint64_t& target) { return store_integer(target); }
Setter store(std::int64_t& target) { return store_integer(target); }
Setter store(unsigned& target) { return store_integer(target); }

Setter store_between(std::uint64_t& target, std::uint64_t least, std::uint64_t most) {
  return store_integer(target, least, most);
}

Setter store_size(std::uint64_t& target) {
  return [&target](const std::string& typed) {
    const char* const end = typed.data() + typed.size();
    double number = 0;
    const char* const unit = std::from_chars(typed.data(), end, number, std::chars_format::fixed).ptr;
    const double bytes = number * unit_bytes(std::string(unit, end));
    if (!std::isfinite(bytes) || bytes < 1 || bytes >= 0x1p63) {
      throw ArgumentError("'" + typed + "' is not a size such as 512M or 8G");
    }
    target = static_cast<std::uint64_t>(bytes);
  };
}

}  // namespace psidx::cli
