/// The options that say how inputs are read.
#pragma once

#include "frame/command.hpp"
#include "psidx/build/build.hpp"

namespace psidx::cli {

/// For `build` and `add`, which take sequences or text.
void declare_reading(Command& command, BuildOptions& options);
/// Those that bear on text, for `words build`.
void declare_text_reading(Command& command, InputOptions& options);

}  // namespace psidx::cli
