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

#include "psidx/error.hpp"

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

/// `words` as CLI11 takes them: last first, and with "--name=" in two, or it would swallow the next word.
std::vector<std::string> as_stack(std::span<const std::string> words) {
  std::vector<std::string> stack;
  bool options_ended = false;
  for (const std::string& word : words) {
    options_ended = options_ended || word == "--";
    stack.push_back(word);
    if (!options_ended && word.starts_with("--") && word.find('=') == word.size() - 1) {
      stack.back().pop_back();
      stack.emplace_back();
    }
  }
  std::ranges::reverse(stack);
  return stack;
}

std::vector<std::string> operands_among(std::vector<std::string> leftovers) {
  const auto mark = std::ranges::find(leftovers, "--");
  const auto unknown = std::find_if(leftovers.begin(), mark, [](const std::string& word) {
    return word.size() > 1 && word[0] == '-' && std::isdigit(static_cast<unsigned char>(word[1])) == 0;
  });
  if (unknown != mark) {
    throw ArgumentError("unknown option '" + *unknown + "' (an operand that starts with - goes after --)");
  }
  if (mark != leftovers.end()) leftovers.erase(mark);
  return leftovers;
}

void set_options(const Command& command, const CLI::App& app) {
  for (const Option& option : command.options()) {
    const std::vector<std::string>& values = app.get_option(option.long_name)->results();
    if (values.empty() && option.is_required) throw ArgumentError(option.long_name + " is required");
    if (values.empty()) continue;
    for (const std::string& other : option.excluded) {
      if (app.count(other) > 0) throw ArgumentError(option.long_name + " cannot be used with " + other);
    }
    try {
      for (const std::string& value : values) option.set(value);
    } catch (const ArgumentError& error) {
      throw ArgumentError(option.long_name + ": " + error.what());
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

bool parse(const Command& command, std::span<const std::string> words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  declare_options(command, app);
  try {
    app.parse(as_stack(words));
  } catch (const CLI::ParseError& error) {
    throw ArgumentError(error.what());
  }
  if (app.count("--help") > 0) return false;
  const std::vector<std::string> operands = operands_among(app.remaining());
  set_options(command, app);
  set_operands(command, operands);
  return true;
}

}  // namespace psidx::cli
