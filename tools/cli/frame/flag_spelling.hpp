#pragma once

#include <string>

#include "psidx/message.hpp"

namespace psidx::cli {

/// The message, with each option that it names spelled as it is typed on the command line.
std::string with_flags(const Message& message);

}  // namespace psidx::cli
