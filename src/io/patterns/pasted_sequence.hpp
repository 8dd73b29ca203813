/// Sequences as people paste them: from a supplier's order form, a paper, REBASE, PROSITE, GenBank or a
/// search engine's list of peptides. Whatever this grammar does not take is an error. docs/patterns.md has
/// examples.
///
///     sequence    = { end } item { item | separator } { end }
///     item        = ( letter | class | "(" item { item } ")" ) [ count ] | modification
///     class       = "[CT]" | "[^P]" | "(C/T)" | "{P}"
///     count       = "5" | "{5}" | "(5)"
///     separator   = space | dash | cut mark | the number of a position
///     end         = "5'" | "3'" | a dye | a peptide's flank, terminal group or charge
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"
#include "psidx/index/records.hpp"
#include "psidx/message.hpp"

namespace psidx::detail {

/// All that DNA may hold, in capitals: the bases, IUPAC's codes, and inosine.
inline constexpr std::string_view nucleotide_letters = "ACGTURYSWKMBDHVNI";

/// How much longer its repeat counts may make a pattern.
inline constexpr u64 max_repeated_letters = 10'000;

struct SequenceDialect {
  Content content = Content::dna;
  /// These stand for themselves, such as the gaps of an index that holds them.
  std::string_view extra_letters = {};
  /// In a sequencer's read, a dot is an N.
  bool is_read = false;
};

struct PastedSequence {
  /// From here on, each letter of `text` is the next byte of what was typed.
  struct Run {
    u64 in_text = 0;
    u64 in_typed = 0;
  };

  /// Capitals and classes, such as GAC[CT]A[^G], from 5' to 3'. Parsed again, it stays the same.
  std::string text;
  /// Why it is no sequence, and the remedy: a clause to follow the pattern's name. Empty if it is one.
  Message problem;
  /// In the order typed. None if a class, a count or a residue's name takes the place of letters.
  std::vector<Run> runs;
  /// It was written from 3' to 5'.
  bool is_turned = false;
  /// It was nothing but letters and classes.
  bool is_bare = true;
};

/// Takes time linear in the sizes of `typed` and of the result.
PastedSequence parse_pasted(std::string_view typed, const SequenceDialect& dialect);

/// The letters and classes that `typed` stands for, from 5' to 3', or nothing if it is no sequence.
std::optional<std::string> parse_sequence(std::string_view typed, Content content);

}  // namespace psidx::detail
