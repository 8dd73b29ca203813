#include "succinct/wavelet/merge_tree.hpp"

#include <numeric>

#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

/// How many queries walk the tree together, a level at a time.
constexpr u64 tree_lanes = 32;

/// The lanes whose walk goes on.
class BusyLanes {
 public:
  /// Starts with the lanes below `count` that `is_busy` accepts.
  template <class IsBusy>
  PSIDX_INLINE BusyLanes(u64 count, IsBusy is_busy) : count_(count) {
    std::iota(lanes_.begin(), lanes_.end(), u8{0});
    keep_if(is_busy);
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] const u8* begin() const { return lanes_.data(); }
  [[nodiscard]] const u8* end() const { return lanes_.data() + count_; }

  template <class Step>
  PSIDX_INLINE void keep_if(Step step) {
    const u64 count = count_;
    u64 kept = 0;
    for (u64 i = 0; i < count; ++i) {
      const u8 lane = lanes_[i];
      lanes_[kept] = lane;
      kept += u64{step(lane)};
    }
    count_ = kept;
  }

 private:
  std::array<u8, tree_lanes> lanes_;
  u64 count_;
};

/// Calls `body(items, runs)` for a lane-full at a time.
template <class Body>
PSIDX_INLINE inline void in_lanes(std::span<u64> items, std::span<u32> runs, Body body) {
  std::array<u32, tree_lanes> declined;
  for (u64 first = 0; first < items.size(); first += tree_lanes) {
    const u64 count = std::min(tree_lanes, items.size() - first);
    body(items.subspan(first, count), runs.empty() ? std::span<u32>(declined) : runs.subspan(first, count));
  }
}

}  // namespace

Range MergeTree::run(u32 index) const {
  const u64 end = std::min(starts_[index + 1], size_);
  return {std::min(starts_[index], end), end};
}

u64 MergeTree::skewed_ones(const Node& node, u64 offset) const {
  const u64 rare = skewed_.rank(node.offset + offset) - node.ones_before;
  return node.coding == Coding::rare_ones ? rare : offset - rare;
}

u64 MergeTree::skewed_up(const Node& node, RankedBit from) const {
  const bool rare = from.bit == (node.coding == Coding::rare_ones);
  return skewed_.select(rare, count_before(node, rare) + from.rank) - node.offset;
}

template <class Isa>
PSIDX_INLINE inline void MergeTree::invert_lanes(std::span<u64> values, std::span<u32> runs) const {
  std::array<Subtree, tree_lanes> at;
  std::array<Node, tree_lanes> nodes;
  BusyLanes busy(values.size(), [&](u8 lane) PSIDX_INLINE { return !(at[lane] = root()).is_leaf(); });
  for (u32 depth = 0; !busy.empty() && depth < max_depth; ++depth) {
    for (const u8 lane : busy) prefetch_rank(nodes[lane] = node(at[lane]), values[lane]);
    busy.keep_if([&](u8 lane) PSIDX_INLINE {
      const RankedBit step = down(nodes[lane], values[lane]);
      values[lane] = step.rank;
      prefetch_node(at[lane] = child(at[lane], nodes[lane], step.bit));
      return !at[lane].is_leaf();
    });
  }
  for (u64 lane = 0; lane < values.size(); ++lane) {
    runs[lane] = at[lane].first_run;
    values[lane] = clamp(starts_.select<Isa>(runs[lane]) + values[lane]);
  }
}

void MergeTree::invert(std::span<u64> values, std::span<u32> runs) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    in_lanes(values, runs,
             [&](auto some, auto their_runs) PSIDX_INLINE { invert_lanes<Isa>(some, their_runs); });
  });
}

