#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frame/command.hpp"

namespace psidx::cli {

/// psidx with all its subcommands, whose common options are stored in `common`.
Command declare_program(CommonOptions& common);

/// Runs the subcommand that `words` name, and returns the process's exit status. Never throws.
int run_program(std::span<const std::string> words, std::string_view version);

}  // namespace psidx::cli
