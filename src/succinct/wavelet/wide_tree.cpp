#include "succinct/wavelet/wide_tree.hpp"

#include <numeric>

namespace psidx::detail {
namespace {

constexpr u64 wave_size = 256;

/// Takes the items of a batch through the tree, a wave at a time and within it a level at a time.
/// `advance(lanes, depth, keep)` moves the listed items one level, and calls `keep(lane, goes_on)` for each.
template <class Advance>
PSIDX_INLINE inline void in_waves(u64 count, Advance advance) {
  std::array<u64, wave_size> items;
  std::array<bool, wave_size> kept;
  for (u64 first = 0; first < count; first += wave_size) {
    u64 active = std::min(wave_size, count - first);
    std::iota(items.data(), items.data() + active, first);
    for (u64 depth = 0; active > 0; ++depth) {
      const std::span<const u64> lanes(items.data(), std::exchange(active, 0));
      advance(lanes, depth, [&](u64 lane, bool goes_on) PSIDX_INLINE { kept[lane] = goes_on; });
      // In a pass of its own: a store whose address waits for a step would hold up the next step's loads.
      for (u64 lane = 0; lane < lanes.size(); ++lane) {
        items[active] = lanes[lane];
        active += kept[lane] ? 1 : 0;
      }
    }
  }
}

}  // namespace

void WideTree::invert(std::span<u64> values, std::span<u32> runs) const {
  // On the way down, `runs` holds each item's node.
  std::ranges::fill(runs, 0);
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    in_waves(values.size(), [&](std::span<const u64> lanes, u64 /*depth*/, auto keep) PSIDX_INLINE {
      pipeline(
          lanes.size(),
          [&](u64 lane) PSIDX_INLINE {
            const auto cursor = at(values[lanes[lane]]);
            cursor.prefetch();
            return cursor;
          },
          [&](u64 lane, const QuadVector::Cursor& cursor) PSIDX_INLINE {
            const u64 i = lanes[lane];
            const u32 edge = 4 * runs[i] + cursor.code();
            values[i] = cursor.rank(edge % 4) + shifts_[edge];
            runs[i] = targets_[edge];
            keep(lane, runs[i] < leaf);
          });
    });
  });
  for (u64 i = 0; i < values.size(); ++i) {
    values[i] = runs_.clamp(values[i]);
    runs[i] = run_of(runs[i]);
  }
}

void WideTree::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  for (Range& range : ranges) range = runs_.clamp(range);
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    in_waves(ranges.size(), [&](std::span<const u64> lanes, u64 depth, auto keep) PSIDX_INLINE {
      pipeline(
          lanes.size(),
          [&](u64 lane) PSIDX_INLINE {
            codes_.prefetch(ranges[lanes[lane]].begin);
            codes_.prefetch(ranges[lanes[lane]].end);
          },
          [&](u64 lane) PSIDX_INLINE {
            const u64 i = lanes[lane];
            const u32 edge = path_to(runs[i])[depth];
            ranges[i] = {at(ranges[i].begin).rank(edge % 4) + shifts_[edge],
                         at(ranges[i].end).rank(edge % 4) + shifts_[edge]};
            keep(lane, targets_[edge] < leaf);
          });
    });
  });
  for (Range& range : ranges) range = runs_.clamp(range);
}

void WideTree::apply(std::span<u64> positions, std::span<u32> runs) const {
  for (u64 i = 0; i < positions.size(); ++i) runs[i] = runs_.run_at(positions[i]);
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    in_waves(positions.size(), [&](std::span<const u64> lanes, u64 height, auto keep) PSIDX_INLINE {
      struct Climb {
        u32 edge;
        u64 rank;
        QuadVector::Guess guess;
      };
      const auto edge_of = [&](u64 i) PSIDX_INLINE -> u32 { return path_to(runs[i]).last(height + 1)[0]; };
      pipeline<8>(
          lanes.size(),
          [&](u64 lane) PSIDX_INLINE {
            const u32 edge = edge_of(lanes[lane]);
            codes_.prefetch_hint(edge % 4, positions[lanes[lane]] - shifts_[edge]);
          },
          [&](u64 lane) PSIDX_INLINE {
            const u32 edge = edge_of(lanes[lane]);
            const u64 rank = positions[lanes[lane]] - shifts_[edge];
            return Climb{edge, rank, codes_.guess(edge % 4, rank)};
          },
          [&](u64 lane, const Climb& climb) PSIDX_INLINE {
            const u64 i = lanes[lane];
            positions[i] = codes_.select<Isa>(climb.edge % 4, climb.rank, climb.guess).begin;
            keep(lane, climb.edge >= 4);
          });
    });
  });
  for (u64& value : positions) value = runs_.clamp(value);
}

