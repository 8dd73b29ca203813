#pragma once

#include <cstdint>
#include <string_view>

#include "bits/histogram.hpp"

namespace psidx::detail {

/// X masks DNA as well as protein, so it is no letter here; nor are gaps and stops.
struct LetterTally {
  std::uint64_t letters = 0;
  /// A, C, G, T, U and N.
  std::uint64_t bases = 0;
  /// The letters that are no IUPAC nucleotide codes.
  std::uint64_t others = 0;

  bool is_dna() const { return others == 0 || others * 100 < letters; }

  LetterTally operator-(const LetterTally& part) const {
    return {letters - part.letters, bases - part.bases, others - part.others};
  }
};

/// Counts the bytes of sequences, to tell DNA from protein.
class LetterCensus {
 public:
  void add(std::string_view bytes);
  void add(char byte, std::uint64_t times) { counts_.add(static_cast<u8>(byte), times); }

  std::uint64_t count(unsigned char byte) const;

  LetterTally tally() const;
  bool is_dna() const { return tally().is_dna(); }

 private:
  Histogram<u8, 256> counts_;
};

}  // namespace psidx::detail
