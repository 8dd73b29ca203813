#pragma once

#include <span>
#include <vector>

#include "bits/labels.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// The strict-run encoder. (Interface only: its layouts come next.)
class StrictRuns {
 public:
  /// Whether strict runs are kept whole, or cut to length one, which leaves the runs encoder.
  enum class Cutting : u8 { smallest, keep, cut };

  StrictRuns() = default;
  /// The permutation whose value v lies in run `labels[v]`. Encodes on the current oneTBB arena.
  StrictRuns(const LabelSource& labels, Cutting cutting);

  [[nodiscard]] u64 size() const;
  [[nodiscard]] u32 run_count() const;
  /// The positions of a run.
  [[nodiscard]] Range run(u32 index) const;
  [[nodiscard]] u64 strict_run_count() const;
  [[nodiscard]] bool is_cut() const;

  /// Replaces each position i by π(i), and tells the run that i lies in.
  void apply(std::span<u64> positions, std::span<u32> runs) const;
  /// Replaces each value v by π⁻¹(v), and tells the run that this lies in.
  void invert(std::span<u64> values, std::span<u32> runs) const;
  /// Replaces each range of values by the positions in `runs[i]` that hold them: the paper's successor query
  /// at both ends. An empty range stays empty and finds its place; one that becomes empty finds it too.
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  /// π⁻¹ of ranges as blocks: appends, range by range, the positions in each run that holds any of the
  /// values.
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  /// The runs that hold the values from `first` on. Sequential, at about a nanosecond each.
  void read_labels(u64 first, std::span<Label> out) const;

  void fields(Archive& archive);
};

}  // namespace psidx::detail
