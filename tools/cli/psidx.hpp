#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frame/program.hpp"

namespace psidx::cli {

/// Those that are declared here, and one for each other query of the service.
std::span<const Subcommand> all_subcommands();

/// psidx with all its subcommands, whose common options are stored in `common`.
Command declare_program(CommonOptions& common);

/// Runs the subcommand that `words` name, and returns the process's exit status. Never throws.
int run_program(std::span<const std::string> words, std::string_view version);

}  // namespace psidx::cli
