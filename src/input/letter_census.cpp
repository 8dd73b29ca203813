#include "input/letter_census.hpp"

#include <cstddef>

namespace psidx::detail {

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
  const std::uint64_t others = count_all("EFIJLOPQZ");
  return {bases + count_all("RYSWKMBDHV") + others, bases, others};
}

}  // namespace psidx::detail
