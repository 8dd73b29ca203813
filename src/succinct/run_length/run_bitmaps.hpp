#pragma once

#include "succinct/run_length/block_groups.hpp"

namespace psidx::detail {

/// The dense layout of the strict-run encoder, for at most 256 runs and strict runs of a few values each. For
/// Ψ of prose or code it is a run-length FM-index (Mäkinen and Navarro 2005) in blocks.
///
/// A bitmap has a one where each strict run ends. A strict run's label is its head, and a block codes its
/// heads in its own way: up to three bits for its commonest labels, or else an escape and a second code. Each
/// bit of the codes lies in a plane of its own, so a few vector operations mark the heads that have one
/// label. Then each mark is spread over its strict run (succinct/bits/spread.hpp), and the marked values are
/// counted.
///
/// Space: a bit a value, about four bits a strict run, and three bytes for each label in each block.
class RunBitmaps : public FewRuns {
 public:
  class Builder;

  static std::string_view name() { return "run bitmaps"; }

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const { narrow(ranges, runs, true); }
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  /// Without `places_empty_ranges`, one that becomes empty is left anywhere, which saves a search for a
  /// block.
  void narrow(std::span<Range> ranges, std::span<const u32> runs, bool places_empty_ranges) const;

  void fields(Archive& archive);

 private:
  class Half;

  static constexpr u32 most_runs = 256;
  static constexpr u64 block_bits = 11;
  static constexpr u64 group_bits = 16;
  static constexpr u64 block_size = u64{1} << block_bits;
  static constexpr u64 half_size = block_size / 2;
  static constexpr u32 most_first_bits = 3;
  /// Zeros after the blocks, as long as any header can make a block, so that no read needs a check.
  static constexpr u64 margin = 8192;

  /// A block's entry in the directory. A stride is the length in bytes of each plane of a half's first codes.
  ///
  ///     bit 0          8             16             24              26       64
  ///         | labels - 1 | left stride | right stride | first bits - 1 | offset |
  struct Header {
    static constexpr u64 offset_shift = 26;

    static Header of(u64 labels, std::array<u64, 2> strides, u64 first_bits, u64 offset) {
      return {(labels - 1) | strides[0] << 8 | strides[1] << 16 | (first_bits - 1) << 24 |
              offset << offset_shift};
    }
    [[nodiscard]] u64 label_count() const { return (word & 0xff) + 1; }
    [[nodiscard]] u64 stride(u64 side) const { return word >> (8 + 8 * side) & 0xff; }
    [[nodiscard]] u64 first_bits() const { return (word >> 24 & 3) + 1; }
    [[nodiscard]] u64 offset() const { return word >> offset_shift; }

    /// The first code that stands for all the labels from that one on; no code, if each label has its own.
    [[nodiscard]] u64 escape() const {
      return low_mask(first_bits()) + u64{(word & 0xff) >> first_bits() == 0};
    }
    [[nodiscard]] u64 second_bits() const {
      return label_count() > escape() ? bits_for(label_count() - escape() - 1) : 0;
    }

    u64 word;
  };

  template <class Isa, class Value, class Take>
  void invert_each(u64 count, Value value, Take take) const;
  template <class Isa, class RangeOf, class Take>
  void place_each(u64 count, RangeOf part, bool places_empty_ranges, Take take) const;
  template <class Isa>
  void read_in_half(u64 first, std::span<Label> out) const;
  [[nodiscard]] u64 place_past_block(u64 value, u32 run) const;
  void list_runs(Range range, std::vector<u32>& out) const;

  BlockGroups groups_;
  Array<u64> directory_;
  Array<u8> blocks_;
};

}  // namespace psidx::detail
