#include "succinct/runs/runs.hpp"

#include <numeric>

#include "succinct/layout/plain_runs.hpp"
#include "succinct/runs/layout_chooser.hpp"

namespace psidx::detail {

LabelSource label_source(std::span<const u32> labels, std::span<const u64> counts) {
  return {counts, [labels](u64 first, std::span<Label> out) {
            std::ranges::copy(labels.subspan(first, out.size()), out.begin());
          }};
}

Runs::Runs(std::vector<u32> labels, u64 run_count, TreeShape shape, double spare_bits) {
  // The wide builder's figure leaves out the tables, which weigh on a short permutation.
  constexpr double table_bits_per_run = 256;
  const double tables =
      table_bits_per_run * static_cast<double>(run_count) / static_cast<double>(labels.size() + 1);
  if (shape == TreeShape::hu_tucker && !labels.empty() && run_count <= max_label_count &&
      tables < spare_bits) {
    const std::vector<u64> counts = count_labels(labels, run_count);
    const LabelSource source = label_source(labels, counts);
    LayoutChooser<Runs> wide(source);
    wide.consider_runs_encoder<FourRuns>();
    const double least = entropy(counts);
    if (wide.bits_per_value() + tables <= least + std::min(least / 4, spare_bits)) {
      wide.encode();
      *this = wide.finish();
      return;
    }
  }
  layout_ = MergeTree(std::move(labels), run_count, shape);
}

void Runs::invert_range(u64 first, std::span<u64> positions) const {
  const Range values{first, first + positions.size()};
  if (const auto* tree = as<MergeTree>()) {
    tree->invert_blocks({&values, 1}, positions, {});
    return;
  }
  std::vector<Branch> branches;
  branch({&values, 1}, branches);
  std::array<u64, max_label_count> next{};
  for (const Branch& found : branches) next[found.label] = found.range.begin;
  std::vector<Label> labels(positions.size());
  read_labels(first, labels);
  const u64 last = size() - 1;
  for (u64 i = 0; i < labels.size(); ++i) positions[i] = std::min(next[labels[i]]++, last);
}

}  // namespace psidx::detail
