#include <fmt/format.h>

#include "frame/help.hpp"
#include "psidx.hpp"
#include "psidx/version.hpp"

namespace psidx::cli {
namespace {

/// `text` as a line of roff that starts no request, and whose hyphens and quotes can be pasted into a shell.
std::string roff(std::string_view text) {
  std::string line = text.starts_with('.') ? "\\&" : "";
  for (const char byte : text) {
    switch (byte) {
      case '\\': line += "\\e"; break;
      case '-': line += "\\-"; break;
      case '\'': line += "\\(aq"; break;
      case '\n': line += "\n.br\n\\&"; break;
      default: line += byte;
    }
  }
  return line;
}

std::string roff_entry(std::string_view term, std::string_view help) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(term), roff(help));
}

std::string roff_body(const Command& command) {
  std::string text = fmt::format(".PP\n{}.\n", roff(command.summary()));
  for (const std::string& paragraph : command.paragraphs()) text += fmt::format(".PP\n{}\n", roff(paragraph));
  for (const Operand& operand : command.operands()) text += roff_entry(operand.name, operand.help);
  for (const Option& option : command.options()) text += roff_entry(signature(option), option.help);
  for (const Example& example : command.examples()) {
    text += fmt::format(".PP\n{}:\n.RS\n.EX\n{}\n.EE\n.RE\n", roff(example.purpose), roff(example.line));
  }
  return text;
}

std::string roff_subcommands(const Command& command) {
  std::string text;
  for (const Command& subcommand : command.subcommands()) {
    text += fmt::format(".SS {} {}\n", roff(subcommand.path()), roff(synopsis(subcommand)));
    text += roff_body(subcommand) + roff_subcommands(subcommand);
  }
  return text;
}

void print_manual(Console& console) {
  CommonOptions unused;
  const Command program = declare_program(unused);
  console.out().write(fmt::format(
      ".\\\" -*- coding: UTF-8 -*-\n.TH PSIDX 1 \"\" \"psidx {}\"\n.nh\n.ad l\n"
      ".SH NAME\npsidx \\- a compressed suffix array text indexer\n"
      ".SH SYNOPSIS\n.B psidx\nCOMMAND ...\n.SH DESCRIPTION\n{}.SH COMMANDS\n{}.SH ENVIRONMENT\n{}{}",
      version(), roff_body(program), roff_subcommands(program),
      roff_entry(
          "PSIDX_KERNEL",
          "portable, neon, avx2-no-pdep, avx2 or avx512: use that instruction set, not the CPU's best."),
      roff_entry("NO_COLOR", "If set and not empty, a terminal gets no colour.")));
}

void declare_manual(Command& command) {
  command.example("psidx manual | man -l -", "Read it without installing it");
  command.runs(print_manual);
}

const Subcommand manual_subcommand(Topic::other, "manual", "Print the manual page, in roff", declare_manual);

}  // namespace
}  // namespace psidx::cli
