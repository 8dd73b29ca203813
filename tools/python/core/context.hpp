#pragma once

#include "psidx/index/hits.hpp"

namespace psidx::python {

/// How much further than its flanks a context must be read, to show whether they cut a character of UTF-8.
inline constexpr std::uint64_t character_margin = 3;

/// A context that was read with that margin, cut back to `flanks`, and further where they would cut a
/// character: half of one cannot be printed or saved. If the match is inexact, and so may itself cut a
/// character, it takes all of that one. Bytes that are not UTF-8 stay as they are.
Context with_whole_characters(const ContextView& context, Flanks flanks, bool is_inexact);

}  // namespace psidx::python
