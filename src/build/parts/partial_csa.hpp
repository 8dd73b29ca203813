#pragma once

#include "build/parts/plain_bwt.hpp"
#include "index/csa/alphabet.hpp"
#include "index/csa/samples.hpp"
#include "index/csa/unpacked_psi.hpp"
#include "index/csa/unpacked_slot.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {

/// A number for each of some rows.
struct RowValues {
  class Builder {
   public:
    Builder(u64 row_count, u64 largest_value) : rows_(row_count), values_(bits_for(largest_value)) {}

    /// Rows must ascend.
    void push_back(Row row, u64 value) {
      rows_.push_back(row);
      values_.push_back(value);
    }
    RowValues finish() && { return {std::move(rows_).finish(), std::move(values_).finish()}; }

   private:
    Marks::Builder rows_;
    PackedInts::Builder values_;
  };

  /// Calls `visit(row, value)` for those in `range`, in order.
  template <class Visit>
  PSIDX_INLINE void for_each(Range range, Visit visit) const {
    rows.for_each(range, [&](Row row, u64 rank) PSIDX_INLINE { visit(row, values[rank]); });
  }

  Marks rows;
  PackedInts values;
};

/// A part's Ψ: plain where there is room for that, and else compressed.
class PartialPsi {
 public:
  PartialPsi() = default;
  explicit PartialPsi(StrictRuns psi) : psi_(std::move(psi)) {}
  explicit PartialPsi(PlainBwt psi) : psi_(std::move(psi)) {}

  /// Each is null where Ψ has the other form.
  [[nodiscard]] PlainBwt* plain() { return std::get_if<PlainBwt>(&psi_); }
  [[nodiscard]] const PlainBwt* plain() const { return std::get_if<PlainBwt>(&psi_); }
  [[nodiscard]] const StrictRuns* compressed() const { return std::get_if<StrictRuns>(&psi_); }
  [[nodiscard]] u64 bytes() const {
    const StrictRuns* const stored = compressed();
    return stored != nullptr ? stored_bytes(*stored) : std::get<PlainBwt>(psi_).bytes();
  }

  /// Has a compressed Ψ⁻¹ unpacked for as long as the result lives, if so many steps repay that and the table
  /// fits in `memory`.
  [[nodiscard]] std::shared_ptr<const UnpackedPsi> unpack(u64 steps, u64 memory) const {
    auto table = compressed() != nullptr ? unpack_for(*compressed(), steps, memory) : nullptr;
    unpacked_.set(table);
    return table;
  }

  /// As for a `Layout`.
  [[nodiscard]] Range run(u32 index) const {
    return std::visit([&](const auto& psi) { return psi.run(index); }, psi_);
  }
  void invert(std::span<u64> values, std::span<u32> runs) const {
    if (const auto table = unpacked_.get()) return table->invert(values, runs);
    std::visit([&](const auto& psi) { psi.invert(values, runs); }, psi_);
  }
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const {
    std::visit([&](const auto& psi) { psi.narrow(ranges, runs); }, psi_);
  }
  void read_labels(u64 first, std::span<Label> out) const {
    std::visit([&](const auto& psi) { psi.read_labels(first, out); }, psi_);
  }

 private:
  std::variant<StrictRuns, PlainBwt> psi_;
  mutable UnpackedSlot unpacked_;
};

/// Consecutive positions of a part, which may have moved since they were sampled.
struct TextInterval {
  Range text;
  /// Where it began then.
  u64 sampled_begin = 0;
  /// The row of its last position.
  Row last_row = 0;
};

/// A "part": the suffixes that start in one range of the text, sorted as in the whole text. It is a block, a
/// finished index, or what merging makes of those. It is closed if it ends with a terminator, and else open.
struct PartialCsa {
  [[nodiscard]] Range rows() const { return {0, text.size()}; }
  [[nodiscard]] bool is_sampled_at(u64 wanted) const { return moved.empty() && spacing == wanted; }
  [[nodiscard]] u64 bytes() const {
    return psi.bytes() + stored_bytes(samples.rows) + stored_bytes(samples.values) +
           stored_bytes(starts.rows) + stored_bytes(starts.values);
  }
  /// The row of a closed part's last position. Its terminators have its first rows, in text order.
  [[nodiscard]] Row last_row() const { return psi.run(terminator).size() - 1; }

  Range text;
  /// Each row's label is the symbol before its suffix, but `first_row` has a terminator whatever that is.
  PartialPsi psi;
  /// The row of the first position, which is kept only while a block may still be put before it.
  Row first_row = 0;
  Symbol last_symbol = terminator;

  /// The rows of the positions `k * spacing`, each with its k.
  RowValues samples;
  u64 spacing = 1;
  /// The rows at which strings start, each with the string's number in the whole text.
  RowValues starts = {};
  /// Empty, unless the part is a finished index whose text has moved, and whose samples tell of old
  /// positions.
  std::vector<TextInterval> moved = {};
};

}  // namespace psidx::detail
