#pragma once

#include "queries/grep/line_filter.hpp"
#include "queries/grep/passages.hpp"

namespace psidx::detail {

/// Reads the passages on all threads, and reports their matching lines and context in order. Memory follows
/// the longest line, and not the text. It may stop early once `enough` lines have matched.
///
/// Returns how many lines it reported as matching.
u64 search_lines(const Collection& collection, const LinePattern& pattern, const GrepOptions& options,
                 LineNeed need, u64 enough, const LineFilter::Handler& handler);

}  // namespace psidx::detail
