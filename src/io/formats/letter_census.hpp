#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "psidx/index/records.hpp"
#include "succinct/bits/histogram.hpp"

namespace psidx::detail {

/// X masks DNA as well as protein, so it is no letter here; nor are gaps and stops.
struct LetterTally {
  std::uint64_t letters = 0;
  /// A, C, G, T, U and N.
  std::uint64_t bases = 0;
  /// E, F, J, L, O, P, Q and Z, which stand for no base.
  std::uint64_t others = 0;
  /// I is inosine or isoleucine.
  std::uint64_t inosines = 0;
  /// B and U, which are rare in proteins.
  std::uint64_t rare_residues = 0;

  /// Nothing if they could well be either, as a peptide that is spelled in IUPAC codes for bases could.
  [[nodiscard]] std::optional<Content> alphabet() const;

  /// Whether they are too many, and too plain, to be likely as a peptide.
  [[nodiscard]] bool is_plainly_dna() const {
    return letters >= 8 && bases * 10 >= letters * 9 && alphabet() == Content::dna;
  }

  /// A stray letter or two do not make a protein of a primer.
  [[nodiscard]] bool may_be_mistyped_dna() const { return others > 0 && others < 3 && bases * 2 > letters; }

  LetterTally operator-(const LetterTally& part) const {
    return {letters - part.letters, bases - part.bases, others - part.others, inosines - part.inosines,
            rare_residues - part.rare_residues};
  }
};

/// Counts the bytes of sequences, to tell DNA from protein.
class LetterCensus {
 public:
  void add(std::string_view bytes);
  void add(char byte, std::uint64_t times) { counts_.add(static_cast<u8>(byte), times); }

  std::uint64_t count(unsigned char byte) const;

  LetterTally tally() const;

 private:
  Histogram<u8, 256> counts_;
};

}  // namespace psidx::detail
