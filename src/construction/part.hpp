#pragma once

#include "csa/alphabet.hpp"
#include "csa/samples.hpp"
#include "runs/strict_runs.hpp"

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

/// The suffixes that start in one stretch of the text, sorted as in the whole text: a block, a finished
/// index, or what merging makes of those. It is closed if it ends with a terminator, and else open.
struct Part {
  [[nodiscard]] Range rows() const { return {0, text.size()}; }
  [[nodiscard]] u64 bytes() const {
    return stored_bytes(psi) + stored_bytes(samples.rows) + stored_bytes(samples.values) +
           stored_bytes(starts.rows) + stored_bytes(starts.values);
  }

  Range text;
  /// Each row's label is the symbol before its suffix, but `first_row` has a terminator whatever that is.
  StrictRuns psi;
  /// The rows of the first position and of the last, and the symbol at the last. The first is kept only while
  /// a block may still be put before it.
  Row first_row = 0;
  Row last_row = 0;
  Symbol last_symbol = terminator;

  /// The rows of the positions `sample_origin + k * spacing`, each with its k. The origin is 0, except in a
  /// finished index that follows others.
  RowValues samples;
  u64 spacing = 1;
  u64 sample_origin = 0;
  /// The rows at which strings start, each with the string's number in the whole text.
  RowValues starts;
};

/// The text of which the parts of one build are stretches, and how their Ψ is to be encoded.
struct WholeText {
  [[nodiscard]] u64 size() const { return ends.empty() ? 0 : ends.back() + 1; }

  Alphabet alphabet;
  /// Each terminator's position.
  std::span<const u64> ends;
  Profile profile = Profile::balanced;
  /// The encoder for the part that is the whole text, and for the lesser parts on the way to it.
  StrictRuns::Encoder encoder = StrictRuns::Encoder::smallest;
  StrictRuns::Encoder interim_encoder = StrictRuns::Encoder::smallest;

  [[nodiscard]] StrictRuns encode(const LabelSource& labels) const {
    return {labels, labels.size() == size() ? encoder : interim_encoder, profile};
  }
};

}  // namespace psidx::detail
