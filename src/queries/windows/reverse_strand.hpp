#pragma once

#include <span>
#include <string_view>

#include "queries/windows/window_groups.hpp"

namespace psidx::detail {

/// Finds the rows of the reverse complements of consecutive windows of DNA, in a few steps for each.
///
/// Most are absent, and a short piece that is absent settles every window that holds it. Where one is
/// present, a step of backward search leads to the next. Any number of threads may use it at once.
///
/// Space: a bit a row.
class ReverseStrand {
 public:
  ReverseStrand(const Csa& csa, const WindowGroups& groups, u64 length);

  /// Window i starts at `text[i]` and has `rows[i]`, which are empty if it is passed over. Fills `found`.
  void find(std::string_view text, std::span<const RowRange> rows, std::span<RowRange> found) const;

 private:
  class Search;

  const Csa* csa_;
  const WindowGroups* groups_;
  u64 length_;
  /// A piece of this length is seldom present by chance.
  u64 shortest_piece_;
  /// By their first rows, windows whose reverse complements were dear to rule out. Without it, a tandem
  /// repeat would pay that at each position.
  Buffer<u64> known_absent_;
};

}  // namespace psidx::detail
