#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frame/command.hpp"

namespace psidx::cli {

inline constexpr int error_status = 2;

/// Gives each subcommand -t, -q, --json and --help.
void add_common_options(Command& command, CommonOptions& common);

/// Runs the subcommand that `words` name, and returns the exit status. It throws its errors.
int run_command(const Command& program, const CommonOptions& common, std::span<const std::string> words,
                std::string_view version);

}  // namespace psidx::cli