template <class Isa>
PSIDX_INLINE inline void MergeTree::apply_lanes(std::span<u64> positions, std::span<u32> runs) const {
  std::array<Subtree, tree_lanes> at;
  std::array<u32, tree_lanes> depths{};
  BusyLanes descending(positions.size(), [&](u8 lane) PSIDX_INLINE {
    const SparseSet::Element start = starts_.predecessor<Isa>(positions[lane]);
    runs[lane] = static_cast<u32>(std::min<u64>(start.index, std::max(run_count_, 1U) - 1));
    positions[lane] -= start.value;
    return !(at[lane] = root()).is_leaf();
  });
  BusyLanes ascending = descending;

  // On the way down each lane notes its nodes, doubled, plus one for a turn to the right.
  std::array<std::array<u32, tree_lanes>, max_depth> paths;
  while (!descending.empty()) {
    descending.keep_if([&](u8 lane) PSIDX_INLINE {
      const Node here = node(at[lane]);
      const bool right = runs[lane] >= at[lane].first_run + here.left_runs;
      paths[depths[lane]++][lane] = 2 * at[lane].index + u32{right};
      prefetch_node(at[lane] = child(at[lane], here, right));
      return depths[lane] < max_depth && !at[lane].is_leaf();
    });
  }

  std::array<Node, tree_lanes> nodes;
  std::array<u64, tree_lanes> guesses;
  while (!ascending.empty()) {
    for (const u8 lane : ascending) {
      const u32 turn = paths[--depths[lane]][lane];
      nodes[lane] = node({turn / 2, 0, run_count_});
      guesses[lane] = prefetch_up(nodes[lane], {turn % 2 != 0, positions[lane]});
    }
    ascending.keep_if([&](u8 lane) PSIDX_INLINE {
      const bool right = paths[depths[lane]][lane] % 2 != 0;
      positions[lane] = up<Isa>(nodes[lane], {right, positions[lane]}, guesses[lane]);
      return depths[lane] > 0;
    });
  }
  for (u64& value : positions) value = clamp(value);
}

void MergeTree::apply(std::span<u64> positions, std::span<u32> runs) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    in_lanes(positions, runs,
             [&](auto some, auto their_runs) PSIDX_INLINE { apply_lanes<Isa>(some, their_runs); });
  });
}

std::vector<MergeTree::Turn> MergeTree::path_to(u32 run) const {
  std::vector<Turn> path;
  path.reserve(32);
  for (Subtree at = root(); !at.is_leaf() && path.size() < max_depth;) {
    const Node here = node(at);
    path.push_back({here, run >= at.first_run + here.left_runs});
    at = child(at, here, path.back().right);
  }
  return path;
}

void MergeTree::apply_in_run(u32 run, std::span<u64> positions) const {
  const u64 start = starts_[run];
  for (u64& position : positions) position -= start;
  climb(path_to(run), positions);
}

void MergeTree::climb(std::span<const Turn> path, std::span<u64> positions) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (u64 depth = path.size(); depth-- > 0;) {
      const Turn turn = path[depth];
      pipeline<8>(
          positions.size(),
          [&](u64 i) PSIDX_INLINE { return prefetch_up(turn.node, {turn.right, positions[i]}); },
          [&](u64 i, u64 guess)
              PSIDX_INLINE { positions[i] = up<Isa>(turn.node, {turn.right, positions[i]}, guess); });
    }
  });
  for (u64& value : positions) value = clamp(value);
}

void MergeTree::lower_bound(u32 run, std::span<u64> values) const {
  const std::vector<Turn> path = path_to(run);
  for (u64& value : values) value = std::min(value, size_);
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (const Turn turn : path) {
      pipeline(
          values.size(), [&](u64 i) PSIDX_INLINE { prefetch_rank(turn.node, values[i]); },
          [&](u64 i) PSIDX_INLINE { values[i] = rank(turn.node, turn.right, values[i]); });
    }
  });
  const Range positions = this->run(run);
  for (u64& value : values) value = positions.begin + std::min(value, positions.size());
}

void MergeTree::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  for (u64 i = 0; i < ranges.size(); ++i) {
    std::array ends{ranges[i].begin, ranges[i].end};
    lower_bound(runs[i], ends);
    ranges[i] = {std::min(ends[0], ends[1]), ends[1]};
  }
}

/// The values of one range that lie below one node.
struct MergeTree::Block {
  Subtree tree;
  u32 source = 0;
  Range offsets;
};