void WideTree::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  // A level holds, range by range, branches whose label is still a target. Leaves wait for the deepest.
  std::vector<Branch> level;
  std::vector<Branch> below;
  level.reserve(ranges.size());
  for (u64 i = 0; i < ranges.size(); ++i) level.push_back({static_cast<u32>(i), 0, runs_.clamp(ranges[i])});
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    for (bool has_nodes = true; std::exchange(has_nodes, false); level.swap(below)) {
      below.clear();
      pipeline(
          level.size(),
          [&](u64 i) PSIDX_INLINE {
            if (level[i].label >= leaf) return;
            codes_.prefetch(level[i].range.begin);
            codes_.prefetch(level[i].range.end);
          },
          [&](u64 i) PSIDX_INLINE {
            const Branch& item = level[i];
            if (item.label >= leaf) {
              below.push_back(item);
              return;
            }
            const auto begin = at(item.range.begin);
            const auto end = at(item.range.end);
            for (u32 edge = 4 * item.label; edge < 4 * item.label + 4; ++edge) {
              const Range found{begin.rank(edge % 4) + shifts_[edge], end.rank(edge % 4) + shifts_[edge]};
              if (found.empty()) continue;
              below.push_back({item.source, targets_[edge], found});
              has_nodes |= targets_[edge] < leaf;
            }
          });
    }
  });
  for (const Branch& item : level) {
    const Range found = runs_.clamp(item.range);
    if (!found.empty()) out.push_back({item.source, run_of(item.label), found});
  }
}

void WideTree::read_node(u32 node, u64 first, std::span<Label> out) const {
  if (first > codes_.size() || out.size() > codes_.size() - first) {
    std::ranges::fill(out, 0);  // Only in a damaged file.
    return;
  }
  codes_.read(first, out, {0, 1, 2, 3});
  std::array<u64, 4> counts{};
  for (const Label code : out) ++counts[code];

  std::vector<Label> children(out.size());
  std::array<Label*, 4> next{};
  Label* free = children.data();
  for (u32 code = 0; code < 4; ++code) {
    const u32 edge = 4 * node + code;
    const std::span child(std::exchange(free, free + counts[code]), counts[code]);
    next[code] = child.data();
    if (targets_[edge] >= leaf) {
      std::ranges::fill(child, run_of(targets_[edge]));
    } else if (!child.empty()) {
      read_node(targets_[edge], at(first).rank(code) + shifts_[edge], child);
    }
  }
  for (Label& label : out) label = *next[label]++;
}

void WideTree::read_labels(u64 first, std::span<Label> out) const { read_node(0, first, out); }

void WideTree::trace_paths() {
  std::vector<u16> edge_to_node(targets_.size() / 4);
  std::vector<u16> edge_to_run(runs_.count() + 1);
  for (u64 edge = 0; edge < targets_.size(); ++edge) {
    const u16 target = targets_[edge];
    (target < leaf ? edge_to_node[target] : edge_to_run[target - leaf]) = static_cast<u16>(edge);
  }
  paths_.clear();
  path_starts_.assign(1, 0);
  for (u32 run = 0; run < runs_.count(); ++run) {
    paths_.push_back(edge_to_run[run]);
    while (paths_.back() >= 4) paths_.push_back(edge_to_node[paths_.back() / 4]);
    std::reverse(paths_.begin() + path_starts_.back(), paths_.end());
    path_starts_.push_back(static_cast<u32>(paths_.size()));
  }
}

void WideTree::fields(Archive& archive) {
  archive.field("starts", runs_);
  archive.field("targets", targets_);
  archive.field("shifts", shifts_);
  archive.field("codes", codes_);
  const u64 node_count = targets_.size() / 4;
  archive.require(node_count >= 1 && node_count <= max_label_count && targets_.size() == 4 * node_count &&
                      shifts_.size() == targets_.size() && codes_.size() >= runs_.size(),
                  "has parts of different sizes");

  std::vector<u32> node_parents(node_count);
  std::vector<u32> run_parents(runs_.count() + 1);
  for (u64 edge = 0; edge < targets_.size(); ++edge) {
    const u32 target = targets_[edge];
    archive.require(target < leaf ? target > edge / 4 && target < node_count : target - leaf <= runs_.count(),
                    "has an edge that leads nowhere");
    ++(target < leaf ? node_parents[target] : run_parents[target - leaf]);
  }
  node_parents.front() = run_parents.back() = 1;
  const auto is_one = [](u32 parents) { return parents == 1; };
  archive.require(std::ranges::all_of(node_parents, is_one) && std::ranges::all_of(run_parents, is_one),
                  "is no tree");
  trace_paths();
}

}  // namespace psidx::detail
