#pragma once

/// Sorting repetitive text as in Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, "Prefix-free
/// parsing for building big BWTs" (2019).
///
/// Each suffix of the text starts with a suffix of a phrase that is longer than a trigger, or of a final
/// phrase. None of those is a prefix of another, so they decide the order, and where they are equal the
/// phrases that follow do. Only the distinct phrases and the sequence of their numbers need to be sorted.
/// Two passes over the sorted phrases then give Ψ and its samples, with no walk.
///
/// A scan of the phrases' hashes decides first. Long runs of N, short periods and tiny records give too few
/// phrases or too many, and are left to the blocks. So is a parse whose Ψ proves too large for the budget.

#include <optional>

#include "build/parts/whole_text.hpp"
#include "build/sort/parse/prefix_free_parse.hpp"

namespace psidx::detail {

struct ParsingPlan {
  ParseTest is_worthwhile = {};
  /// For sorting the dictionary or the sequence, which has this coded size, of a parse that is worthwhile.
  std::function<u64(const ParseSize& parse, u64 size)> block_capacity = {};
  /// About how far apart triggers are. Longer phrases shorten the sequence, but repeat less often.
  u64 phrase_length = 96;
  /// Whether the build can go on from a Ψ of that size, and hold so much beside it while it is made.
  std::function<bool(u64 psi_bytes, u64 beside)> has_room = [](u64, u64) { return true; };
};

/// Sorts all the text that the spool holds, and samples it at `spacing_for` its Ψ, or gives up if the plan
/// says so. Once it is sure not to, it frees the text, unless it is to keep it.
std::optional<PartialCsa> sort_by_parsing(TextSpool& text, bool keeps_text, const WholeText& whole,
                                          const ParsingPlan& plan,
                                          const std::function<u64(const StrictRuns&)>& spacing_for);

}  // namespace psidx::detail
