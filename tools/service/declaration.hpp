/// What a query says of itself: its parameters, and its help. Every adapter reads this one declaration.
///
/// All of its strings are views of literals, so that it is cheap to make for each request.
#pragma once

#include <algorithm>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "psidx/error.hpp"
#include "psidx/index/records.hpp"

namespace psidx::service {

/// A flag's state, or else text as it would be typed.
using Value = std::variant<bool, std::string>;

/// Names an option in a message, for each adapter to spell in its own way.
inline Message option(std::string name) { return NamedOption{std::move(name)}; }
inline Message option(std::string name, std::uint64_t value) {
  return NamedOption{std::move(name), std::to_string(value)};
}

/// Throws ArgumentError with the cause alone.
template <std::integral Integer>
Integer parse_integer(const std::string& typed, Integer least = std::numeric_limits<Integer>::min(),
                      Integer most = std::numeric_limits<Integer>::max()) {
  Integer number = 0;
  const char* const end = typed.data() + typed.size();
  const auto [stop, error] = std::from_chars(typed.data(), end, number);
  if (error == std::errc() && stop == end && least <= number && number <= most) return number;
  const bool too_large = error == std::errc::result_out_of_range || number > most;
  throw ArgumentError("'" + typed + "' is not a whole number" +
                      (least >= 0 ? " from " + std::to_string(least) : "") +
                      (too_large ? " up to " + std::to_string(most) : ""));
}

/// The same for bytes, such as "512M".
std::uint64_t parse_size(const std::string& typed);

struct Parameter {
  enum class Type : std::uint8_t {
    flag,
    number,
    text,
    texts,    ///< It may be set many times.
    choice,   ///< One of `choices`.
    records,  ///< True for all records, or else it is set once for each name.
  };

  Type type;
  /// "-m,--mismatches" or "--best", as a command line has it. A bare name is no option there.
  std::string_view names;
  std::string_view value_name;
  std::string_view help;
  /// Gets a bool for a flag, and text for the others. Throws ArgumentError with the cause alone.
  std::function<void(const Value&)> set;
  std::vector<std::string_view> choices = {};
  std::string_view library_name = {};
  std::string_view opposite_names = {};
  std::string_view opposite_help = {};
  std::string_view excluded = {};
  bool is_operands = false;
  /// A bit for each Content.
  unsigned contents = ~0U;

  /// It also goes by this name, which is that of the library's field, and of Python's keyword.
  Parameter& keyword(std::string_view name);
  /// For a flag: another that turns it off.
  Parameter& opposite(std::string_view other_names, std::string_view other_help);
  /// A command line may not have it together with the option of that long name.
  Parameter& excludes(std::string_view other);
  /// On a command line, it is the operands.
  Parameter& operands();
  /// It makes sense only for such indexes, so a form need not offer it for others.
  Parameter& only(std::initializer_list<Content> suited);

  /// The long name with _ for -, as a URL has it: "max_hits".
  std::string name() const;
  bool is_named(std::string_view name) const;
  bool is_opposite_named(std::string_view name) const;
  bool suits(Content content) const { return (contents >> static_cast<unsigned>(content) & 1U) != 0; }
};

/// Each parameter is bound to a field, whose first value is thus the default.
struct Declaration {
  struct Example {
    std::string_view line;
    std::string_view purpose;
  };

  template <class Flag>
  Parameter& flag(std::string_view names, Flag& field, std::string_view help) {
    return add(Parameter::Type::flag, names, "", help,
               [&field](const Value& value) { field = std::get<bool>(value); });
  }

  /// For an integer, or an optional one.
  template <class Number>
  Parameter& number(std::string_view names, std::string_view value_name, Number& field, std::string_view help,
                    unsigned least = 0) {
    using Integer = std::conditional_t<std::integral<Number>, Number, std::uint64_t>;
    return add(Parameter::Type::number, names, value_name, help, [&field, least](const Value& value) {
      field = parse_integer<Integer>(std::get<std::string>(value), least);
    });
  }

  Parameter& texts(std::string_view names, std::string_view value_name, std::vector<std::string>& field,
                   std::string_view help);

  /// `values` must last, as a constant does.
  template <class Enum, std::size_t count>
  Parameter& choice(std::string_view names, Enum& field,
                    const std::pair<std::string_view, Enum> (&values)[count], std::string_view help) {
    Parameter& added = add(Parameter::Type::choice, names, "", help, [&field, &values](const Value& value) {
      for (const auto& [name, meant] : values) {
        if (name == std::get<std::string>(value)) field = meant;
      }
    });
    added.choices.reserve(count);
    for (const auto& value : values) added.choices.push_back(value.first);
    return added;
  }

  /// For one that is not simply stored. The result lasts until the next is added.
  Parameter& add(Parameter::Type type, std::string_view names, std::string_view value_name,
                 std::string_view help, std::function<void(const Value&)> set);

  void describe(std::string_view paragraph) { description = paragraph; }
  void example(std::string_view line, std::string_view purpose) { examples.push_back({line, purpose}); }

  std::vector<Parameter> parameters;
  std::string_view description;
  std::vector<Example> examples;
  /// What its patterns are called, such as "PATTERN". Empty if it takes no batches of them.
  std::string_view pattern_noun;
  /// The patterns come two by two, as primers do, and a row is of a pair.
  bool takes_pairs = false;
  /// A server may offer it to anyone who may read the index.
  bool is_served = false;
};

}  // namespace psidx::service
