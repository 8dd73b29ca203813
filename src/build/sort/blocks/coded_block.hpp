#pragma once

#include "base/progress_meter.hpp"
#include "build/parts/text_spool.hpp"
#include "index/csa/alphabet.hpp"

namespace psidx::detail {

/// A block of the text, rewritten as bytes whose suffixes sort as the text's own do.
///
/// - A terminator is a zero and then its string's number, so that ties fall in text order.
/// - If the block ends inside a string, the suffix that follows it, the tail, is written as one last letter.
///   For that to sort rightly, the tail's first symbol is split into three letters: one where it starts a
///   suffix below the tail, one for the tail itself, and one where it starts a suffix above the tail.
/// - If that makes more than 256 letters, a few rare neighbours share a byte, and a second tells them apart.
/// - If it makes far fewer, the spare values of a byte tell something of the letters that follow.
///
/// A byte that starts no symbol of the block is an "extra", and its suffix is dropped after the sort.
class CodedBlock {
 public:
  /// The most extras that a terminator brings.
  static constexpr u64 extras_per_string = 4;
  /// Fewer than one symbol in this many takes a second byte.
  static constexpr u64 symbols_per_second_byte = 32;

  CodedBlock(const TextSpool& text, Range block, const Alphabet& alphabet, ProgressMeter& progress);

  [[nodiscard]] std::span<const u8> bytes() const { return {bytes_.data(), size_}; }

  [[nodiscard]] bool is_extra(u32 index) const { return (cells_[index / 32].extras >> index % 32 & 1) != 0; }
  /// The offset in the block of the symbol that starts at `index`.
  [[nodiscard]] u32 offset_of(u32 index) const {
    const Cell cell = cells_[index / 32];
    return index - cell.extras_before - static_cast<u32>(count_ones(cell.extras & low_mask(index % 32)));
  }
  void prefetch_offset(u32 index) const { prefetch(cells_.data() + index / 32); }

  /// Once it is sorted: from `index` on, puts the next of `values` where each symbol starts, and 0 at the
  /// extras among and after them. Returns the index to go on from.
  u32 overwrite(u32 index, std::span<const u8> values);

 private:
  using Letter = u32;

  struct Cell {
    u32 extras;
    u32 extras_before;
  };

  void choose_shared_letters(const TextSpool& text, Range block, const Alphabet& alphabet, u32 letter_count);
  void put_symbols(const TextSpool& text, Range block, const Alphabet& alphabet, ProgressMeter& progress);
  void refine_letters(u32 letter_count);
  [[nodiscard]] u32 put_letter(u32 index, Letter letter) const;
  void put_extra(u32 index, u64 byte) const;
  [[nodiscard]] bool is_shared(Letter letter) const { return letter - first_shared_ < shared_count_; }
  [[nodiscard]] u8 first_byte_of(Letter letter) const;
  [[nodiscard]] Symbol symbol_of(Letter letter) const {
    return letter > tail_symbol_ + 1 ? letter - 2 : std::min(letter, tail_symbol_);
  }

  bool is_open_ = false;
  /// The tail's first symbol. Where the block ends with its string, this is above every symbol.
  Symbol tail_symbol_;
  /// The letters from `first_shared_` on that share a byte; none, or at least two.
  Letter first_shared_ = 256;
  u32 shared_count_ = 0;
  u32 size_ = 0;
  Buffer<u8> bytes_;
  Buffer<Cell> cells_;
};

}  // namespace psidx::detail
