#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "index/csa/alphabet.hpp"
#include "index/csa/gram_table.hpp"
#include "index/csa/phi.hpp"
#include "index/csa/samples.hpp"
#include "index/csa/unpacked_slot.hpp"
#include "succinct/bits/sparse_set.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {

using RowRange = Range;

/// A compressed suffix array: Ψ and its samples, over a collection of byte strings.
///
/// The text is the strings end to end, each followed by a terminator that takes a position. Terminators sort
/// below every byte and among themselves in text order, so row j is the end of string j, no comparison looks
/// past a string's end, and two collections merge without sorting again. Ψ has a run for each symbol: its
/// label sequence is the Burrows-Wheeler transform, with `terminator` at the rows where strings start.
///
/// Every operation takes a batch, and runs on the calling thread. A few hundred items hide the memory
/// latency. Arguments out of range, like a damaged file, give meaningless answers in range.
class Csa {
 public:
  /// About how many steps left cost as much as one to the right, which is a select where they are ranks.
  static constexpr u64 right_step_cost = 6;

  Csa() = default;
  /// `ends` holds each terminator's position. `strings_by_start` numbers the strings in the order of the rows
  /// at which they start.
  Csa(Alphabet alphabet, StrictRuns psi, Samples samples, std::span<const u64> ends,
      PackedInts strings_by_start, Profile profile = Profile::balanced);

  /// Takes sparse samples, and the `Phi` that they go with.
  void replace_samples(Samples samples, Phi phi);

  /// Rows, which is to say positions: terminators count.
  [[nodiscard]] u64 size() const { return psi_.size(); }
  [[nodiscard]] const Alphabet& alphabet() const { return alphabet_; }
  [[nodiscard]] const StrictRuns& psi() const { return psi_; }
  [[nodiscard]] const Samples& samples() const { return samples_; }
  /// Null, unless the text is sampled by its strict runs.
  [[nodiscard]] const Phi* phi() const { return phi_ ? &*phi_ : nullptr; }
  [[nodiscard]] const PackedInts& strings_by_start() const { return strings_by_start_; }

  [[nodiscard]] u64 string_count() const { return ends_.size(); }
  /// The positions of a string, without its terminator.
  [[nodiscard]] Range string(u64 index) const;
  /// The string that holds `position`, or that ends there.
  [[nodiscard]] u64 string_at(u64 position) const;
  /// The position `steps` past the start of a string. `row` is where Ψ⁻¹ led on leaving that string.
  [[nodiscard]] u64 position_past_start(Row row, u64 steps) const {
    return std::min(string(strings_by_start_[row]).begin + steps, size() - 1);
  }

  /// The rows that start with each pattern: all of them for an empty pattern.
  void find(std::span<const std::string_view> patterns, std::span<RowRange> rows) const;
  /// From the rows that start with X to those that start with cX.
  void extend_left(std::span<RowRange> rows, std::span<const Symbol> symbols) const {
    psi_.narrow(rows, symbols);
  }
  /// The same for every c, `terminator` included, that precedes any of the rows.
  void branch_left(std::span<const RowRange> rows, std::vector<Branch>& out) const { psi_.branch(rows, out); }

  /// Moves each row one position left by Ψ⁻¹, or right by Ψ, and tells the symbol that it passed. A walk that
  /// passes `terminator` has left its string, and its row means nothing.
  void step_left(std::span<Row> rows, std::span<Symbol> passed) const;
  void step_right(std::span<Row> rows, std::span<Symbol> passed) const { psi_.apply(rows, passed); }

  /// The textbook Ψ and Ψ⁻¹, which go on from each string to the next, and from the last to the first.
  void successors(std::span<Row> rows) const;
  void predecessors(std::span<Row> rows) const;

  /// The suffix array: the position of each row of each range, in that order. Rows that share their left
  /// context walk as one, or follow from each other by φ. Working memory is constant.
  void locate(std::span<const RowRange> rows, std::span<u64> positions) const;
  /// Its inverse: replaces each position by its row.
  void rows_at(std::span<u64> positions) const;
  /// Writes the bytes of the stretches end to end. Each lies within one string, and may be of any length.
  void extract(std::span<const Range> stretches, std::span<char> out) const;

  /// A stretch within one string, and where its bytes go. The row of the position at its end saves a look-up.
  struct Piece {
    Range stretch;
    char* out = nullptr;
    std::optional<Row> row_after = {};
  };
  void extract(std::span<const Piece> pieces) const;
  /// The byte and the row of each position from `first` on, in any strings. A terminator's byte is 0.
  void walk_text(u64 first, std::span<char> bytes, std::span<Row> rows) const;
  /// While this holds a table, single rows step left by that.
  [[nodiscard]] UnpackedSlot& unpacked() const { return unpacked_; }

  void fields(Archive& archive);

 private:
  void list_few_ends();

  Alphabet alphabet_;
  StrictRuns psi_;
  Samples samples_;
  std::optional<Phi> phi_;
  SparseSet ends_;
  PackedInts strings_by_start_;
  GramTable grams_;
  /// `ends_` again, if there are few: each hit asks for its string, and a plain array answers sooner.
  Array<u64> few_ends_;
  mutable UnpackedSlot unpacked_;
};

}  // namespace psidx::detail
