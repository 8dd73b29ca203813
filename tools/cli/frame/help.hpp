/// What a command's declaration says, in each form that people read it in.
#pragma once

#include <string>

#include "frame/command.hpp"

namespace psidx::cli {

/// What follows the command's name in its usage line: "INDEX [PATTERN...] [OPTION...]".
std::string synopsis(const Command& command);

/// "-f, --file FILE".
std::string signature(const Option& option);

std::string help_text(const Command& command);

}  // namespace psidx::cli
