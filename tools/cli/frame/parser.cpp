// The one file that includes CLI11, which is slow to compile.
//
// CLI11 gets the options alone. Operands are often patterns, and must arrive as typed: its own positionals
// split "[a,b]" in two, and its subcommands end at "++" and at "--".

#include "frame/parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cctype>
#include <list>
#include <map>

#include "psidx/error.hpp"
#include "psidx/input/nearest_name.hpp"

namespace psidx::cli {
namespace {

void declare_options(const Command& command, CLI::App& app) {
  for (const Option& option : command.options()) {
    const std::string names = option.short_name + (option.short_name.empty() ? "" : ",") + option.long_name;
    if (option.value_name.empty()) {
      app.add_flag(names)->disable_flag_override();
    } else {
      app.add_option(names)->type_name(option.value_name)->take_all();
    }
  }
}

/// CLI11 2.7 takes a value such as [[aabb]] for a list, and changes it. So a word that ends in a bracket gets
/// a NUL after it, which no typed word can hold.
std::string shielded(const std::string& word) { return word.ends_with(']') ? word + '\0' : word; }
std::string unshielded(const std::string& word) { return word.substr(0, word.find('\0')); }

/// `words` as CLI11 takes them: last first, and with "--name=" in two, or it would swallow the next word.
std::vector<std::string> as_stack(const Command& command, std::span<const std::string> words) {
  std::vector<std::string> stack;
  bool options_ended = false;
  for (const std::string& word : words) {
    options_ended = options_ended || word == "--";
    stack.push_back(shielded(word));
    if (options_ended || !word.starts_with("--")) continue;
    const bool ends_at_sign = word.find('=') == word.size() - 1;
    if (ends_at_sign) stack.back().pop_back();
    const auto option = std::ranges::find(command.options(), word, &Option::long_name);
    if (ends_at_sign || (option != command.options().end() && option->may_lack_value)) stack.emplace_back();
  }
  std::ranges::reverse(stack);
  return stack;
}

/// Joins an option whose value is optional to a next word that is one of its choices, as in --color never.
std::vector<std::string> with_choices_joined(const Command& command, std::span<const std::string> words) {
  std::vector<std::string> joined;
  const auto end_of_options = std::ranges::find(words, "--");
  for (const std::string& word : std::span(words.begin(), end_of_options)) {
    const auto takes_word = [&](const Option& option) {
      return option.may_lack_value && option.long_name == joined.back() && option.value_name != word &&
             ('|' + option.value_name + '|').find('|' + word + '|') != std::string::npos;
    };
    if (!joined.empty() && std::ranges::any_of(command.options(), takes_word)) {
      joined.back() += '=' + word;
    } else {
      joined.push_back(word);
    }
  }
  joined.insert(joined.end(), end_of_options, words.end());
  return joined;
}

/// Writes each -NUM as its long option, also among other flags, as in -i3. CLI11 would take it for an
/// operand.
std::vector<std::string> with_numbers_spelled(const Command& command, std::span<const std::string> words) {
  const std::list<Option>& options = command.options();
  const auto numbered = std::ranges::find_if(options, &Option::is_set_by_number);
  const auto is_option = [&](const std::string& name, bool needs_value) {
    return std::ranges::any_of(options, [&](const Option& option) {
      return (option.short_name == name || option.long_name == name) &&
             needs_value == !(option.value_name.empty() || option.may_lack_value);
    });
  };
  std::vector<std::string> spelled;
  auto next = words.begin();
  while (numbered != options.end() && next != words.end() && *next != "--") {
    const std::string& word = *next++;
    const bool is_bundle = word.size() > 1 && word[0] == '-' && word[1] != '-';
    if (!is_bundle) spelled.push_back(word);
    for (std::size_t place = 1, size = 0; is_bundle && place < word.size(); place += size) {
      const std::size_t digits = std::min(word.find_first_not_of("0123456789", place), word.size()) - place;
      const bool is_flag = is_option({'-', word[place]}, false);
      size = digits > 0 ? digits : is_flag ? 1 : word.size() - place;
      spelled.push_back((digits > 0 ? numbered->long_name + '=' : "-") + word.substr(place, size));
    }
    if (!word.empty() && is_option(spelled.back(), true) && next != words.end()) spelled.push_back(*next++);
  }
  spelled.insert(spelled.end(), next, words.end());
  return spelled;
}

std::vector<std::string> operands_among(const Command& command, std::vector<std::string> leftovers) {
  std::ranges::transform(leftovers, leftovers.begin(), unshielded);
  const auto mark = std::ranges::find(leftovers, "--");
  const auto unknown = std::find_if(leftovers.begin(), mark, [](const std::string& word) {
    return word.size() > 1 && word[0] == '-' && std::isdigit(static_cast<unsigned char>(word[1])) == 0;
  });
  if (unknown != mark) {
    std::vector<std::string_view> names;
    for (const Option& option : command.options()) names.push_back(option.long_name);
    const std::string hint =
        unknown->size() > 3 ? suggestion(unknown->substr(0, unknown->find('=')), names) : "";
    throw ArgumentError("unknown option '" + *unknown + "'" +
                        (hint.empty() ? " (an operand that starts with - goes after --)" : hint));
  }
  if (mark != leftovers.end()) leftovers.erase(mark);
  return leftovers;
}

void check_combination(const Command& command, const CLI::App& app) {
  for (const Option& option : command.options()) {
    const bool is_given = app.count(option.long_name) > 0;
    if (!is_given && option.is_required) throw ArgumentError(option.long_name + " is required");
    for (const std::string& other : option.excluded) {
      if (is_given && app.count(other) > 0)
        throw ArgumentError(option.long_name + " cannot be used with " + other);
    }
  }
}

void set_options(const Command& command, const CLI::App& app) {
  std::map<const CLI::Option*, std::size_t> values_set;
  for (const CLI::Option* const parsed : app.parse_order()) {
    const Option& option = *std::ranges::find(command.options(), parsed->get_name(), &Option::long_name);
    try {
      option.set(unshielded(parsed->results().at(values_set[parsed]++)));
    } catch (const ArgumentError& error) {
      throw ArgumentError(option.long_name + ": " + error.message());
    }
  }
}

void set_operands(const Command& command, const std::vector<std::string>& values) {
  auto next = values.begin();
  for (const Operand& operand : command.operands()) {
    if (next == values.end() && operand.is_required) throw ArgumentError(operand.name + " is missing");
    const auto end = operand.is_list ? values.end() : next + 1;
    for (; next != end; ++next) operand.set(*next);
  }
  if (next != values.end()) throw ArgumentError("unexpected operand '" + *next + "'");
}

}  // namespace

std::string suggestion(std::string_view typed, std::span<const std::string_view> names) {
  const auto without_dashes = [](std::string_view name) {
    return name.substr(std::min(name.find_first_not_of('-'), name.size()));
  };
  const std::string_view word = without_dashes(typed);
  const auto goes_on = [&](std::string_view name) { return without_dashes(name).starts_with(word); };
  NearestName nearest(word);
  for (const std::string_view name : names) nearest.consider(without_dashes(name));
  const auto meant = word.size() > 1 && std::ranges::count_if(names, goes_on) == 1
                         ? std::ranges::find_if(names, goes_on)
                         : std::ranges::find(names, nearest.best(), without_dashes);
  return meant == names.end() ? "" : "; did you mean '" + std::string(*meant) + "'?";
}

bool parse(const Command& command, std::span<const std::string> words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  declare_options(command, app);
  try {
    app.parse(as_stack(command, with_numbers_spelled(command, with_choices_joined(command, words))));
  } catch (const CLI::ParseError& error) {
    throw ArgumentError(error.what());
  }
  if (app.count("--help") > 0) return false;
  const std::vector<std::string> operands = operands_among(command, app.remaining());
  check_combination(command, app);
  set_options(command, app);
  set_operands(command, operands);
  return true;
}

}  // namespace psidx::cli
