#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frame/command.hpp"

namespace psidx::cli {

/// Hands `words`, which follow the command's name, to its options and operands. Returns the long names of
/// the options given; or nothing, with nothing set, if they ask for help. Throws ArgumentError.
std::optional<std::vector<std::string>> parse(const Command& command, std::span<const std::string> words);

/// "; did you mean 'count'?", if one of `names` is near `typed` or is the only one that starts with it.
std::string suggestion(std::string_view typed, std::span<const std::string_view> names);

}  // namespace psidx::cli
