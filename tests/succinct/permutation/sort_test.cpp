/// The adaptive sorts, and the partitions that they share with the encoders.

#include "psidx/permutation/sort.hpp"

#include <cmath>
#include <deque>
#include <memory>

#include "succinct/permutation/partitions.hpp"
#include "support/catch.hpp"
#include "support/permutations.hpp"

namespace psidx::test {
namespace {

using detail::u64;

/// By the quadratic recurrence.
template <class Compare>
u64 longest_chain(const Values& values, Compare in_order) {
  Values ending_at(values.size(), 1);
  for (u64 last = 0; last < values.size(); ++last)
    for (u64 i = 0; i < last; ++i)
      if (in_order(values[i], values[last])) ending_at[last] = std::max(ending_at[last], ending_at[i] + 1);
  return values.empty() ? 0 : std::ranges::max(ending_at);
}

bool is_monotone_partition(const detail::Shuffle& shuffle, const Values& values) {
  std::vector<Values> parts(shuffle.count());
  for (u64 i = 0; i < values.size(); ++i) parts.at(shuffle.labels[i]).push_back(values[i]);
  for (u64 label = 0; label < parts.size(); ++label)
    if (shuffle.descends[label]) std::ranges::reverse(parts[label]);
  return std::ranges::all_of(
      parts, [](const Values& part) { return !part.empty() && std::ranges::is_sorted(part); });
}

TEST_CASE("there are as many upsequences as the longest decreasing subsequence has elements") {
  for (u64 size = 0; size < 200; ++size) {
    const Values values = size % 2 == 0 ? scrambled(identity(size), size)
                                        : random_shuffle_of(equal_lengths(size, 1 + size / 20), true);
    CAPTURE(values);
    const detail::Shuffle ascending = detail::upsequences(values);
    REQUIRE(ascending.count() == longest_chain(values, std::greater{}));
    REQUIRE(is_monotone_partition(ascending, values));
    const detail::Shuffle monotone = detail::monotone_sequences(values);
    REQUIRE(monotone.count() <= std::min(ascending.count(), longest_chain(values, std::less{})));
    REQUIRE(is_monotone_partition(monotone, values));
  }
}

TEST_CASE("k monotone sequences are found within a factor of 1 + ln n") {
  const u64 count = GENERATE(2, 5, 12);
  const Values values = random_shuffle_of(equal_lengths(20'000, count), true);
  CHECK(detail::monotone_sequences(values).count() <= count * (1 + std::log(values.size())));
  CHECK(detail::upsequences(values).count() > 1000);
}

TEST_CASE("the sorts are stable, for any comparator, range and movable element") {
  for (u64 size = 0; size < 300; size += 1 + size / 8) {
    const Values keys = random_indexes(size, 1 + size / 4, size);
    const auto by_key = [&](u64 a, u64 b) { return keys[a] > keys[b]; };
    Values expected = identity(size);
    std::ranges::sort(expected, {}, [&](u64 i) { return std::pair(~keys[i], i); });
    const auto check = [&](auto sort) {
      Values plain = identity(size);
      sort(plain, by_key);
      CHECK(plain == expected);
      std::deque<std::unique_ptr<u64>> boxes;
      for (u64 i = 0; i < size; ++i) boxes.push_back(std::make_unique<u64>(i));
      sort(boxes, [&](const auto& a, const auto& b) { return by_key(*a, *b); });
      CHECK(std::ranges::equal(boxes, expected, {}, [](const auto& box) { return *box; }));
    };
    check([](auto& range, auto less) { sort_by_runs(range, less); });
    check([](auto& range, auto less) { sort_by_upsequences(range, less); });
  }
}

TEST_CASE("the sorts' comparisons follow the entropy") {
  constexpr u64 size = 30'000;
  u64 comparisons = 0;
  const auto less = [&](u64 a, u64 b) {
    ++comparisons;
    return a < b;
  };
  for (const auto lengths : {equal_lengths, zipf_lengths, skewed_lengths, alternating_lengths}) {
    for (const u64 count : {2, 3, 16, 1000}) {
      Values values = random_runs(lengths(size, count));
      double entropy = detail::entropy(detail::run_lengths(values));
      sort_by_runs(values, less);
      CHECK(std::exchange(comparisons, 0) <= size * (3 + entropy));
      CHECK(std::ranges::is_sorted(values));

      values = random_shuffle_of(lengths(size, count));
      entropy = detail::entropy(detail::upsequences(values).lengths());
      sort_by_upsequences(values, less);
      CHECK(std::exchange(comparisons, 0) <= 4 * size * (1 + entropy));
      CHECK(std::ranges::is_sorted(values));
    }
  }
}

TEST_CASE("the strict-run sort takes any integers") {
  Values values = stretched(scrambled(identity(50), 1), 7);
  sort_by_strict_runs(values);
  CHECK(values == identity(350));
  using Small = std::vector<std::int8_t>;
  for (Small small :
       {Small{}, Small{126, 127, -128, -127, 5}, Small{1, 2, 3, 2, 3, 4}, Small{3, 4, 3, 3, 2, 3}}) {
    Small expected = small;
    std::ranges::sort(expected);
    sort_by_strict_runs(small);
    CHECK(small == expected);
  }
}

}  // namespace
}  // namespace psidx::test
