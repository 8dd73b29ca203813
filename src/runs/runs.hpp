#pragma once

#include <variant>

#include "runs/four_runs.hpp"
#include "runs/merge_tree.hpp"
#include "runs/wide_tree.hpp"

namespace psidx::detail {

/// The runs encoder: a permutation stored as the merges that would sort its ascending runs.
///
/// Barbay and Navarro (STACS 2009), "Wavelet Tree on Runs". The operations are those of `StrictRuns`.
class Runs {
 public:
  class Builder;
  using Layout = std::variant<WideTree, FourRuns, MergeTree>;

  Runs() = default;
  explicit Runs(Layout layout) : layout_(std::move(layout)) {}
  /// The permutation whose value v lies in run `labels[v]`, for any number of runs. It takes a wide layout,
  /// for speed, if that stays within 1.25 H and H + `spare_bits` a value; otherwise the binary tree.
  Runs(std::vector<u32> labels, u64 run_count, TreeShape shape, double spare_bits = 2);

  [[nodiscard]] u64 size() const;
  [[nodiscard]] u32 run_count() const;
  [[nodiscard]] Range run(u32 index) const;

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;
  /// π⁻¹ of the values from `first` on, which must exist, as a block.
  void invert_range(u64 first, std::span<u64> positions) const;

  /// The layout, if it is that one.
  [[nodiscard]] const FourRuns* four_runs() const { return std::get_if<FourRuns>(&layout_); }

  void fields(Archive& archive) { archive.field("tree", layout_); }

 private:
  Layout layout_;
};

/// The same labels for the wide and blocked layouts to read. It refers to both arguments.
LabelSource label_source(std::span<const u32> labels, std::span<const u64> counts);

}  // namespace psidx::detail
