#include "succinct/wavelet/wide_tree_builder.hpp"

#include <queue>

namespace psidx::detail {

WideTree::Builder::Builder(std::span<const u64> run_lengths, const LabelSample& /*sample*/)
    : layout_([&] {
        WideTree layout;
        layout.runs_ = RunStarts(run_lengths);
        return layout;
      }()),
      code_count_(place_nodes(shape_tree())),
      codes_(code_count_) {}

std::vector<u64> WideTree::Builder::shape_tree() {
  const RunStarts& runs = layout_.runs_;
  using Subtree = std::pair<u64, u16>;  // Weight and target.
  std::priority_queue<Subtree, std::vector<Subtree>, std::greater<>> lightest;
  for (u32 run = 0; run < runs.count(); ++run) lightest.emplace(runs[run].size(), leaf + run);
  // Every merge takes four, so the edges to spare go to the lightest.
  while (lightest.size() < 4 || lightest.size() % 3 != 1) lightest.emplace(0, leaf + runs.count());

  const u64 node_count = lightest.size() / 3;
  Buffer<u16> targets(4 * node_count);
  std::vector<u64> weights(4 * node_count);
  for (u64 node = node_count; node-- > 0;) {
    u64 total = 0;
    for (u64 edge = 4 * node; edge < 4 * node + 4; ++edge) {
      std::tie(weights[edge], targets[edge]) = lightest.top();
      lightest.pop();
      total += weights[edge];
    }
    lightest.emplace(total, node);
  }
  layout_.targets_ = Array<u16>(std::move(targets));
  layout_.trace_paths();
  return weights;
}

u64 WideTree::Builder::place_nodes(std::span<const u64> edge_weights) {
  u64 total = 0;
  for (u64 edge = 0; edge < edge_weights.size(); ++edge) {
    if (edge % 4 == 0) next_codes_.push_back(total);
    total += edge_weights[edge];
  }
  Buffer<u64> shifts(edge_weights.size());
  std::array<u64, 4> ranks{};
  for (u64 edge = 0; edge < edge_weights.size(); ++edge) {
    const u32 target = layout_.targets_[edge];
    const u64 start = target < leaf ? next_codes_[target] : layout_.runs_[layout_.run_of(target)].begin;
    shifts[edge] = start - ranks[edge % 4];
    ranks[edge % 4] += edge_weights[edge];
  }
  layout_.shifts_ = Array<u64>(std::move(shifts));
  return total;
}

double WideTree::Builder::bits_per_value() const {
  return QuadVector::bits_per_code * static_cast<double>(code_count_) /
         static_cast<double>(std::max<u64>(layout_.runs_.size(), 1));
}

std::function<void()> WideTree::Builder::encode(u64 /*first*/, std::span<const Label> labels) {
  std::vector<std::vector<u8>> node_codes(next_codes_.size());
  for (const Label label : labels) {
    for (const u16 edge : layout_.path_to(label)) node_codes[edge / 4].push_back(edge % 4);
  }
  return [this, node_codes = std::move(node_codes)] {
    for (u64 node = 0; node < node_codes.size(); ++node) {
      codes_.write(next_codes_[node], node_codes[node]);
      next_codes_[node] += node_codes[node].size();
    }
  };
}

WideTree WideTree::Builder::finish() && {
  layout_.codes_ = std::move(codes_).finish();
  return std::move(layout_);
}

}  // namespace psidx::detail
