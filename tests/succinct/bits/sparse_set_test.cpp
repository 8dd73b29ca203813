#include "succinct/bits/sparse_set.hpp"
#include "support/catch.hpp"

#include <random>

namespace psidx::detail {
namespace {

/// How many answers of the set differ from those of the sorted array.
u64 sparse_set_faults(u64 universe, const std::vector<u64>& values) {
  const SparseSet set(universe, values);
  u64 faults = set.size() == values.size() ? 0 : 1;
  std::vector<u64> probes{0, universe / 3, universe / 2, universe, universe + 1};
  for (u64 index = 0; index < values.size(); ++index) {
    if (set[index] != values[index]) ++faults;
    probes.insert(probes.end(), {values[index], values[index] + 1, index * universe / values.size()});
  }
  for (const u64 probe : probes) {
    if (set.rank(probe) != static_cast<u64>(std::ranges::lower_bound(values, probe) - values.begin()))
      ++faults;
    const auto through = static_cast<u64>(std::ranges::upper_bound(values, probe) - values.begin());
    if (through == 0) continue;
    const SparseSet::Element found = set.predecessor(probe);
    if (found.index != through - 1 || found.value != values[through - 1]) ++faults;
  }
  return faults;
}

TEST_CASE("a sparse set answers as a sorted array does") {
  const u64 universe = GENERATE(as<u64>{}, 1, 2, 64, 1000, 100'000, u64{1} << 39);
  const u64 count = GENERATE(as<u64>{}, 0, 1, 2, 63, 127, 128, 129, 256, 5000);
  // Tight clusters leave long stretches of ones and of zeros in the unary code.
  const u64 clusters = GENERATE(as<u64>{}, 1, 3, 10'000);
  std::mt19937_64 random(universe + count + clusters);
  std::vector<u64> centres(clusters);
  for (u64& centre : centres) centre = random() % universe;
  std::vector<u64> values(count);
  for (u64& value : values) value = (centres[random() % clusters] + random() % 50) % universe;
  std::ranges::sort(values);
  CAPTURE(universe, count, clusters);
  CHECK(sparse_set_faults(universe, values) == 0);
}

TEST_CASE("a sparse set of nothing has nothing below any value") {
  CHECK(SparseSet().rank(5) == 0);
  CHECK(sparse_set_faults(0, {}) == 0);
}

}  // namespace
}  // namespace psidx::detail
