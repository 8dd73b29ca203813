#include "service/declaration.hpp"

#include <cctype>
#include <cmath>

namespace psidx::service {
namespace {

std::string_view long_name_in(std::string_view names) {
  const std::size_t dashes = names.find("--");
  return dashes == std::string_view::npos ? names : names.substr(dashes + 2);
}

char underscore_for_hyphen(char letter) { return letter == '-' ? '_' : letter; }

bool has_long_name(std::string_view names, std::string_view name) {
  return !name.empty() && std::ranges::equal(long_name_in(names), name, {}, underscore_for_hyphen);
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

std::uint64_t parse_size(const std::string& typed) {
  const char* const end = typed.data() + typed.size();
  double number = 0;
  const char* const unit = std::from_chars(typed.data(), end, number, std::chars_format::fixed).ptr;
  const double bytes = number * unit_bytes(std::string(unit, end));
  if (!std::isfinite(bytes) || bytes < 1 || bytes >= 0x1p63)
    throw ArgumentError("'" + typed + "' is not a size such as 512M or 8G");
  return static_cast<std::uint64_t>(bytes);
}

Parameter& Parameter::keyword(std::string_view name) {
  library_name = name;
  return *this;
}

Parameter& Parameter::opposite(std::string_view other_names, std::string_view other_help) {
  opposite_names = other_names;
  opposite_help = other_help;
  return *this;
}

Parameter& Parameter::excludes(std::string_view other) {
  excluded = other;
  return *this;
}

Parameter& Parameter::operands() {
  is_operands = true;
  return *this;
}

Parameter& Parameter::only(std::initializer_list<Content> suited) {
  contents = 0;
  for (const Content content : suited) contents |= 1U << static_cast<unsigned>(content);
  return *this;
}

std::string Parameter::name() const {
  std::string spelled(long_name_in(names));
  std::ranges::transform(spelled, spelled.begin(), underscore_for_hyphen);
  return spelled;
}

bool Parameter::is_named(std::string_view name) const {
  return has_long_name(names, name) || has_long_name(library_name, name);
}

bool Parameter::is_opposite_named(std::string_view name) const { return has_long_name(opposite_names, name); }

Parameter& Declaration::texts(std::string_view names, std::string_view value_name,
                              std::vector<std::string>& field, std::string_view help) {
  return add(Parameter::Type::texts, names, value_name, help,
             [&field](const Value& value) { field.push_back(std::get<std::string>(value)); });
}

Parameter& Declaration::add(Parameter::Type type, std::string_view names, std::string_view value_name,
                            std::string_view help, std::function<void(const Value&)> set) {
  constexpr std::size_t usual_most = 32;
  parameters.reserve(usual_most);
  return parameters.emplace_back(Parameter{type, names, value_name, help, std::move(set)});
}

}  // namespace psidx::service
