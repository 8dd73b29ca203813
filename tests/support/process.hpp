#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/files.hpp"

namespace psidx::test {

struct Outcome {
  int status = 0;  ///< The exit status, or 128 plus the signal that ended the process.
  std::string out;
  std::string err;

  /// Whether it failed as psidx should: status 2, and one line of error, the last, that holds `cause`.
  bool failed_with(std::string_view cause) const;
};

/// Runs the real psidx in `folder`, with `input` on its standard input. For tests/cli only.
Outcome run_psidx(const TemporaryFolder& folder, const std::vector<std::string>& arguments,
                  std::string_view input = {});

/// Runs a bash script, with pipefail, in `folder`. In tests/cli, the real psidx is first on its PATH.
Outcome run_shell(const TemporaryFolder& folder, const std::string& script, std::string_view input = {});

/// Whether a test must do without one of `programs`, which it then says. It may only if
/// PSIDX_ORACLES_OPTIONAL is set, since conda-forge has none of the biologists' tools.
bool lacks(const std::vector<std::string>& programs);

}  // namespace psidx::test
