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

LetterTally LetterCensus::tally() const {
  const auto count_all = [this](std::string_view capitals) {
    std::uint64_t sum = 0;
    for (const char letter : capitals) sum += count(letter) + count(letter - 'A' + 'a');
    return sum;
  };
  const std::uint64_t bases = count_all("ACGTUN");
  const std::uint64_t others = count_all("EFIJLOPQZ");
  return {bases + count_all("RYSWKMBDHV") + others, bases, others};
}

}  // namespace psidx::detail
