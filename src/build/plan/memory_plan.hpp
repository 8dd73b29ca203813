#pragma once

#include <vector>

#include "build/parts/partial_csa.hpp"

namespace psidx::detail {

/// The memory and the threads that a build may use.
struct BuildLimits {
  /// Takes the figures of BuildOptions, where 0 asks for the default. Little memory means fewer threads.
  BuildLimits(u64 given_memory, unsigned given_threads);

  /// The most text to keep in memory while reading.
  [[nodiscard]] u64 spool_bytes() const { return memory / 8; }
  /// The most that names, masks and ends may take while reading.
  [[nodiscard]] u64 metadata_bytes() const;

  /// The budget for resident memory, in bytes.
  u64 memory;
  bool is_memory_given;
  unsigned threads_wanted;
  unsigned threads_used;
};

/// The sizes from which memory is planned, as they are known once the input has been read.
struct InputSizes {
  [[nodiscard]] u64 size() const { return finished_size + new_size; }
  [[nodiscard]] u64 strings() const { return finished_strings + new_strings; }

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

/// Each block costs a pass over what is sorted, so their number is bounded, to keep the time linear.
inline constexpr u64 most_blocks = 64;
/// A smaller block is not worth a thread.
inline constexpr u64 least_useful_block = u64{1} << 18;

/// What the steps of a build take of its budget, and what they leave. `plan_build` decides by these figures.
///
/// How well Ψ compresses is unknown at first. So a budget is refused at once only if no text of this size
/// could fit, and again after each round, by what the text so far has taken. The figure that a refusal gives
/// holds however badly the text compresses.
class MemoryPlan {
 public:
  MemoryPlan(const BuildLimits& limits, InputSizes sizes);

  [[nodiscard]] const InputSizes& sizes() const { return sizes_; }
  [[nodiscard]] unsigned threads() const { return limits_.threads_used; }
  [[nodiscard]] u64 new_coded_size() const;
  [[nodiscard]] u64 least_block_capacity() const;
  /// What a block's samples take while it is sorted, for each of its rows.
  [[nodiscard]] double block_sample_bytes() const;

  /// Whether the build fits however badly the text compresses.
  [[nodiscard]] bool surely_fits() const { return fits(worst_psi_bits_); }
  /// Throws MemoryError if the build cannot fit, however well the text compresses.
  void check() const;
  [[noreturn]] void refuse() const;

  /// The bytes that are left for each way to sort. Less than 0 means that it does not fit.
  [[nodiscard]] double room_for_parsing() const { return shared_bytes() - held_bytes(); }
  [[nodiscard]] double room_beside_plain_bwt() const;
  [[nodiscard]] double room_beside_pairs() const;
  /// The coded bytes that can be sorted at once beside `sorted`. Throws MemoryError if that is too large.
  [[nodiscard]] double room_for_round(const PartialCsa& sorted) const;
  /// Whether the build can go on from a Ψ of that size, and hold so much beside it while it is made.
  [[nodiscard]] bool has_room_for_new_psi(u64 psi_bytes, u64 beside) const;

 private:
  /// The peak, but for the threads' own memory, if the new text's Ψ takes so many bits a symbol.
  [[nodiscard]] double peak_bytes(double psi_bits) const;
  [[nodiscard]] bool fits(double psi_bits) const { return peak_bytes(psi_bits) <= shared_bytes(); }
  [[nodiscard]] double shared_bytes() const;
  [[nodiscard]] double held_bytes() const;
  [[nodiscard]] double sample_bytes_per_row() const;
  [[nodiscard]] double sorting_bytes_per_coded_byte() const;
  [[nodiscard]] double ranking_bytes_per_row() const;
  [[nodiscard]] double final_part_bytes(double psi_bits) const;

  BuildLimits limits_;
  InputSizes sizes_;
  double worst_psi_bits_;
};

}  // namespace psidx::detail
