#include "succinct/layout/plain_runs.hpp"

#include <cmath>
#include <numeric>

namespace psidx::detail {

double entropy(std::span<const u64> lengths) {
  const auto total = static_cast<double>(std::accumulate(lengths.begin(), lengths.end(), u64{0}));
  double bits = 0;
  for (const u64 length : lengths)
    if (length > 0)
      bits += static_cast<double>(length) / total * std::log2(total / static_cast<double>(length));
  return bits;
}

std::vector<u64> count_labels(std::span<const u32> labels, u64 count) {
  std::vector<u64> counts(count);
  for (const u32 label : labels) ++counts[label];
  return counts;
}

std::vector<u64> run_lengths(std::span<const u64> values, std::span<const u64> cuts) {
  std::vector<u64> natural;
  for (u64 i = 0; i < values.size(); ++i)
    if (i == 0 || values[i] < values[i - 1]) natural.push_back(i);
  std::vector<u64> lengths;
  std::ranges::set_union(natural, cuts, std::back_inserter(lengths));
  for (u64 run = 0; run < lengths.size(); ++run)
    lengths[run] = (run + 1 < lengths.size() ? lengths[run + 1] : values.size()) - lengths[run];
  return lengths;
}

std::vector<u32> run_labels(std::span<const u64> values, std::span<const u64> lengths) {
  std::vector<u32> labels(values.size());
  u64 position = 0;
  for (u64 run = 0; run < lengths.size(); ++run)
    for (const u64 end = position + lengths[run]; position < end; ++position)
      labels[values[position]] = static_cast<u32>(run);
  return labels;
}

StrictPartition::StrictPartition(std::span<const u64> values, std::span<const u64> run_lengths) {
  u64 first = 0;
  for (const u64 length : run_lengths) {
    const u64 before = starts.size();
    for (u64 i = first; i < first + length; ++i)
      if (i == first || values[i] != values[i - 1] + 1) starts.push_back(i);
    per_run.push_back(starts.size() - before);
    first += length;
  }
  starts.push_back(values.size());
}

}  // namespace psidx::detail
