#pragma once

/// Simulated permutations of known disorder, for the tests and the benchmark.

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

namespace psidx::test {

using Values = std::vector<std::uint64_t>;

inline Values identity(std::uint64_t size) {
  Values values(size);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

inline Values inverse(const Values& values) {
  Values positions(values.size());
  for (std::uint64_t i = 0; i < values.size(); ++i) positions[values[i]] = i;
  return positions;
}

template <class T>
std::vector<T> scrambled(std::vector<T> values, std::uint64_t seed) {
  std::shuffle(values.begin(), values.end(), std::mt19937_64(seed));
  return values;
}

/// `count` lengths, none zero, that add up to `size`. The i-th is in proportion to `weight(i)`.
template <class Weight>
Values lengths_by(std::uint64_t size, std::uint64_t count, Weight weight) {
  double total = 0;
  for (std::uint64_t i = 0; i < count; ++i) total += weight(i);
  Values lengths;
  for (std::uint64_t i = 0; i < count; ++i)
    lengths.push_back(1 + static_cast<std::uint64_t>(weight(i) / total * static_cast<double>(size - count)));
  *std::ranges::max_element(lengths) +=
      size - std::accumulate(lengths.begin(), lengths.end(), std::uint64_t{0});
  return lengths;
}

inline Values equal_lengths(std::uint64_t size, std::uint64_t count) {
  return lengths_by(size, count, [](std::uint64_t) { return 1.0; });
}

/// In random order, which is harder on an alphabetic tree than longest first.
inline Values zipf_lengths(std::uint64_t size, std::uint64_t count) {
  return scrambled(lengths_by(size, count, [](std::uint64_t i) { return 1 / static_cast<double>(i + 1); }),
                   count);
}

/// One run in the middle has all but a value of each other: the entropy is near 0, and the depth 2.
inline Values skewed_lengths(std::uint64_t size, std::uint64_t count) {
  return lengths_by(size, count, [&](std::uint64_t i) { return i == count / 2 ? 1.0 : 0.0; });
}

/// Long and tiny runs by turns, which costs an alphabetic tree a bit a value.
inline Values alternating_lengths(std::uint64_t size, std::uint64_t count) {
  return lengths_by(size, count, [](std::uint64_t i) { return static_cast<double>(i % 2); });
}

/// Ascending runs of these lengths, each value in a random one.
inline Values random_runs(const Values& lengths, std::uint64_t seed = 1) {
  std::vector<std::uint32_t> labels;
  Values next;
  for (const std::uint64_t length : lengths) {
    next.push_back(labels.size());
    labels.insert(labels.end(), length, static_cast<std::uint32_t>(next.size() - 1));
  }
  labels = scrambled(std::move(labels), seed);
  Values values(labels.size());
  for (std::uint64_t value = 0; value < labels.size(); ++value) values[next[labels[value]]++] = value;
  return values;
}

/// Sequences of these lengths, interleaved at random. If `monotone`, every second one descends.
inline Values random_shuffle_of(const Values& lengths, bool monotone = false) {
  Values joined = random_runs(lengths, 2);
  std::uint64_t* first = joined.data();
  for (std::uint64_t i = 0; i < lengths.size(); first += lengths[i++])
    if (monotone && i % 2 == 1) std::reverse(first, first + lengths[i]);
  const Values positions = random_runs(lengths, 3);
  Values values(joined.size());
  for (std::uint64_t i = 0; i < joined.size(); ++i) values[positions[i]] = joined[i];
  return values;
}

/// Each value becomes a strict run of `length`.
inline Values stretched(const Values& heads, std::uint64_t length) {
  Values values;
  for (const std::uint64_t head : heads)
    for (std::uint64_t i = 0; i < length; ++i) values.push_back(head * length + i);
  return values;
}

inline Values random_indexes(std::uint64_t count, std::uint64_t size, std::uint64_t seed = 4) {
  std::mt19937_64 random(seed);
  Values values(count);
  for (std::uint64_t& value : values) value = random() % size;
  return values;
}

}  // namespace psidx::test
