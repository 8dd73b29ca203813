#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frame/command.hpp"

namespace psidx::cli {

/// psidx with all its subcommands, whose common options are stored in `common`.
Command declare_program(CommonOptions& common);

/// Gives each subcommand -t, -q, --json and --help.
void add_common_options(Command& command, CommonOptions& common);

/// As `run_program`, for any program, but it throws its errors.
int run_command(const Command& program, CommonOptions& common, std::span<const std::string> words,
                std::string_view version);

/// Runs the subcommand that `words` name, and returns the process's exit status. Never throws.
int run_program(std::span<const std::string> words, std::string_view version);

}  // namespace psidx::cli
