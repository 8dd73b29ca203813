#pragma once

#include <vector>

#include "build/parts/row_set.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// Ψ while it is being built: the Burrows-Wheeler transform, not compressed, with counts for rank.
///
/// A step of Ψ⁻¹, the LF mapping, takes a fraction of what it takes in a layout for text, and another
/// sequence can be merged into it at nearly the speed of copying. That is what makes it cheap to give each of
/// many threads a block.
///
/// A label takes a byte, or two if there are more than 256. A block is 128, 256 or 512 rows, as the alphabet
/// is larger. It starts with each label's count up to its middle, from which rank scans either way, and which
/// mostly lies in the same page as the row. Those counts have 16 bits, and start anew every 65,536 rows.
/// Space: 1.5 to 2 bytes a row, or 3.3 with more than 256 labels.
class PlainBwt {
 public:
  explicit PlainBwt(const LabelSource& source);

  static double bytes_per_row(u64 run_count);
  [[nodiscard]] u64 bytes() const { return blocks_.size() + 8 * totals_.size(); }

  /// As for a `Layout`.
  [[nodiscard]] u64 size() const { return run_starts_.back(); }
  [[nodiscard]] u32 run_count() const { return static_cast<u32>(run_starts_.size() - 1); }
  [[nodiscard]] Range run(u32 index) const { return {run_starts_[index], run_starts_[index + 1]}; }
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void read_labels(u64 first, std::span<Label> out) const;

  /// Changes one label. Nothing but `insert` may follow.
  void set_label(u64 row, Label label);
  /// Becomes the union in which `inserted_rows` are the inserted part's, and the labels occur `counts` times.
  /// It works in place, and in parallel.
  void insert(const PlainBwt& inserted, const RowSet& inserted_rows, std::span<const u64> counts);

 private:
  template <class Cell, u64 Reach>
  class View;
  /// Calls `visit` with the `View` that suits the alphabet.
  template <class Visit>
  void with_view(Visit visit) const;
  /// Takes the size that `counts` gives, and has `fill(view, first, cells)` write each chunk, last first.
  template <class Fill>
  void rewrite(std::span<const u64> counts, Fill fill);

  std::vector<u64> run_starts_;
  Buffer<u8> blocks_;
  /// For each 65,536 rows and each label, the position in the label's run at which they start.
  Buffer<u64> totals_;
};

}  // namespace psidx::detail
