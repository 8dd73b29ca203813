/// The command line of psidx-cluster. It is psidx's own, with a few options more.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "frame/command.hpp"

namespace psidx::python {

/// What a command line says beyond what psidx's own subcommands take in.
struct ClusterArguments {
  cli::CommonOptions common;
  std::string scheduler;
  std::uint64_t local = 0;

  // For build.
  std::vector<std::string> inputs;
  std::string output;
  std::uint64_t shard_size = 0;
  /// The options of `psidx build` that were given, in order, by long name. A flag has no value.
  std::vector<std::pair<std::string, std::optional<std::string>>> build_options;
};

/// Its subcommands are `build`, and those of psidx that workers can answer.
cli::Command declare_cluster_program(ClusterArguments& arguments, cli::Command::Action build);

}  // namespace psidx::python
