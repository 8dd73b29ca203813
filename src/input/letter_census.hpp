#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace psidx::detail {

/// Counts the bytes of sequences, to tell DNA from protein.
class LetterCensus {
 public:
  void add(std::string_view bytes);
  void add(char byte, std::uint64_t times) { counts_[0][static_cast<unsigned char>(byte)] += times; }

  std::uint64_t count(unsigned char byte) const;

  /// Whether under 1% of the letters fall outside the IUPAC nucleotide codes. Gaps and stops are no letters.
  bool is_dna() const;

 private:
  // Neighbours count in different tables, so that a run of one letter does not wait on one counter.
  std::array<std::array<std::uint64_t, 256>, 4> counts_{};
};

}  // namespace psidx::detail
