#pragma once

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// A text over a small alphabet, written twice with two symbols in a byte.
///
/// A position is even or odd as its distance from its string's terminator is. `even` has the strings, as the
/// pairs that start at even positions, so its suffixes sort as the text's even suffixes do. A string of odd
/// length starts there with a padded pair: a terminator and its first symbol. `odd` has the pairs that start
/// at odd positions, end to end, and the last of each string holds its terminator.
struct PairText {
  /// With the terminator.
  static constexpr u64 most_symbols = 16;

  /// Pairs keep their order, but the padded ones come last.
  static constexpr u8 pair_of(Symbol first, Symbol second) {
    return static_cast<u8>((first - 1) << 4 | second);
  }
  static constexpr Symbol first_of(u8 pair) { return (pair / 16 + 1) % 16; }
  static constexpr Symbol second_of(u8 pair) { return pair % 16; }

  /// Takes all that the spool holds. The spacing is at least 2.
  PairText(const TextSpool& text, const WholeText& whole, u64 spacing);

  TextSpool even{max_size, {}};
  TextSpool odd{max_size, {}};
  /// The pairs that occur in either.
  Alphabet alphabet;
  u64 padded_count = 0;
  /// For each multiple of the spacing, the position in `even` that is the same or the next, and which it is.
  RowSet sampled{0};
  std::vector<bool> is_sample_odd;
};

}  // namespace psidx::detail
