#include "queries/mem/smems.hpp"

#include <algorithm>
#include <utility>

#include "base/parallel.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t gaps_at_once = std::size_t{1} << 14;
constexpr std::size_t probes_at_once = 512;
/// How far from its end a probe notes its range's size. By then, most ranges have stopped shrinking.
constexpr u64 checkpoint_depth = 32;

/// The longest match that ends at `end`.
struct Probe {
  u64 start = 0;
  u64 end = 0;
  u64 count = 0;
  /// 0 if the match is too short to have one.
  u64 checkpoint_count = 0;
};

/// The ends from `low.end` up to `high.end`, which is left out.
struct Gap {
  u64 query = 0;
  Probe low;
  Probe high;
};

/// Notes that the match of `probe` has grown to `rows`. Returns whether it may grow further.
bool grow(Probe& probe, const Probe& low, RowRange rows) {
  if (rows.empty()) return false;
  --probe.start;
  probe.count = rows.size();
  if (probe.end - probe.start == checkpoint_depth) probe.checkpoint_count = probe.count;
  // These rows are among those that `low` had here. If they are as many, the rest would repeat its walk.
  if (probe.start + checkpoint_depth == low.end && probe.count == low.checkpoint_count) {
    probe.start = low.start;
    probe.count = low.count;
  }
  return probe.start > low.start;
}

/// Probes the middle of each gap.
void probe_gaps(const Csa& csa, std::span<const std::string_view> queries, std::span<const Gap> gaps,
                std::span<Probe> probes) {
  std::vector<std::size_t> lanes;
  std::vector<RowRange> rows;
  std::vector<Symbol> symbols;
  const auto keep = [&](std::size_t& kept, std::size_t lane, RowRange range) {
    const Symbol symbol = csa.alphabet().symbol(queries[gaps[lane].query][probes[lane].start - 1]);
    if (symbol == terminator) return;
    lanes[kept] = lane;
    rows[kept] = range;
    symbols[kept++] = symbol;
  };
  const auto resize = [&](std::size_t size) {
    lanes.resize(size);
    rows.resize(size);
    symbols.resize(size);
  };

  resize(gaps.size());
  std::size_t kept = 0;
  for (std::size_t lane = 0; lane < gaps.size(); ++lane) {
    const u64 middle = (gaps[lane].low.end + gaps[lane].high.end) / 2;
    probes[lane] = {middle, middle, 0, 0};
    keep(kept, lane, {0, csa.size()});
  }
  while (kept > 0) {
    resize(std::exchange(kept, 0));
    csa.extend_left(rows, symbols);
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      if (grow(probes[lanes[i]], gaps[lanes[i]].low, rows[i])) keep(kept, lanes[i], rows[i]);
    }
  }
}

}  // namespace

std::vector<Smem> find_smems(const Csa& csa, std::span<const std::string_view> queries, u64 min_length,
                             unsigned threads) {
  std::vector<Smem> found;
  std::vector<Gap> stack;
  const auto consider = [&](const Gap& gap) {
    if (gap.low.start == gap.high.start || gap.high.end - 1 - gap.low.start < min_length) return;
    if (gap.high.end == gap.low.end + 1) {
      found.push_back({gap.query, gap.low.start, gap.low.end, gap.low.count});
    } else {
      stack.push_back(gap);
    }
  };
  for (u64 query = 0; query < queries.size(); ++query) {
    const u64 past_end = queries[query].size() + 1;
    consider({query, {}, {past_end, past_end, 0, 0}});
  }

  std::vector<Gap> gaps;
  std::vector<Probe> probes;
  while (!stack.empty()) {
    const std::size_t count = std::min(stack.size(), gaps_at_once);
    gaps.assign(stack.end() - static_cast<std::ptrdiff_t>(count), stack.end());
    stack.resize(stack.size() - count);
    probes.resize(count);
    for_each_task(ceil_div(count, probes_at_once), threads, [&](u64 task) {
      const std::size_t first = task * probes_at_once;
      const std::size_t size = std::min(probes_at_once, count - first);
      probe_gaps(csa, queries, std::span(gaps).subspan(first, size), std::span(probes).subspan(first, size));
    });
    for (std::size_t i = 0; i < count; ++i) {
      consider({gaps[i].query, gaps[i].low, probes[i]});
      consider({gaps[i].query, probes[i], gaps[i].high});
    }
  }
  return found;
}

}  // namespace psidx::detail
