#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frame/command.hpp"

namespace psidx::cli {

/// Sets the options and operands. Returns false, and sets nothing, for --help. Throws ArgumentError.
bool parse(const Command& command, std::span<const std::string> words);

/// "; did you mean 'count'?", if one of `names` is near `typed` or is the only one that starts with it.
std::string suggestion(std::string_view typed, std::span<const std::string_view> names);

}  // namespace psidx::cli
