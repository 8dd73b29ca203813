/// What build, add, update, remove and merge share: their options, their progress and their closing line.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "frame/command.hpp"
#include "psidx/build/build.hpp"

namespace psidx::cli {

/// --profile, --psi, --sample, --memory, --tmp and --force.
void declare_building_options(Command& command, BuildOptions& options);

/// Calls `make` with `options` and the console's own, shows its progress, and reports on `output`, if it
/// gives a summary.
void run_building(Console& console, BuildOptions options, const std::string& output,
                  const std::function<std::optional<BuildSummary>(const BuildOptions&)>& make);

}  // namespace psidx::cli
