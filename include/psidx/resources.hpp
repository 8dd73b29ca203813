#pragma once

#include <cstdint>

namespace psidx {

struct Resources {
  unsigned threads = 1;
  /// In bytes.
  std::uint64_t memory = 0;
};

/// What a build takes unless it is told: within the limits of control groups, Slurm and `ulimit`. It is for
/// those who share the machine among several builds.
Resources available_resources();

}  // namespace psidx
