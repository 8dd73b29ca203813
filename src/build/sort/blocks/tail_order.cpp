#include "build/sort/blocks/tail_order.hpp"

#include "succinct/bits/byte_scan.hpp"

namespace psidx::detail {

TailOrder::TailOrder(const TextSpool& text, Range block)
    : tail_{block.end, text.ends()[terminators_before(text.ends(), block.end)]},
      block_size_(block.size()),
      first_word_size_(std::min<u64>(tail_.size(), sizeof first_word_)),
      block_scan_(text),
      self_scan_(text) {
  text.read(tail_.begin, {reinterpret_cast<u8*>(&first_word_), first_word_size_});
}

void TailOrder::compare(u64 position, std::span<const u8> ahead, u64 string_end, std::span<bool> is_above) {
  const u64 tail_word = __builtin_bswap64(first_word_);
  const u64 whole_words = ahead.size() - std::min<u64>(ahead.size(), sizeof(u64) - 1);
  const u64 within_tail = ~u64{0} << (64 - 8 * first_word_size_) % 64;
  u64 i = 0;
  for (const u64 end = first_word_size_ == 0 ? 0 : std::min<u64>(whole_words, is_above.size()); i < end;
       ++i) {
    const u64 word = __builtin_bswap64(load<u64>(&ahead[i])) & within_tail;
    is_above[i] = word > tail_word;
    if (word == tail_word) [[unlikely]]
      is_above[i] = match_in_block(position + i, string_end).is_above;
  }
  for (; i < is_above.size(); ++i) {
    const bool differs = first_word_size_ > 0 && ahead[i] != static_cast<u8>(first_word_);
    is_above[i] =
        differs ? ahead[i] > static_cast<u8>(first_word_) : match_in_block(position + i, string_end).is_above;
  }
}

TailOrder::Match TailOrder::match_in_block(u64 position, u64 string_end) {
  const Range box = block_scan_.box;
  while (position < box.end && self_matches_.size() < position - box.begin) {
    const u64 shift = self_matches_.size() + 1;
    const Match found = match(self_scan_, tail_.begin + shift, tail_.end);
    if (found.length >= block_size_) long_match_end_ = shift + found.length;
    self_matches_.push_back(
        static_cast<u32>(2 * std::min(found.length, block_size_) + (found.is_above ? 1 : 0)));
  }
  return match(block_scan_, position, string_end);
}

TailOrder::Match TailOrder::self_match(u64 shift) const {
  const u32 stored = self_matches_[shift - 1];
  return {stored / 2 < block_size_ ? stored / 2 : long_match_end_ - shift, stored % 2 == 1};
}

TailOrder::Match TailOrder::match(Scan& scan, u64 position, u64 string_end) const {
  u64 length = 0;
  if (position < scan.box.end) {
    length = scan.box.end - position;
    if (const Match known = self_match(position - scan.box.begin); known.length < length) return known;
  }
  const u64 most = std::min(string_end - position, tail_.size());
  while (length < most) {
    const auto ours = scan.text.from(position + length);
    const auto theirs = scan.tail.from(tail_.begin + length);
    const u64 at_hand = std::min<u64>({ours.size(), theirs.size(), most - length});
    const u64 same = common_prefix(ours.data(), theirs.data(), at_hand);
    length += same;
    if (same < at_hand) {
      scan.box = {position, position + length};
      return {length, ours[same] > theirs[same]};
    }
  }
  scan.box = {position, position + length};
  // If both end here, ours has the earlier terminator.
  return {length, position + length < string_end};
}

}  // namespace psidx::detail
