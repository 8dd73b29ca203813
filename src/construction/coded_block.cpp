#include "construction/coded_block.hpp"

#include <optional>

#include "construction/tail_order.hpp"

namespace psidx::detail {

CodedBlock::CodedBlock(const TextSpool& text, Range block, const Alphabet& alphabet)
    : tail_symbol_(alphabet.size()) {
  const std::span<const u64> ends = text.ends();
  const u64 last_end = ends[terminators_before(ends, block.end - 1)];
  is_open_ = last_end >= block.end;
  if (is_open_) {
    const auto first_byte = static_cast<char>(TextWindow(text).from(block.end)[0]);
    tail_symbol_ = last_end == block.end ? terminator : alphabet.symbol(first_byte);
  }
  const u32 letter_count = alphabet.size() + (is_open_ ? 2 : 0);
  if (letter_count > 256) choose_shared_letters(text, block, alphabet, letter_count);
  for (Letter letter = 0; letter < letter_count; ++letter) {
    symbol_of_byte_[first_byte_of(letter)] = static_cast<u16>(symbol_of(letter));
  }

  const u64 strings = terminators_before(ends, block.end) - terminators_before(ends, block.begin);
  const u64 room = block.size() + block.size() / symbols_per_second_byte + strings * extras_per_string + 2;
  bytes_.grow(room);
  cells_.grow(room / 32 + 1);
  put_symbols(text, block, alphabet);
  last_symbol_ = symbol_before(size_);
  if (is_open_) {
    put_extra(size_, 0);
    size_ = put_letter(size_, tail_symbol_ + 1);
  }

  u32 extras = 0;
  for (Cell& cell : cells_) {
    cell.extras_before = extras;
    if (cell.extras != 0) extras += static_cast<u32>(count_ones(cell.extras));
  }
}

void CodedBlock::choose_shared_letters(const TextSpool& text, Range block, const Alphabet& alphabet,
                                       u32 letter_count) {
  std::vector<u64> counts(alphabet.size());
  TextWindow window(text);
  for (u64 position = block.begin; position < block.end; ++position) {
    ++counts[alphabet.symbol(static_cast<char>(window.from(position)[0]))];
  }
  shared_count_ = letter_count - 255;
  u64 fewest = max_size;
  for (Letter first = 1; first + shared_count_ <= letter_count; ++first) {
    u64 count = 0;
    for (u32 i = 0; i < shared_count_; ++i) count += counts[symbol_of(first + i)];
    if (count >= fewest) continue;
    fewest = count;
    first_shared_ = first;
  }
}

void CodedBlock::put_symbols(const TextSpool& text, Range block, const Alphabet& alphabet) {
  const u64 first_string = terminators_before(text.ends(), block.begin);
  const u64 terminators = terminators_before(text.ends(), block.end) - first_string;
  const u64 digits = terminators == 0 ? 0 : ceil_div(bits_for(terminators - 1), 8);
  std::optional<TailOrder> tail;
  if (is_open_) tail.emplace(text, block);

  TextWindow window(text);
  u32 index = 0;
  for (u64 position = block.begin, string = 0; position < block.end;) {
    const u64 string_end = text.ends()[first_string + string];
    if (position == string_end) {
      index = put_letter(index, terminator);
      for (u64 digit = digits; digit-- > 0;) put_extra(index++, string >> 8 * digit);
      ++position;
      ++string;
      continue;
    }
    std::span<const u8> ahead = window.from(position);
    ahead = ahead.first(std::min<u64>(ahead.size(), std::min(string_end, block.end) - position));
    for (; !ahead.empty(); ahead = ahead.subspan(1), ++position) {
      const bool is_above = tail && tail->is_above(position, ahead, string_end);
      index =
          put_letter(index, alphabet.symbol(static_cast<char>(ahead[0])) + 2 * static_cast<u32>(is_above));
    }
  }
  size_ = index;
}

u8 CodedBlock::first_byte_of(Letter letter) const {
  if (letter < first_shared_) return static_cast<u8>(letter);
  return static_cast<u8>(std::max(letter + 1, first_shared_ + shared_count_) - shared_count_);
}

/// Returns the index that follows the letter's one or two bytes.
inline u32 CodedBlock::put_letter(u32 index, Letter letter) const {
  bytes_[index] = first_byte_of(letter);
  if (letter - first_shared_ >= shared_count_) [[likely]]
    return index + 1;
  put_extra(index + 1, letter - first_shared_);
  return index + 2;
}

void CodedBlock::put_extra(u32 index, u64 byte) const {
  bytes_[index] = static_cast<u8>(byte);
  cells_[index / 32].extras |= 1U << index % 32;
}

Symbol CodedBlock::long_symbol_before(u32 index) const {
  u32 start = index - 1;
  while (is_extra(start)) --start;
  return bytes_[start] == 0 ? terminator : symbol_of(first_shared_ + bytes_[start + 1]);
}

}  // namespace psidx::detail
