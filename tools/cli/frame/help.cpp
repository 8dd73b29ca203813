#include "frame/help.hpp"

#include <algorithm>
#include <array>

namespace psidx::cli {
namespace {

constexpr std::size_t page_width = 80;

/// Appends `text` and a newline to a last line that is `indent` long, breaking it at spaces.
void append_wrapped(std::string& page, std::string_view text, std::size_t indent) {
  const std::size_t width = page_width - indent;
  while (text.size() > width) {
    const std::size_t last_space = text.rfind(' ', width);
    const std::size_t cut = last_space == std::string_view::npos ? text.find(' ') : last_space;
    if (cut == std::string_view::npos) break;
    page.append(text.substr(0, cut)).append("\n").append(indent, ' ');
    text.remove_prefix(cut + 1);
  }
  page.append(text).append("\n");
}

void append_entry(std::string& page, std::string_view term, std::string_view help, std::size_t indent = 26) {
  page.append("  ").append(term);
  if (term.size() + 4 <= indent) {
    page.append(indent - term.size() - 2, ' ');
  } else {
    page.append("\n").append(indent, ' ');
  }
  append_wrapped(page, help, indent);
}

void append_subcommands(std::string& page, const Command& command) {
  constexpr std::array<std::string_view, 4> headings = {"Build", "Query", "Inspect", "Commands"};
  std::optional<Topic> topic;
  for (const Command& subcommand : command.subcommands()) {
    if (subcommand.topic() != topic) {
      const bool is_remainder = topic.has_value() && subcommand.topic() == Topic::other;
      topic = subcommand.topic();
      page.append("\n")
          .append(is_remainder ? "More" : headings[static_cast<std::size_t>(*topic)])
          .append(":\n");
    }
    append_entry(page, subcommand.name(), subcommand.summary(), 14);
  }
}

}  // namespace

std::string synopsis(const Command& command) {
  if (!command.subcommands().empty()) return "COMMAND ...";
  std::string line;
  for (const Operand& operand : command.operands()) {
    const std::string name = operand.name + (operand.is_list ? "..." : "");
    line += operand.is_required ? name + ' ' : '[' + name + "] ";
  }
  for (const Option& option : command.options()) {
    if (!option.is_required) continue;
    line +=
        (option.short_name.empty() ? option.long_name : option.short_name) + ' ' + option.value_name + ' ';
  }
  return line + "[OPTION...]";
}

std::string signature(const Option& option) {
  std::string names = (option.short_name.empty() ? "" : option.short_name + ", ") + option.long_name;
  if (option.value_name.empty()) return names;
  return names + (option.may_lack_value ? "[=" + option.value_name + ']' : ' ' + option.value_name);
}

std::string help_text(const Command& command) {
  std::string page = "Usage: " + command.path() + ' ' + synopsis(command) + "\n\n";
  append_wrapped(page, command.summary() + '.', 0);
  for (const std::string& paragraph : command.paragraphs()) append_wrapped(page += '\n', paragraph, 0);
  append_subcommands(page, command);
  if (!command.operands().empty()) page += "\nOperands:\n";
  for (const Operand& operand : command.operands()) append_entry(page, operand.name, operand.help);
  if (!command.options().empty()) page += "\nOptions:\n";
  for (const Option& option : command.options()) {
    append_entry(page, (option.short_name.empty() ? "    " : "") + signature(option), option.help);
  }
  if (!command.examples().empty()) page += "\nExamples:\n";
  for (const Example& example : command.examples()) {
    page += "  # " + example.purpose + "\n  " + example.line + '\n';
  }
  if (!command.subcommands().empty()) page += "\n'" + command.path() + " COMMAND --help' tells more.\n";
  return page;
}

}  // namespace psidx::cli
