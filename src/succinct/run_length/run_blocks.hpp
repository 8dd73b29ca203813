#pragma once

#include <vector>

#include "succinct/run_length/block_groups.hpp"

namespace psidx::detail {

/// The blocked layout of the strict-run encoder, for at most 320 runs. For Ψ it is a run-length BWT.
///
/// The paper keeps three parts: where strict runs start, where they land, and the merge tree between the two.
/// Here they are divided by value into blocks and stored together. A block lists the strict runs that land in
/// it, each as its run and its length, and for each such run the position reached at the block's middle.
/// Where a strict run starts then follows from a sum. π⁻¹ reads a directory entry and scans a quarter of a
/// block, on average, a vector at a time; π bisects the blocks first.
///
/// Space: one or two bytes a strict run, and a fifth more for counts.
class RunBlocks : public FewRuns {
 public:
  class Builder;

  static std::string_view name() { return "run blocks"; }
  [[nodiscard]] u64 block_bytes() const { return blocks_.size(); }

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  void fields(Archive& archive);

 private:
  class Cursor;
  using RunSet = std::array<u64, max_label_count / 64>;

  /// Sizes that follow from the number of runs and the size of a block.
  struct Geometry {
    static constexpr u32 min_block_bits = 6;
    static constexpr u32 max_block_bits = 14;

    Geometry() = default;
    Geometry(u64 runs, u64 bits)
        : run_count(runs),
          block_bits(bits),
          half_size(u64{1} << (bits - 1)),
          count_bytes(bits <= 11 ? 2 : 3),
          group_bits(12 + 2 * count_bytes),
          bitmap_words(ceil_div(runs, 64)),
          front_margin((runs + 2) * count_bytes) {}

    [[nodiscard]] u64 block_size() const { return 2 * half_size; }
    /// A directory entry is a `Header` and a bitmap of the runs that the block holds.
    [[nodiscard]] u64 entry_words() const { return 1 + bitmap_words; }
    [[nodiscard]] u64 back_margin() const { return block_size() + 2 * cache_line; }

    u64 run_count = 0;
    u64 block_bits = 0;
    u64 half_size = 0;
    /// A block's counts start at its group's. Large blocks come in larger groups, and so have wider counts.
    u64 count_bytes = 0;
    u64 group_bits = 0;
    u64 bitmap_words = 0;
    /// Zeros before and after the blocks, as long as any count or scan can reach, so that none needs a check.
    u64 front_margin = 0;
  };

  /// A block is its counts, last first, then its right half's units, then its left half's. Both halves run
  /// outward from the middle.
  ///
  ///     bit 0             16       20       64
  ///         | right bytes | format | offset |
  struct Header {
    static constexpr u64 offset_shift = 20;

    static Header of(u64 offset, u64 right_bytes, u64 format) {
      return {right_bytes | format << 16 | offset << offset_shift};
    }
    /// Where the counts end and the units start.
    [[nodiscard]] u64 offset() const { return word >> offset_shift; }
    [[nodiscard]] u64 right_bytes() const { return word & 0xffff; }
    [[nodiscard]] u32 format() const { return word >> 16 & 0xf; }

    u64 word;
  };

  [[nodiscard]] const u64* entry(u64 block) const { return &directory_[block * geometry_.entry_words()]; }
  [[nodiscard]] bool holds(u64 block, u32 run) const {
    return (entry(block)[1 + run / 64] >> run % 64 & 1) != 0;
  }

  void prefetch_entry(u64 value) const;
  template <class Isa>
  Range positions(const Cursor& cursor, u32 run) const;
  void note_last_offset() { last_offset_ = blocks_.size() - geometry_.back_margin(); }
  [[nodiscard]] u64 next_holding(u64 value, u32 run) const;
  [[nodiscard]] Range past_block(u64 value, u32 run) const;
  template <class Isa, class Value, class Run, class Take>
  void find_places(u64 count, Value value, Run run, Take take) const;
  template <class Isa, class Value, class Take>
  void invert_each(u64 count, Value value, Take take) const;
  template <class Isa>
  RunSet runs_within(const Cursor& first, Range range) const;
  void branch_across_units(const Cursor& first, Range range, u32 source, std::vector<Branch>& out) const;

  Geometry geometry_;
  BlockGroups groups_;
  Array<u64> directory_;
  Array<u8> blocks_;
  u64 last_offset_ = 0;
};

}  // namespace psidx::detail
