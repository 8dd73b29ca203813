#pragma once

#include "frame/command.hpp"
#include "psidx/open_options.hpp"

namespace psidx::cli {

/// Declares --verify and --no-verify, for a subcommand that answers from a stored file.
inline void declare_verify_option(Command& command, OpenOptions& options) {
  const auto set_to = [&options](bool value) {
    return [&options, value](const std::string&) { options.verify = value; };
  };
  command.option("--verify", "", set_to(true), "Check each byte that an answer comes from (the default)");
  command.option("--no-verify", "", set_to(false),
                 "Skip that check, for a large file that is known to be whole");
}

}  // namespace psidx::cli
