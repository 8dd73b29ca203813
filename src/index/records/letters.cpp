#include "index/records/letters.hpp"

#include <functional>

namespace psidx::detail {
namespace {

/// Sixteen bytes in a vector register, of a kind that every CPU has. A comparison gives -1 or 0 in each.
using LetterBlock = signed char __attribute__((vector_size(16)));
using LetterWords = std::array<u64, 2>;
constexpr u64 letter_block_size = sizeof(LetterBlock);

LetterBlock folded_block(LetterBlock bytes, Content content) {
  bytes -= (bytes >= 'a') & (bytes <= 'z') & ('a' - 'A');
  return content == Content::dna ? bytes + (bytes == 'U') : bytes;
}

LetterBlock reverse_complemented_block(const char* bytes, const ByteMap& map) {
  const auto block = std::bit_cast<LetterBlock>(
      LetterWords{__builtin_bswap64(load<u64>(bytes + 8)), __builtin_bswap64(load<u64>(bytes))});
  const LetterBlock capitals = block & ~('a' - 'A');
  const LetterBlock is_weak = (capitals == 'A') | (capitals == 'T');
  const LetterBlock is_strong = (capitals == 'C') | (capitals == 'G');
  const auto are_bases = std::bit_cast<LetterWords>(is_weak | is_strong);
  if ((are_bases[0] & are_bases[1]) == ~u64{0}) [[likely]] {
    return block ^ (is_weak & ('A' ^ 'T')) ^ (is_strong & ('C' ^ 'G'));
  }
  auto letters = std::bit_cast<std::array<char, letter_block_size>>(block);
  map.apply(letters);
  return std::bit_cast<LetterBlock>(letters);
}

}  // namespace

void copy_folded(std::string_view written, Content content, char* out) {
  if (content == Content::text || written.size() < letter_block_size) {
    std::ranges::transform(written, out, std::cref(folding_for(content)));
    return;
  }
  for (u64 done = 0; done < written.size(); done += letter_block_size) {
    // The last block overlaps the one before it.
    const u64 at = std::min(done, written.size() - letter_block_size);
    const LetterBlock block = folded_block(load<LetterBlock>(&written[at]), content);
    std::memcpy(out + at, &block, sizeof block);
  }
}

void reverse_complement(std::span<char> bases, const ByteMap& map) {
  char* front = bases.data();
  char* back = front + bases.size();
  // Blocks change places from both ends. The last two may overlap, and then agree where they do.
  for (; back - front >= std::ptrdiff_t{letter_block_size}; front += letter_block_size) {
    back -= letter_block_size;
    const LetterBlock new_front = reverse_complemented_block(back, map);
    const LetterBlock new_back = reverse_complemented_block(front, map);
    std::memcpy(front, &new_front, letter_block_size);
    std::memcpy(back, &new_back, letter_block_size);
  }
  if (front >= back) return;
  std::reverse(front, back);
  map.apply({front, back});
}

}  // namespace psidx::detail
