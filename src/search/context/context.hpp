#pragma once

#include "index/shard/shard.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::detail {

/// A hit with its context, by positions of its shard.
struct Window {
  Range record;
  Range whole;
  Range match;
  bool reverse = false;
  /// The row of the match's first position, if that is known.
  std::optional<Row> row;
  /// The pattern as it was given, if the match is exactly that or its reverse complement, and so need not be
  /// read.
  std::string_view exact_pattern;

  /// Cuts the flanks at the ends of its record, in which the hit must lie.
  Window(Range its_record, Range hit, bool is_reverse, Flanks flanks)
      : record(its_record),
        whole{hit.begin - std::min(is_reverse ? flanks.after : flanks.before, hit.begin - record.begin),
              hit.end + std::min(is_reverse ? flanks.before : flanks.after, record.end - hit.end)},
        match(hit),
        reverse(is_reverse) {}

  /// The three parts of what `read_windows` wrote for this window, which starts at `bytes`.
  [[nodiscard]] ContextView split(const char* bytes) const {
    const u64 left = reverse ? whole.end - match.end : match.begin - whole.begin;
    const std::string_view all(bytes, whole.size());
    return {all.substr(0, left), all.substr(left, match.size()), all.substr(left + match.size())};
  }
};

/// Writes the windows end to end, as written, and reverse-complemented where they say so: with U, in a
/// record of RNA.
///
/// They come from the copy of the text if there is one, and else by walks: from the hits' rows, where these
/// are known.
void read_windows(const Shard& shard, std::span<const Window> windows, std::span<char> out);

}  // namespace psidx::detail
