#pragma once

#include "succinct/runs/runs.hpp"

namespace psidx::detail {

/// The paper's layout of the strict-run encoder, for any number of runs.
///
/// One set marks where the strict runs start, one where they land, and the runs encoder maps the first to
/// the second. Space: about τ (H(HRuns) + 2 lg(n / τ) + 5) bits for τ strict runs.
class HeadSets {
 public:
  HeadSets() = default;
  HeadSets(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape);

  static std::string_view name() { return "head sets"; }
  [[nodiscard]] u64 size() const { return starts_.universe() - 1; }
  [[nodiscard]] u32 run_count() const { return collapsed_.run_count(); }
  [[nodiscard]] Range run(u32 index) const;
  [[nodiscard]] u64 strict_run_count() const { return collapsed_.size(); }

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] Range clamp(Range range) const;

  /// Both end with the size.
  SparseSet starts_;
  SparseSet landings_;
  Runs collapsed_;
};

}  // namespace psidx::detail
