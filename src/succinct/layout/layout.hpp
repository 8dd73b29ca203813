#pragma once

/// What a layout of a permutation, and so of Ψ, must offer.
///
/// A permutation's positions are divided into ascending runs, which may be empty. A value's label is the run
/// that holds it. The labels, in order of value, are the whole permutation: π⁻¹ is rank in that sequence, and
/// π is select. For Ψ they are the Burrows-Wheeler transform.

#include <vector>

#include "store/archive.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// Operations take batches, so that their cache misses overlap, and any number of threads may call them. A
/// run's number must be below `run_count()`. Given values out of range, or damaged bytes that `fields` has
/// let pass, they end, read only their own arrays, and give answers that are meaningless but in range.
template <class L>
concept Layout =
    Storable<L> && requires(const L layout, u64 first, u32 run, std::span<u64> points, std::span<u32> runs,
                            std::span<Range> ranges, std::vector<Branch> branches, std::span<Label> labels) {
      { layout.name() } -> std::same_as<std::string_view>;
      { layout.size() } -> std::same_as<u64>;
      { layout.run_count() } -> std::same_as<u32>;
      // The positions of a run.
      { layout.run(run) } -> std::same_as<Range>;
      // Replace each position i by π(i), or each value v by π⁻¹(v), and tell the run that the position lies
      // in.
      layout.apply(points, runs);
      layout.invert(points, runs);
      // Replaces each range of values by the positions in `runs[i]` that hold them: the paper's successor
      // query at both ends. A range that is empty, or becomes so, still finds its place.
      layout.narrow(ranges, runs);
      // π⁻¹ of ranges as blocks: appends, range by range, the positions in each run that holds any of the
      // values.
      layout.branch(ranges, branches);
      // The labels of the values from `first` on, which must exist, for fewer than 2^16 runs.
      layout.read_labels(first, labels);
    };

/// Any one of some layouts, and itself a layout. Files hold its index in the list, so new ones go last.
template <Layout... Layouts>
class OneOf {
 public:
  OneOf() = default;
  template <class L>
    requires(std::same_as<L, Layouts> || ...)
  explicit OneOf(L layout) : layout_(std::move(layout)) {}

  /// The layout, if it is that one.
  template <class L>
  [[nodiscard]] const L* as() const {
    return std::get_if<L>(&layout_);
  }

  [[nodiscard]] std::string_view name() const {
    return std::visit([](const auto& layout) { return layout.name(); }, layout_);
  }
  [[nodiscard]] u64 size() const {
    return std::visit([](const auto& layout) { return layout.size(); }, layout_);
  }
  [[nodiscard]] u32 run_count() const {
    return std::visit([](const auto& layout) { return layout.run_count(); }, layout_);
  }
  [[nodiscard]] Range run(u32 index) const {
    return std::visit([&](const auto& layout) { return layout.run(index); }, layout_);
  }
  void apply(std::span<u64> positions, std::span<u32> runs) const {
    std::visit([&](const auto& layout) { layout.apply(positions, runs); }, layout_);
  }
  void invert(std::span<u64> values, std::span<u32> runs) const {
    std::visit([&](const auto& layout) { layout.invert(values, runs); }, layout_);
  }
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const {
    std::visit([&](const auto& layout) { layout.narrow(ranges, runs); }, layout_);
  }
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
    std::visit([&](const auto& layout) { layout.branch(ranges, out); }, layout_);
  }
  void read_labels(u64 first, std::span<Label> out) const {
    std::visit([&](const auto& layout) { layout.read_labels(first, out); }, layout_);
  }

 protected:
  std::variant<Layouts...> layout_;
};

}  // namespace psidx::detail
