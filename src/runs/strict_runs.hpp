#pragma once

#include <span>
#include <vector>

#include "runs/head_sets.hpp"
#include "runs/run_blocks.hpp"
#include "runs/runs.hpp"

namespace psidx::detail {

/// The strict-run encoder: a permutation stored by its stretches where π(i + 1) = π(i) + 1.
///
/// Barbay and Navarro (STACS 2009), "Stricter Runs". The caller says where the ascending runs are cut, and a
/// strict run never crosses a cut. A value's label is the run that holds it; the labels, in order of value,
/// are the whole permutation, and its strict runs are their stretches of one label.
///
/// Strict runs pay only where they are long. Cut to length one they need no record of where they start and
/// land, and what is left is the runs encoder; this class measures which is smaller.
///
/// Operations take batches, so that their cache misses overlap. Given values out of range, or a damaged file,
/// they give meaningless answers in range. A run's number must be below `run_count()`.
class StrictRuns {
 public:
  /// Whether strict runs are kept whole, or cut to length one, which leaves the runs encoder.
  enum class Cutting : u8 { smallest, keep, cut };

  StrictRuns() = default;
  /// The permutation whose value v lies in run `labels[v]`. Encodes on the current oneTBB arena.
  StrictRuns(const LabelSource& labels, Cutting cutting);
  /// The permutation `values`, whose ascending runs, however many, have these lengths. Strict runs are kept.
  StrictRuns(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape);

  [[nodiscard]] u64 size() const;
  [[nodiscard]] u32 run_count() const;
  /// The positions of a run.
  [[nodiscard]] Range run(u32 index) const;
  [[nodiscard]] u64 strict_run_count() const { return strict_run_count_; }
  [[nodiscard]] bool is_cut() const { return std::holds_alternative<Runs>(layout_); }

  /// Replaces each position i by π(i), and tells the run that i lies in.
  void apply(std::span<u64> positions, std::span<u32> runs) const;
  /// Replaces each value v by π⁻¹(v), and tells the run that this lies in.
  void invert(std::span<u64> values, std::span<u32> runs) const;
  /// Replaces each range of values by the positions in `runs[i]` that hold them: the paper's successor query
  /// at both ends. An empty range stays empty and finds its place; one that becomes empty finds it too.
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  /// Narrows each range by the run of each byte of its string in turn, from the last byte. A range that
  /// becomes empty is left anywhere.
  void narrow_along(std::span<Range> ranges, std::span<const std::string_view> strings,
                    const LabelsOfBytes& runs) const;
  /// π⁻¹ of ranges as blocks: appends, range by range, the positions in each run that holds any of the
  /// values.
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  /// The runs that hold the values from `first` on. For few runs; it reads them in sequence.
  void read_labels(u64 first, std::span<Label> out) const;

  void fields(Archive& archive);

 private:
  u64 strict_run_count_ = 0;
  std::variant<Runs, RunBlocks, HeadSets> layout_;
};

}  // namespace psidx::detail
