#include <fmt/format.h>

#include "psidx.hpp"

namespace psidx::cli {
namespace {

// Where the function offers nothing, bash falls back on file names.
constexpr std::string_view completion_script = R"(# Completion of psidx for bash.
_psidx() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} command=psidx words='' word
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case "$command $word" in
{}      *' --') return ;;
    esac
  done
  case $command in
{}  esac
  case "$command $previous" in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _psidx psidx
)";

/// The branches of the script's three `case` statements.
struct CompletionCases {
  std::string commands;
  std::string words;
  std::string choices;

  void add(const Command& command) {
    std::string names;
    for (const Option& option : command.options()) {
      names += ' ' + option.long_name;
      add_choices(command, option);
    }
    for (const Command& subcommand : command.subcommands()) {
      names += fmt::format(" {}", subcommand.name());
      commands += fmt::format("      '{0}') command='{0}' ;;\n", subcommand.path());
      add(subcommand);
    }
    words += fmt::format("    '{}') {}words='{}' ;;\n", command.path(),
                         command.action() ? "[[ $current == -* ]] && " : "", names);
  }

  void add_choices(const Command& command, const Option& option) {
    std::string values;
    for (const std::string& choice : option.choices) values += ' ' + choice;
    for (const std::string& name : {option.short_name, option.long_name}) {
      if (name.empty() || values.empty()) continue;
      choices += fmt::format("    '{} {}') words='{}' ;;\n", command.path(), name, values);
    }
  }
};

void print_completion(Console& console) {
  CommonOptions unused;
  CompletionCases cases;
  cases.add(declare_program(unused));
  console.out().write(fmt::format(completion_script, cases.commands, cases.words, cases.choices));
}

void declare_completion(Command& command) {
  command.example("source <(psidx completion)", "Turn it on in this shell");
  command.runs(print_completion);
}

const Subcommand completion_subcommand(Topic::other, "completion", "Print the completion script for bash",
                                       declare_completion);

}  // namespace
}  // namespace psidx::cli
