#include "succinct/wavelet/merge_tree.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <numeric>
#include <random>

namespace psidx::detail {
namespace {

void collect_depths(std::span<const u32> left_runs, u64 runs, u64 depth, std::vector<u64>& depths) {
  if (runs == 1) {
    depths.push_back(depth);
    return;
  }
  collect_depths(left_runs.subspan(1), left_runs[0], depth + 1, depths);
  collect_depths(left_runs.subspan(left_runs[0]), runs - left_runs[0], depth + 1, depths);
}

std::vector<u64> run_depths(const std::vector<u64>& lengths, TreeShape shape) {
  std::vector<u64> depths;
  collect_depths(plan_merges(lengths, shape), lengths.size(), 0, depths);
  return depths;
}

u64 merge_cost(const std::vector<u64>& lengths) {
  const std::vector<u64> depths = run_depths(lengths, TreeShape::hu_tucker);
  return std::inner_product(depths.begin(), depths.end(), lengths.begin(), u64{0});
}

/// Tries every root for every stretch of runs.
u64 least_merge_cost(const std::vector<u64>& lengths) {
  const u64 count = lengths.size();
  std::vector cost(count, std::vector<u64>(count));
  for (u64 first = count; first-- > 0;) {
    u64 total = lengths[first];
    for (u64 last = first + 1; last < count; ++last) {
      total += lengths[last];
      cost[first][last] = ~u64{0};
      for (u64 split = first; split < last; ++split)
        cost[first][last] = std::min(cost[first][last], total + cost[first][split] + cost[split + 1][last]);
    }
  }
  return cost[0][count - 1];
}

TEST_CASE("the Hu-Tucker tree costs what the best alphabetic tree costs") {
  // Narrow spreads of lengths make the ties that the algorithm is sensitive to.
  const u64 spread = GENERATE(Catch::Generators::as<u64>{}, 1, 2, 3, 8, 1000);
  const u64 least = GENERATE(Catch::Generators::as<u64>{}, 0, 1);
  std::mt19937_64 random(spread);
  for (u64 round = 0; round < 400; ++round) {
    std::vector<u64> lengths(1 + round % (least == 0 ? 14 : 40));
    for (u64& length : lengths) length = least + random() % spread;
    CAPTURE(lengths);
    REQUIRE(merge_cost(lengths) == least_merge_cost(lengths));
  }
}

TEST_CASE("runs of Fibonacci lengths lie no deeper than 5 lg rho, at almost no cost") {
  std::vector<u64> lengths{1, 1};
  while (lengths.size() < 56) {
    lengths.push_back(lengths.back() + lengths[lengths.size() - 2]);
    CAPTURE(lengths.size());
    const auto depth = static_cast<double>(std::ranges::max(run_depths(lengths, TreeShape::hu_tucker)));
    CHECK(depth <= 5 * std::log2(lengths.size()));
    CHECK(merge_cost(lengths) - least_merge_cost(lengths) <= least_merge_cost(lengths) / 1000);
    CHECK(std::ranges::max(run_depths(lengths, TreeShape::balanced)) == bits_for(lengths.size() - 1));
  }
  CHECK(merge_cost(lengths) > least_merge_cost(lengths));
}

TEST_CASE("a merge tree answers as a stable sort of its labels does") {
  const auto [size, run_count, skew] = GENERATE(table<u64, u32, double>({{0, 1, 1},
                                                                         {1, 1, 1},
                                                                         {50, 1, 1},
                                                                         {50, 2, 1},
                                                                         {40, 90, 1},
                                                                         {9000, 16, 1},
                                                                         {9000, 5, 300},
                                                                         {9000, 3000, 6}}));
  const TreeShape shape = GENERATE(TreeShape::hu_tucker, TreeShape::balanced);
  CAPTURE(size, run_count, skew, shape);
  std::mt19937_64 random(size + run_count);
  std::vector<u32> labels(size);
  for (u32& label : labels) {
    const double draw = std::pow(std::uniform_real_distribution()(random), skew);
    label = (static_cast<u32>(draw * run_count) + run_count / 2) % run_count;
  }
  std::vector<u64> identity(size);
  std::iota(identity.begin(), identity.end(), 0);
  std::vector<u64> forward = identity;
  std::ranges::sort(forward, {}, [&](u64 value) { return std::pair(labels[value], value); });
  std::vector<u64> backward(size);
  for (const u64 position : identity) backward[forward[position]] = position;

  const MergeTree tree(labels, run_count, shape);
  std::vector<u64> answers = identity;
  std::vector<u32> runs(size);
  tree.apply(answers, runs);
  CHECK(answers == forward);
  CHECK(std::ranges::equal(runs, forward, {}, {}, [&](u64 value) { return labels[value]; }));
  answers = identity;
  tree.invert(answers, runs);
  CHECK(answers == backward);
  CHECK(runs == labels);

  const std::array<Range, 3> ranges{{{0, size / 3}, {size / 3, size / 3}, {size / 3, size}}};
  answers.assign(size, 0);
  runs.assign(size, 0);
  tree.invert_blocks(ranges, answers, runs);
  CHECK(answers == backward);
  CHECK(runs == labels);

  std::vector<Branch> branches;
  tree.branch(std::span(ranges).last(1), branches);
  auto branch = branches.begin();
  for (u32 run = 0; run < run_count; ++run) {
    const Range positions = tree.run(run);
    REQUIRE(positions.size() == static_cast<u64>(std::ranges::count(labels, run)));
    const auto values = std::span(forward).subspan(positions.begin, positions.size());
    answers.resize(values.size());
    std::iota(answers.begin(), answers.end(), positions.begin);
    tree.apply_in_run(run, answers);
    REQUIRE(std::ranges::equal(answers, values));

    const u64 skipped = static_cast<u64>(std::ranges::lower_bound(values, size / 3) - values.begin());
    Range range = ranges.back();
    tree.narrow({&range, 1}, {&run, 1});
    REQUIRE(range == Range{positions.begin + skipped, positions.end});
    if (range.empty()) continue;
    REQUIRE(branch != branches.end());
    REQUIRE((branch->label == run && branch->range == range));
    ++branch;
  }
  CHECK(branch == branches.end());
}

}  // namespace
}  // namespace psidx::detail
