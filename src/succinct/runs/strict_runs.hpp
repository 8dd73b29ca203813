#pragma once

#include "psidx/index/profile.hpp"
#include "succinct/run_length/run_bitmaps.hpp"
#include "succinct/run_length/run_blocks.hpp"
#include "succinct/runs/head_sets.hpp"
#include "succinct/runs/runs.hpp"

namespace psidx::detail {

/// The strict-run encoder: a permutation stored by its stretches where π(i + 1) = π(i) + 1.
///
/// Barbay and Navarro (STACS 2009), "Stricter Runs". The caller says where the ascending runs end, and a
/// strict run never crosses such an end. So the strict runs are the stretches of equal labels (layout.hpp).
///
/// Strict runs pay only where they are long. Taken one value at a time they need no record of where they
/// start and land, and what is left is the runs encoder; this class measures which is smaller.
class StrictRuns : public OneOf<Runs, RunBlocks, HeadSets, DenseRunBitmaps, RunBitmaps> {
 public:
  /// Whether to store strict runs, or to leave the work to the runs encoder.
  enum class Encoder : u8 { smallest, strict, runs };

  using OneOf::OneOf;
  /// The permutation whose value v lies in run `labels[v]`. The profile says how size and speed weigh in the
  /// choice of a layout. Encodes on the threads of the enclosing `ThreadLimit`.
  StrictRuns(const LabelSource& labels, Encoder encoder, Profile profile = Profile::balanced);
  /// The permutation `values`, whose ascending runs, however many, have these lengths. Strict runs are
  /// stored.
  StrictRuns(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape);

  [[nodiscard]] u64 strict_run_count() const { return strict_run_count_; }
  [[nodiscard]] Encoder encoder() const { return as<Runs>() != nullptr ? Encoder::runs : Encoder::strict; }

  /// Narrows each range by the run of each byte of its string in turn, from the last byte: backward search. A
  /// range that becomes empty is left anywhere.
  void backward_search(std::span<Range> ranges, std::span<const std::string_view> strings,
                       const LabelsOfBytes& runs) const;

  void fields(Archive& archive);

 private:
  u64 strict_run_count_ = 0;
};

}  // namespace psidx::detail
