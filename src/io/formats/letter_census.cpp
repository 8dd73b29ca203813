#include "io/formats/letter_census.hpp"

#include <cstddef>

namespace psidx::detail {

std::optional<Content> LetterTally::alphabet() const {
  const bool has_others = others > 0 && others * 100 >= letters;
  // Stray letters among bases are slips of the hand, or else this is a protein of glycine and alanine.
  if (bases * 10 >= letters * 9) return has_others && others > 1 ? std::nullopt : std::optional(Content::dna);
  if (has_others)
    return others == 1 && bases * 5 > letters * 4 ? std::nullopt : std::optional(Content::protein);
  if (bases * 2 >= letters || rare_residues > 0) return Content::dna;
  if (others + inosines > 0) return Content::protein;
  return std::nullopt;
}

void LetterCensus::add(std::string_view bytes) {
  counts_.add({reinterpret_cast<const u8*>(bytes.data()), bytes.size()});
}

std::uint64_t LetterCensus::count(unsigned char byte) const { return counts_[byte]; }

LetterTally LetterCensus::tally() const {
  const auto count_all = [this](std::string_view capitals) {
    std::uint64_t sum = 0;
    for (const char letter : capitals) sum += count(letter) + count(letter - 'A' + 'a');
    return sum;
  };
  const std::uint64_t bases = count_all("ACGTUN");
  const std::uint64_t others = count_all("EFJLOPQZ");
  const std::uint64_t inosines = count_all("I");
  return {bases + count_all("RYSWKMBDHV") + others + inosines, bases, others, inosines, count_all("BU")};
}

}  // namespace psidx::detail
