#pragma once

#include "succinct/layout/layout.hpp"
#include "succinct/wavelet/four_runs.hpp"
#include "succinct/wavelet/merge_tree.hpp"
#include "succinct/wavelet/wide_tree.hpp"

namespace psidx::detail {

/// The runs encoder: a permutation stored as the merges that would sort its ascending runs.
///
/// Barbay and Navarro (STACS 2009), "Wavelet Tree on Runs".
class Runs : public OneOf<WideTree, FourRuns, MergeTree, DenseFourRuns> {
 public:
  using OneOf::OneOf;
  /// The permutation whose value v lies in run `labels[v]`, for any number of runs. It takes a wide layout,
  /// for speed, if that stays within 1.25 H and H + `spare_bits` a value; otherwise the binary tree.
  Runs(std::vector<u32> labels, u64 run_count, TreeShape shape, double spare_bits = 2);

  /// Calls `body(layout)` if the layout is one for four runs, and returns what that does; else false.
  template <class Body>
  bool if_four_runs(Body body) const {
    if (const auto* layout = as<FourRuns>()) return body(*layout);
    if (const auto* layout = as<DenseFourRuns>()) return body(*layout);
    return false;
  }

  /// π⁻¹ of the values from `first` on, which must exist, as a block.
  void invert_range(u64 first, std::span<u64> positions) const;

  void fields(Archive& archive) { archive.field("tree", layout_); }
};

/// The same labels for the wide and blocked layouts to read. It refers to both arguments.
LabelSource label_source(std::span<const u32> labels, std::span<const u64> counts);

}  // namespace psidx::detail
