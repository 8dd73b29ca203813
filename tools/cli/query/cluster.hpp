#pragma once

#include <filesystem>

#include "psidx/open_options.hpp"
#include "service/workers.hpp"

namespace psidx::cli {

/// What psidx-cluster gives a subcommand, which otherwise runs as in psidx.
class Cluster : public service::Workers {
 public:
  /// Gives shared storage time to show the shards, and has each checked by the worker that will search it.
  virtual Index open(const std::filesystem::path& path, const OpenOptions& options) = 0;
};

}  // namespace psidx::cli
