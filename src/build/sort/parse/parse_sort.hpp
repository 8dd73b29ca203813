#pragma once

/// Sorting repetitive text by prefix-free parsing: Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun (2019).
///
/// Each suffix of the text starts with a suffix of a phrase that is longer than a trigger, or of a final
/// phrase. None of those is a prefix of another, so they decide the order, and where they are equal the
/// phrases that follow do. Only the distinct phrases and the sequence of their numbers need to be sorted.

#include <optional>

#include "build/parts/text_spool.hpp"
#include "build/parts/whole_text.hpp"

namespace psidx::detail {

struct ParsingLimits {
  /// The most memory that sorting the parse may take, beside the text.
  u64 memory = 0;
  /// It does not pay if the dictionary and the sequence come to more symbols than this.
  u64 most_to_sort = 0;
  /// About how far apart triggers are. Longer phrases shorten the sequence, but repeat less often.
  u64 phrase_length = 96;
  /// Whether the build can go on from a Ψ of that size, and hold so much beside it while it is made.
  std::function<bool(u64 psi_bytes, u64 beside)> has_room = [](u64, u64) { return true; };
};

/// Sorts all the text that the spool holds, and samples it at `spacing_for` its Ψ, or gives up if that would
/// pass the limits. Once it is sure not to, it frees the text, unless it is to keep it.
std::optional<Part> sort_by_parsing(TextSpool& text, bool keeps_text, const WholeText& whole,
                                    const ParsingLimits& limits,
                                    const std::function<u64(const StrictRuns&)>& spacing_for);

}  // namespace psidx::detail
