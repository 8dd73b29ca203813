#include "build/sort/blocks/coded_block.hpp"

#include <numeric>
#include <optional>

#include "base/progress_polling.hpp"
#include "build/parts/whole_text.hpp"
#include "build/sort/blocks/tail_order.hpp"

namespace psidx::detail {
namespace {

constexpr u64 positions_per_report = u64{1} << 20;
constexpr u32 most_letters_to_refine = 128;
constexpr u32 least_size_to_refine = 1 << 16;
/// A gram is the first letters of a suffix in so many bits, the very first highest, with zeros after a
/// terminator.
constexpr u32 gram_bits = 16;

/// Gives each gram a byte, in order, so that the bytes have about equal counts, and no byte stands for two
/// first letters. The terminator keeps 0 to itself.
std::vector<u8> bytes_of_grams(std::span<const u32> counts, u32 letter_count, u32 letter_bits) {
  const u64 grams_per_letter = counts.size() >> letter_bits;
  const u64 total = std::reduce(counts.begin(), counts.end(), u64{1});
  const u64 spare = 256 - letter_count;
  std::vector<u8> bytes(counts.size());
  u64 before = 0;
  for (u64 gram = grams_per_letter; gram < letter_count * grams_per_letter; ++gram) {
    bytes[gram] = static_cast<u8>(gram / grams_per_letter + before * spare / total);
    before += counts[gram];
  }
  return bytes;
}

}  // namespace

CodedBlock::CodedBlock(const TextSpool& text, Range block, const Alphabet& alphabet, ProgressMeter& progress)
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

  const u64 strings = terminators_before(ends, block.end) - terminators_before(ends, block.begin);
  const u64 room = block.size() + block.size() / symbols_per_second_byte + strings * extras_per_string + 2;
  bytes_.grow(room);
  cells_.grow(room / 32 + 1);
  put_symbols(text, block, alphabet, progress);
  if (is_open_) {
    put_extra(size_, 0);
    size_ = put_letter(size_, tail_symbol_ + 1);
  }

  if (letter_count <= most_letters_to_refine && size_ >= least_size_to_refine) refine_letters(letter_count);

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

void CodedBlock::put_symbols(const TextSpool& text, Range block, const Alphabet& alphabet,
                             ProgressMeter& progress) {
  const u64 first_string = terminators_before(text.ends(), block.begin);
  const u64 terminators = terminators_before(text.ends(), block.end) - first_string;
  const u64 digits = terminators == 0 ? 0 : ceil_div(bits_for(terminators - 1), 8);
  std::optional<TailOrder> tail;
  if (is_open_) tail.emplace(text, block);

  const auto letter_of = [&](u8 byte, bool above) {
    return alphabet.symbol(static_cast<char>(byte)) + (above ? 2 : 0);
  };
  // Unless letters share a byte, a table gives the letter for each byte of the text and side of the tail.
  std::array<std::array<u8, 2>, 256> one_byte{};
  for (u32 entry = 0; entry < 2 * one_byte.size(); ++entry)
    one_byte[entry / 2][entry % 2] = static_cast<u8>(letter_of(static_cast<u8>(entry / 2), entry % 2 == 1));

  TextWindow window(text);
  u8* const bytes = bytes_.data();
  std::array<bool, 4096> is_above{};
  u32 index = 0;
  u64 reported = block.begin;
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
    if (position >= reported + positions_per_report)
      progress.advance((position - std::exchange(reported, position)) * cost::coding);
    const u64 count = std::min<u64>(ahead.size(), is_above.size());
    if (tail) tail->compare(position, ahead, string_end, std::span(is_above).first(count));
    if (shared_count_ == 0) {
#pragma GCC unroll 8
      for (u64 i = 0; i < count; ++i) bytes[index + i] = one_byte[ahead[i]][is_above[i] ? 1 : 0];
      index += static_cast<u32>(count);
    } else {
      for (u64 i = 0; i < count; ++i) index = put_letter(index, letter_of(ahead[i], is_above[i]));
    }
    position += count;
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
  if (!is_shared(letter)) [[likely]]
    return index + 1;
  put_extra(index + 1, letter - first_shared_);
  return index + 2;
}

void CodedBlock::put_extra(u32 index, u64 byte) const {
  bytes_[index] = static_cast<u8>(byte);
  cells_[index / 32].extras |= 1U << index % 32;
}

/// Any function of a suffix that keeps their order, and tells first letters apart, leaves the suffix array as
/// it is. One that takes all 256 values lets libdivsufsort's first buckets tell several letters, not two.
/// Those buckets hold only its type B* suffixes, which come just before a peak, a suffix above both its
/// neighbours. So the values are shared out by how often each gram is a peak.
void CodedBlock::refine_letters(u32 letter_count) {
  const u32 letter_bits = bits_for(letter_count - 1);
  const u32 shift = gram_bits - letter_bits;
  u8* const bytes = bytes_.data();
  // From right to left. The tail's letter is the one extra that counts as a letter.
  const auto for_each_gram = [&](Range indexes, u32& carried, auto visit) {
    const Cell* const cells = cells_.data();
    const u64 last = size_ - 1;
    u32 gram = carried;
    const auto take = [&, bytes, shift, letter_bits](u64 index) {
      gram = bytes[index] == terminator ? 0 : u32{bytes[index]} << shift | gram >> letter_bits;
      visit(index, gram);
    };
    for (u64 index = indexes.end; index > indexes.begin;) {
      if (index % 32 == 0 && index - indexes.begin >= 32 && cells[index / 32 - 1].extras == 0) {
#pragma GCC unroll 8
        for (u64 i = 0; i < 32; ++i) take(--index);
      } else if (--index; !is_extra(index) || (index == last && is_open_)) {
        take(index);
      } else {
        gram = 0;
      }
    }
    carried = gram;
  };

  constexpr u64 sampled_stretch = 512;
  const u64 stride = std::max<u64>(size_ / 1024, sampled_stretch);
  std::vector<u32> counts(u64{1} << gram_bits);
  for (u64 first = 0; first + sampled_stretch <= size_; first += stride) {
    u32 gram = 0;
    u32 next = 0;
    bool next_is_high = false;
    for_each_gram({first, first + sampled_stretch}, gram, [&](u64 /*index*/, u32 found) {
      if (found < next && next_is_high) ++counts[next];
      if (found != next) next_is_high = found > next;
      next = found;
    });
  }
  const std::vector<u8> refined = bytes_of_grams(counts, letter_count, letter_bits);
  u32 gram = 0;
  for (u64 end = size_; end > 0; end -= std::min(end, positions_per_report)) {
    for_each_gram({end - std::min(end, positions_per_report), end}, gram,
                  [bytes, table = refined.data()](u64 index, u32 found) { bytes[index] = table[found]; });
    poll_progress();
  }
}

u32 CodedBlock::overwrite(u32 index, std::span<const u8> values) {
  while (index < size_) {
    const u32 extras = cells_[index / 32].extras >> index % 32;
    if (extras % 2 == 1) {
      bytes_[index++] = 0;
      continue;
    }
    if (values.empty()) break;
    const u32 before_extra = std::min<u32>(std::countr_zero(extras), 32 - index % 32);
    const auto count = static_cast<u32>(std::min<u64>(before_extra, values.size()));
    std::memcpy(&bytes_[index], values.data(), count);
    values = values.subspan(count);
    index += count;
  }
  return index;
}

}  // namespace psidx::detail
