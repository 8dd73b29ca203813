#include "input/letter_census.hpp"

#include <cstddef>

namespace psidx::detail {

void LetterCensus::add(std::string_view bytes) {
  std::size_t i = 0;
  for (; i + 4 <= bytes.size(); i += 4) {
    ++counts_[0][static_cast<unsigned char>(bytes[i])];
    ++counts_[1][static_cast<unsigned char>(bytes[i + 1])];
    ++counts_[2][static_cast<unsigned char>(bytes[i + 2])];
    ++counts_[3][static_cast<unsigned char>(bytes[i + 3])];
  }
  for (const char byte : bytes.substr(i)) ++counts_[0][static_cast<unsigned char>(byte)];
}

std::uint64_t LetterCensus::count(unsigned char byte) const {
  std::uint64_t sum = 0;
  for (const auto& table : counts_) sum += table[byte];
  return sum;
}

bool LetterCensus::is_dna() const {
  constexpr std::string_view nucleotide_codes = "ACGTURYSWKMBDHVN";
  std::uint64_t letters = 0;
  std::uint64_t others = 0;
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    const std::uint64_t both_cases = count(letter) + count(letter - 'A' + 'a');
    letters += both_cases;
    if (nucleotide_codes.find(letter) == std::string_view::npos) others += both_cases;
  }
  return others == 0 || others * 100 < letters;
}

}  // namespace psidx::detail
