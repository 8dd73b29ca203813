#pragma once

/// Ψ⁻¹ as a table, for work that reads much of the text. One pass over the labels in row order makes it, and
/// a step is then one read from memory and a few instructions.
///
/// A walk goes by cursors, which `cursor_of` makes of rows and `row_of` turns back. The table is made of the
/// labels alone, so it is a permutation even if the file is damaged, and a step needs no check.

#include <memory>
#include <optional>
#include <variant>

#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {

/// The bytes of a table that a step will read, which may lie across two cache lines.
template <u64 Size>
struct TableBytes {
  PSIDX_INLINE void prefetch() const {
    // A table is no mapped file, so there is no page to ask for.
    __builtin_prefetch(first);
    __builtin_prefetch(first + Size - 1);
    // GCC deletes a call to a function that does nothing but prefetch.
    asm volatile("" : : "r"(first));
  }

  const u8* first;
};

/// Three bytes a row: its label, and its rank among the rows of its block that have that label. A block is
/// 65,536 rows, or half that if a label needs nine bits.
class RankTable {
 public:
  RankTable(const StrictRuns& psi, unsigned threads);
  static u64 bytes_for(u64 rows) { return entry_bytes * rows + rows / 8; }

  [[nodiscard]] static u64 cursor_of(u64 row) { return row; }
  [[nodiscard]] static u64 row_of(u64 cursor) { return cursor; }
  [[nodiscard]] PSIDX_INLINE TableBytes<sizeof(u32)> at(u64 row) const {
    return {entries_.data() + entry_bytes * row};
  }
  /// Moves the cursor one position left, and returns the label that it passed.
  PSIDX_INLINE u32 step(u64& row) const {
    const u64 entry = load<u32>(at(row).first) & low_mask(8 * entry_bytes);
    const u64 label = entry & low_mask(label_bits_);
    row = block_starts_[(row >> block_bits_ << label_bits_) + label] + (entry >> label_bits_);
    return static_cast<u32>(label);
  }

 private:
  static constexpr u64 entry_bytes = 3;

  void unpack_block(const StrictRuns& psi, u64 block, std::span<Label> labels);

  u32 label_bits_;
  u32 block_bits_;
  Buffer<u8> entries_;
  /// For each block and label, where its first row with that label goes.
  Buffer<u64> block_starts_;
};

/// A move structure (Nishimoto and Tabei, ICALP 2021), for long strict runs. A cursor is a run and an offset.
/// A run's entry holds the cursor of the row that its first goes to, so a step adds the offset to that, and
/// the next step skips the runs that the sum has passed.
///
///     an entry, from its highest bit:    run 31 | offset 12 | length 12 | label 9
///
/// Runs are cut into blocks of about twice their mean length, so a step skips few on average. A walk reads 8
/// bytes a run, and as many more tell the rows.
class MoveTable {
 public:
  static constexpr u64 max_runs = u64{1} << 30;
  /// A step reads so many entries at least. Past the last, those are a buffer's slack.
  static constexpr u64 entries_fetched = 4;

  /// Throws std::bad_alloc if Ψ has more than `strict_runs`, as only a damaged file can.
  MoveTable(const StrictRuns& psi, u64 strict_runs, unsigned threads);
  static u64 bytes_for(u64 rows, u64 strict_runs);

  [[nodiscard]] u64 cursor_of(u64 row) const {
    return u64{first_runs_[row >> block_bits_]} << offset_bits | (row & low_mask(block_bits_));
  }
  [[nodiscard]] u64 row_of(u64 cursor) const {
    return first_rows_[cursor >> offset_bits] + (cursor & low_mask(offset_bits));
  }
  [[nodiscard]] PSIDX_INLINE TableBytes<entries_fetched * sizeof(u64)> at(u64 cursor) const {
    return {reinterpret_cast<const u8*>(entries_.data() + (cursor >> offset_bits))};
  }
  /// Moves the cursor one position left, and returns the label that it passed.
  PSIDX_INLINE u32 step(u64& cursor) const {
    u64 run = cursor >> offset_bits;
    u64 offset = cursor & low_mask(offset_bits);
    // Whether a run is skipped cannot be predicted, so the first few are passed with no branch.
    const u64* const entries = entries_.data() + run;
    u64 passed = 0;
    u64 end = 0;
#pragma GCC unroll 4
    for (u64 i = 0; i + 1 < entries_fetched; ++i) {
      end += length_of(entries[i]);
      run += u64{offset >= end};
      passed += choose(offset >= end, length_of(entries[i]), 0);
    }
    for (offset -= passed; offset >= length_of(entries_[run]); ++run) offset -= length_of(entries_[run]);
    cursor = (entries_[run] >> target_shift) + offset;
    return label_of(entries_[run]);
  }

 private:
  static constexpr u64 label_bits = 9;
  static constexpr u64 offset_bits = 12;
  static constexpr u64 target_shift = label_bits + offset_bits;
  static_assert(max_label_count <= 1 << label_bits);

  static u32 label_of(u64 entry) { return static_cast<u32>(entry & low_mask(label_bits)); }
  static u64 length_of(u64 entry) { return entry >> label_bits & low_mask(offset_bits); }
  static u32 block_bits_for(u64 rows, u64 strict_runs);

  /// Gives each entry its rank among the rows of its label, in place of a cursor. Returns the labels' counts.
  std::vector<u64> list_runs(const StrictRuns& psi, u64 most, unsigned threads);
  void link_runs(std::span<const u64> label_starts, unsigned threads);

  u32 block_bits_;
  Buffer<u64> entries_;
  Buffer<u64> first_rows_;
  /// For each block.
  Buffer<u32> first_runs_;
};

/// Which table suits a Ψ, and what it costs. Time is counted in steps of the compressed Ψ⁻¹.
struct UnpackingPlan {
  /// For a MoveTable; 0 for a RankTable.
  u64 strict_runs = 0;
  u64 bytes = 0;
  u64 steps_to_unpack = 0;
  /// How many of the table's steps take as long as one.
  u64 speedup = 1;

  [[nodiscard]] u64 cost_of(u64 steps) const { return steps_to_unpack + steps / speedup; }
};

/// None unless so many steps repay it. Nor for plain DNA, whose compressed steps are as quick as a table's.
std::optional<UnpackingPlan> plan_unpacking(const StrictRuns& psi, u64 steps);

/// For tests, which compare the ways. The last two unpack whatever the work.
enum class Unpacking : u8 { by_cost, never, rank_table, move_table };
void use_unpacking(Unpacking unpacking);

/// Either table.
class UnpackedPsi {
 public:
  UnpackedPsi(const StrictRuns& psi, const UnpackingPlan& plan, unsigned threads);

  /// As for a `Layout`.
  void invert(std::span<u64> rows, std::span<u32> labels) const;
  void turn_into_rows(std::span<u64> cursors) const;

  /// Calls `body(table)`, for walks that keep their cursors from step to step.
  template <class Body>
  decltype(auto) visit(Body body) const {
    return std::visit(body, table_);
  }

 private:
  using Table = std::variant<RankTable, MoveTable>;

  u64 last_row_;
  Table table_;
};

/// Null, unless so many steps repay a table, and that fits in `memory`. It uses the threads of the enclosing
/// `ThreadLimit`.
std::shared_ptr<const UnpackedPsi> unpack_for(const StrictRuns& psi, u64 steps, u64 memory);

}  // namespace psidx::detail
