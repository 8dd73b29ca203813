#pragma once

#include <span>
#include <string>

#include "frame/command.hpp"

namespace psidx::cli {

/// Hands `words`, which follow the command's name, to its options and operands. Returns false, with nothing
/// set, if they ask for help. Throws ArgumentError.
bool parse(const Command& command, std::span<const std::string> words);

}  // namespace psidx::cli
