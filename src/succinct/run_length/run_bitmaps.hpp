#pragma once

#include "succinct/run_length/block_groups.hpp"

namespace psidx::detail {

template <class Half>
class RunBitmapsBuilder;

/// The layout of the strict-run encoder for at most 256 runs, and strict runs of a few values each. For Ψ of
/// prose or code it is a run-length FM-index (Mäkinen and Navarro 2005) in blocks.
///
/// A bitmap has a one where each strict run ends. A strict run's label is its head, and each block codes its
/// heads in its own way. Each bit of the codes lies in a plane of its own, so a few vector operations mark
/// the heads that have one label. Then each mark is spread over its strict run (succinct/bits/spread.hpp),
/// and the marked values are counted. `Half` is a `BlockHalf`, which sets the size of a block and its code.
template <class Half>
class RunBitmapsIn : public FewRuns {
 public:
  using Builder = RunBitmapsBuilder<Half>;

  static std::string_view name();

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
  friend Builder;

  static constexpr u64 group_bits = 16;

  /// `value` is at most the size.
  void aim(Half& half, u64 value) const;
  [[nodiscard]] Half half_at(u64 value) const;
  template <class Isa, class Value, class Take>
  void invert_each(u64 count, Value value, Take take) const;
  template <class Isa, class RangeOf, class Take>
  void place_each(u64 count, RangeOf part, bool places_empty_ranges, Take take) const;
  template <class Isa>
  void read_in_half(u64 first, std::span<Label> out) const;
  [[nodiscard]] u64 place_past_block(u64 value, u32 run) const;
  void list_runs(Range range, std::vector<u32>& out) const;

  BlockGroups groups_;
  /// A header for each block.
  Array<u64> directory_;
  Array<u8> blocks_;
};

class FlatHalf;
class TieredHalf;
using RunBitmaps = RunBitmapsIn<FlatHalf>;
/// For text, about a third of a bit a value smaller, and a step takes 1.6 times as long.
using DenseRunBitmaps = RunBitmapsIn<TieredHalf>;

}  // namespace psidx::detail