/// Takes the ranges down to the leaves, all a level at a time, and returns the blocks there in order. Calls
/// `split(node, offsets, before)` for each inner block; `before` counts the values of the blocks to its left.
template <class Split>
std::vector<MergeTree::Block> MergeTree::descend(std::span<const Range> ranges, Split split) const {
  std::vector<Block> blocks;
  std::vector<Block> below;
  for (u32 source = 0; source < ranges.size(); ++source)
    if (ranges[source].begin < ranges[source].end) blocks.push_back({root(), source, ranges[source]});
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    bool deeper = true;
    for (u32 depth = 0; deeper && depth < max_depth; ++depth, blocks.swap(below)) {
      deeper = false;
      below.resize(2 * blocks.size());
      Block* next = below.data();
      u64 passed = 0;
      const auto fetch = [&](u64 i) PSIDX_INLINE { prefetch_node(blocks[i].tree); };
      const auto follow = [&](u64 i) PSIDX_INLINE {
        const Node found = blocks[i].tree.is_leaf() ? Node{} : node(blocks[i].tree);
        prefetch_rank(found, blocks[i].offsets.begin);
        return found;
      };
      pipeline<8>(blocks.size(), fetch, follow, [&](u64 i, const Node& here) PSIDX_INLINE {
        const auto [tree, source, offsets] = blocks[i];
        const u64 before = std::exchange(passed, passed + offsets.size());
        if (tree.is_leaf()) {
          *next++ = blocks[i];
          return;
        }
        deeper = true;
        split(here, offsets, before);
        const u64 skipped = std::min(rank(here, true, offsets.begin), offsets.begin);
        const u64 ones = std::min(rank(here, true, offsets.end) - skipped, offsets.size());
        *next = {child(tree, here, false), source, {offsets.begin - skipped, offsets.end - skipped - ones}};
        next += u64{ones < offsets.size()};
        *next = {child(tree, here, true), source, {skipped, skipped + ones}};
        next += u64{ones > 0};
      });
      below.resize(static_cast<u64>(next - below.data()));
    }
  });
  return blocks;
}

void MergeTree::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  std::vector<Range> within(ranges.begin(), ranges.end());
  for (Range& range : within) range.end = std::min(range.end, size_);
  for (const Block& block : descend(within, [](const Node&, Range, u64) {})) {
    const u64 start = starts_[block.tree.first_run];
    const u64 end = std::min(start + block.offsets.end, size_);
    out.push_back({block.source, block.tree.first_run, {std::min(start + block.offsets.begin, end), end}});
  }
}

void MergeTree::invert_blocks(std::span<const Range> ranges, std::span<u64> positions,
                              std::span<u32> runs) const {
  // Each value's place in the output travels down the tree with it.
  std::vector<u32> places(std::max(positions.size(), runs.size()));
  if (places.empty()) return;
  std::iota(places.begin(), places.end(), 0U);
  std::vector<u32> spare(places.size());
  const auto split = [&](const Node& here, Range offsets, u64 before) PSIDX_INLINE {
    if (offsets.size() == 1) return;
    u32* left = &places[before];
    u32* right = spare.data();
    for (u64 i = 0; i < offsets.size(); ++i) {
      const u64 side = u64{down(here, offsets.begin + i).bit};
      *left = *right = places[before + i];
      left += 1 - side;
      right += side;
    }
    std::copy(spare.data(), right, left);
  };
  const u32* place = places.data();
  for (const Block& block : descend(ranges, split)) {
    const u64 start = positions.empty() ? 0 : starts_[block.tree.first_run];
    for (u64 offset = block.offsets.begin; offset < block.offsets.end; ++offset, ++place) {
      if (!positions.empty()) positions[*place] = clamp(start + offset);
      if (!runs.empty()) runs[*place] = block.tree.first_run;
    }
  }
}

void MergeTree::read_labels(u64 first, std::span<Label> out) const {
  const Range values{first, first + out.size()};
  std::vector<u32> runs(out.size());
  invert_blocks({&values, 1}, {}, runs);
  std::ranges::copy(runs, out.begin());
}

}  // namespace psidx::detail
