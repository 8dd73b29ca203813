#include "frame/command.hpp"

#include <algorithm>
#include <tuple>

#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

std::vector<Subcommand>& registry() {
  static std::vector<Subcommand> subcommands;
  return subcommands;
}

}  // namespace

Option& Option::required() {
  is_required = true;
  return *this;
}

Option& Option::optional_value() {
  may_lack_value = true;
  return *this;
}

Option& Option::set_by_number() {
  is_set_by_number = true;
  return *this;
}

Option& Option::excludes(std::string other) {
  excluded.push_back(std::move(other));
  return *this;
}

Operand& Operand::required() {
  is_required = true;
  return *this;
}

Command::Command(std::string path, std::string summary, Topic topic)
    : path_(std::move(path)), summary_(std::move(summary)), topic_(topic) {}

std::string_view Command::name() const { return std::string_view(path_).substr(path_.rfind(' ') + 1); }

Option& Command::flag(std::string_view names, bool& target, std::string help) {
  return option(names, "", [&target](const std::string&) { target = true; }, std::move(help));
}

Option& Command::option(std::string_view names, std::string value_name, Setter set, std::string help) {
  Option& added = options_.emplace_back();
  if (const std::size_t comma = names.find(','); comma != std::string_view::npos) {
    added.short_name = names.substr(0, comma);
    names.remove_prefix(comma + 1);
  }
  added.long_name = names;
  added.value_name = std::move(value_name);
  added.help = std::move(help);
  added.set = std::move(set);
  return added;
}

Option& Command::choice(std::string_view names, std::vector<std::string> choices, std::string& target,
                        std::string help) {
  const auto take = [&target, choices](std::size_t i) { target = choices[i]; };
  return pick(names, std::move(choices), take, std::move(help));
}

Option& Command::pick(std::string_view names, std::vector<std::string> choices,
                      std::function<void(std::size_t)> take, std::string help) {
  std::string listed;
  for (const std::string& choice : choices) listed += (listed.empty() ? "" : "|") + choice;
  Option& added = option(names, listed, {}, std::move(help));
  added.choices = std::move(choices);
  added.set = [&added, take = std::move(take)](const std::string& typed) {
    const auto found = std::ranges::find(added.choices, typed);
    if (found == added.choices.end())
      throw ArgumentError("'" + typed + "' is not one of " + added.value_name);
    take(found - added.choices.begin());
  };
  return added;
}

Option& Command::option_named(std::string_view long_name) {
  return *std::ranges::find(options_, long_name, &Option::long_name);
}

Operand& Command::operand(std::string name, std::string& target, std::string help) {
  return operands_.emplace_back(
      Operand{.name = std::move(name), .help = std::move(help), .set = store(target), .is_required = true});
}

Operand& Command::operands(std::string name, std::vector<std::string>& target, std::string help) {
  return operands(std::move(name), store(target), std::move(help));
}

Operand& Command::operands(std::string name, Setter set, std::string help) {
  return operands_.emplace_back(
      Operand{.name = std::move(name), .help = std::move(help), .set = std::move(set), .is_list = true});
}

void Command::describe(std::string paragraph) { paragraphs_.push_back(std::move(paragraph)); }

void Command::example(std::string line, std::string purpose) {
  examples_.push_back({.line = std::move(line), .purpose = std::move(purpose)});
}

void Command::runs(Action action) { action_ = std::move(action); }

Command& Command::subcommand(const std::string& name, std::string summary, Topic topic) {
  return subcommands_.emplace_back(path_ + ' ' + name, std::move(summary), topic);
}

Subcommand::Subcommand(Topic listed_under, std::string_view typed_name, std::string_view one_line,
                       std::function<void(Command&)> declaration)
    : topic(listed_under), name(typed_name), summary(one_line), declare(std::move(declaration)) {
  const auto place = std::ranges::find_if(registry(), [this](const Subcommand& other) {
    return std::tie(topic, name) < std::tie(other.topic, other.name);
  });
  registry().insert(place, *this);
}

std::span<const Subcommand> Subcommand::all() { return registry(); }

}  // namespace psidx::cli
