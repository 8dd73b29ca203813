/// Sequences as people paste them: from a supplier's order form, a paper, an alignment or a search engine's
/// list of peptides. docs/patterns.md has the rules.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// All that DNA may hold, in capitals: the bases, IUPAC's codes, and inosine.
inline constexpr std::string_view nucleotide_letters = "ACGTURYSWKMBDHVNI";

/// The longest class or modification, with its brackets or slashes. It keeps the reading linear.
inline constexpr std::size_t max_bracket_bytes = 64;

/// `[CT]`, or with `is_negated` `[^CT]`.
struct LetterClass {
  /// A bit for each capital, from A = 1.
  u32 letters = 0;
  bool is_negated = false;

  friend bool operator==(const LetterClass&, const LetterClass&) = default;
};

/// Reads a class, brackets included. Its letters may be parted by spaces, slashes, commas or bars.
std::optional<LetterClass> parse_class(std::string_view text, Content content);

/// The letters and classes that `typed` stands for, from 5' to 3', or nothing if it is no sequence.
std::optional<std::string> parse_sequence(std::string_view typed, Content content);

/// A pattern, less all that is no part of its sequence. The views are into the pattern as typed.
class PastedSequence {
 public:
  enum class Kind : u8 { letters, letter_class, stray };
  struct Piece {
    std::string_view typed;
    Kind kind = Kind::letters;
  };

  /// The first thing of each sort that was met, or nothing.
  struct Findings {
    std::string_view decoration;  ///< White space, digits, a 5' or 3' mark, or a modification.
    std::string_view gap;
    std::string_view flank;
    std::string_view stray;
    /// It was written from 3' to 5'.
    bool is_turned = false;
  };

  /// `kept_signs` are those of `-.*?~` that count as letters, because the index holds them.
  PastedSequence(std::string_view typed, Content content, std::string_view kept_signs = {});

  /// In the order typed.
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] const Findings& findings() const { return findings_; }
  /// The letters and classes, from 5' to 3'.
  [[nodiscard]] std::string text() const;

 private:
  std::string_view without_modifications(std::string_view text);
  std::string_view without_ends(std::string_view text);
  std::string_view without_flanks(std::string_view text);
  /// Takes in what `text` starts with, and returns its size.
  std::size_t take(std::string_view text);
  std::size_t keep(std::string_view typed, Kind kind);

  Content content_;
  std::string_view kept_signs_;
  std::vector<Piece> pieces_;
  Findings findings_;
};

}  // namespace psidx::detail
