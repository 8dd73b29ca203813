/// How a pattern with a budget of K mismatches is split into searches that find each site exactly once.
///
/// The pattern is cut into K + 1 pieces, so at any site one piece at least matches exactly. Call the
/// rightmost such piece the site's seed. There is a search for each seed, under this rule:
///
///     piece    0 ... seed - 1     seed     seed + 1 ... K
///     holds    any mismatches     none     one or more, each
///
/// A search reads leftward from a starting point of its choice, on whole ranges, and checks what lies right
/// of that point afterwards, row by row. It may thus start at its seed, or at the pattern's end.
#pragma once

#include <string_view>
#include <vector>

#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

inline constexpr u32 max_budget = 6;

/// A position of a pattern.
struct Place {
  const LetterTable::Letter* letter = nullptr;
  u8 piece = 0;
  bool opens_piece = false;
  bool closes_piece = false;
  /// It may be a mismatch, as a letter of a PAM may not.
  bool is_free = true;
};

/// Appends a pattern's positions, cut into pieces of about equal information. Returns the number of pieces:
/// `budget` + 1, or 0 if the pattern is too short for that, and so matches everywhere.
u32 cut_into_pieces(const StrandProbe& probe, const LetterTable& letters, u32 budget,
                    std::vector<Place>& out);

/// The mismatches that a partial match has used. The one that each piece right of the seed must hold is
/// counted from the start, so that the rest of the pattern cannot spend it.
struct MismatchTally {
  u8 used = 0;
  /// Whether the current piece has had a mismatch yet.
  bool has_mismatch = false;
};

/// The rule of one search. It reads the same in both directions, given whether a position is the last of its
/// piece to be read.
struct Rule {
  std::span<const Place> places;
  /// Above all the pieces if the pattern has no seed.
  u8 seed = 0;
  u8 budget = 0;

  [[nodiscard]] MismatchTally initial_tally() const {
    return {static_cast<u8>(seed < budget ? budget - seed : 0), false};
  }

  [[nodiscard]] bool needs_mismatch(const Place& place, MismatchTally tally) const {
    return place.piece > seed && !tally.has_mismatch;
  }
  [[nodiscard]] bool allows_mismatch(const Place& place, MismatchTally tally) const {
    return place.is_free && (needs_mismatch(place, tally) || (place.piece != seed && tally.used < budget));
  }

  /// Counts a match or a mismatch at `place`. False if the rule forbids it there.
  [[nodiscard]] bool take(const Place& place, bool is_last, bool is_match, MismatchTally& tally) const {
    if (is_match) {
      if (is_last && needs_mismatch(place, tally)) return false;
    } else {
      if (!allows_mismatch(place, tally)) return false;
      if (!needs_mismatch(place, tally)) ++tally.used;
      tally.has_mismatch = true;
    }
    if (is_last) tally.has_mismatch = false;
    return true;
  }
  [[nodiscard]] bool read(const Place& place, bool is_last, Symbol symbol, MismatchTally& tally) const {
    return symbol != terminator && take(place, is_last, place.letter->matches[symbol], tally);
  }
};

/// Estimates the work of a search, in leftward steps, as if the text were random. It guides choices only: the
/// hits do not depend on it.
class CostModel {
 public:
  CostModel(const Csa& csa, const LetterTable& letters);

  /// Where a search should start: at its seed's end, or before a run of wildcards within the seed.
  [[nodiscard]] u32 best_start(const Rule& rule) const;
  /// Reading leftward from `start`, and checking the rest. Gives up once that exceeds `ceiling`.
  [[nodiscard]] double search_cost(const Rule& rule, u32 start, double ceiling) const;
  /// Checking the right side of one row.
  [[nodiscard]] double check_cost(u32 start) const;

 private:
  double rows_;
  double alphabet_size_;
};

}  // namespace psidx::detail
