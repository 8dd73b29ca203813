#pragma once

#include <span>

#include "build/sort/blocks/sort_text.hpp"
#include "build/sort/parse/parse_sort.hpp"

namespace psidx::detail {

/// The memory and the threads that a build may use.
struct BuildLimits {
  /// Takes the figures of BuildOptions, where 0 asks for the default. Little memory means fewer threads.
  BuildLimits(u64 given_memory, unsigned given_threads);

  /// The most text to keep in memory while reading.
  [[nodiscard]] u64 spool_bytes() const { return memory / 8; }
  /// The most that names, masks and ends may take while reading.
  [[nodiscard]] u64 catalogue_bytes() const;

  /// The budget for resident memory, in bytes.
  u64 memory;
  bool is_memory_given;
  unsigned threads_wanted;
  unsigned threads_used;
};

/// The sizes from which memory is planned, as they are known once the input has been read.
struct InputSizes {
  /// Names, masks, ends, and any text that stays in memory.
  u64 fixed_bytes = 0;
  /// Finished indexes: their files, which are mapped, and what is derived from them.
  u64 finished_bytes = 0;
  u64 finished_psi_bytes = 0;
  /// Positions and strings, of the finished indexes and of the text to sort.
  u64 finished_size = 0;
  u64 finished_strings = 0;
  u64 new_size = 0;
  u64 new_strings = 0;
  /// How often each symbol occurs in all of that.
  std::vector<u64> counts;
  u64 spacing = 1;
  StrictRuns::Encoder encoder = StrictRuns::Encoder::smallest;
  /// What it takes, beside the finished Csa, to make a copy of the text.
  u64 copy_bytes = 0;
  /// What it takes to make the gram table.
  u64 gram_bytes = 0;
  /// Positions of finished indexes whose Ψ is written anew before it is walked.
  u64 rewritten_size = 0;
};

/// How to sort the new text. Every way gives the same bytes.
struct SortingPlan {
  /// Unless it is 0, there is room for a plain Ψ, and for blocks of this weight.
  u64 plain_block_weight = 0;
  /// For when there is not.
  RoundPlanner rounds = {};
  /// If it is set, prefix-free parsing is tried first.
  std::optional<ParsingLimits> parsing = {};
  /// Unless it is 0, the text is sorted by pairs, in plain blocks of this weight.
  u64 pair_block_weight = 0;
  /// What is left for walkers beside a plain Ψ.
  u64 walking_memory = 0;
};

/// Sizes the blocks so that no step of a build outgrows its budget.
///
/// How well Ψ compresses is unknown at first. So a budget is refused at once only if no text of this size
/// could fit, and again after each round, by what the text so far has taken. The figure that a refusal gives
/// holds however badly the text compresses.
class MemoryPlan {
 public:
  MemoryPlan(const BuildLimits& limits, InputSizes sizes);

  /// Whether the build fits however badly the text compresses.
  [[nodiscard]] bool surely_fits() const { return fits(worst_psi_bits_); }
  /// Throws MemoryError if the build cannot fit, however well the text compresses.
  void check() const;
  [[noreturn]] void refuse() const;

  /// The plan has passed `check`. The result refers to it.
  [[nodiscard]] SortingPlan sorting() const;
  /// A `RoundPlanner`. Throws MemoryError.
  [[nodiscard]] Round next_round(const Part& sorted, u64 weight_left) const;

 private:
  /// The peak, but for the threads' own memory, if the new text's Ψ takes so many bits a symbol.
  [[nodiscard]] double peak_bytes(double psi_bits) const;
  [[nodiscard]] bool fits(double psi_bits) const { return peak_bytes(psi_bits) <= shared_bytes(); }
  [[nodiscard]] double shared_bytes() const;
  [[nodiscard]] double held_bytes() const;
  [[nodiscard]] double sample_bytes_per_row() const;
  [[nodiscard]] double sorting_bytes_per_weight() const;
  [[nodiscard]] double ranking_bytes_per_row() const;
  [[nodiscard]] double final_part_bytes(double psi_bits) const;
  [[nodiscard]] double room_beside_plain_psi() const;
  [[nodiscard]] bool has_room_for_new_psi(u64 psi_bytes, u64 beside) const;
  [[nodiscard]] u64 new_weight() const;
  [[nodiscard]] u64 least_block_weight() const;
  [[nodiscard]] u64 plain_block_weight_that_fits() const;
  [[nodiscard]] u64 pair_block_weight_that_fits() const;

  BuildLimits limits_;
  InputSizes sizes_;
  double worst_psi_bits_;
};

}  // namespace psidx::detail
