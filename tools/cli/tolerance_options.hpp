/// The options of count and locate for edits and guides, and their progress.
#pragma once

#include "frame/command.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::cli {

/// Declares --edits, --best, --pam, --pam-side and --bulges.
void declare_tolerance(Command& command, SearchOptions& options);

/// Draws a bar for searches that have run for a second. Empty if the console shows no progress.
SearchProgressHandler search_progress(Console& console);

}  // namespace psidx::cli
