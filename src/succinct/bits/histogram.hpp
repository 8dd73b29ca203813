#pragma once

#include <numeric>

#include "base/word.hpp"

namespace psidx::detail {

/// How often each value below `Size` occurs. Counting one at a time is slow where a few values come again and
/// again, since each waits on its counter. So where four values make up a whole stretch, as in DNA, it is
/// counted by comparing vectors.
template <class Value, u64 Size>
class Histogram {
 public:
  /// The values are taken modulo `Size`.
  void add(std::span<const Value> values) {
    for (u64 first = 0; first < values.size(); first += longest_stretch) {
      const auto stretch = values.subspan(first, std::min(longest_stretch, values.size() - first));
      const u64 done = has_four_ ? add_four(stretch) : 0;
      add_singly(stretch.subspan(done));
      total_ += stretch.size();
      if (total_ >= next_choice_) choose_four();
    }
  }

  void add(Value value, u64 times) {
    tables_[0][value % Size] += times;
    total_ += times;
  }

  [[nodiscard]] u64 operator[](u64 value) const {
    return tables_[0][value] + tables_[1][value] + tables_[2][value] + tables_[3][value];
  }

 private:
  using Vector __attribute__((vector_size(16))) = Value;
  using Halves __attribute__((vector_size(16))) = u64;
  static constexpr u64 lanes = sizeof(Vector) / sizeof(Value);
  /// The counts of all the lanes then add up in one byte for each half of a vector.
  static constexpr u64 longest_stretch = 31 * lanes;

  /// Returns how many it has counted: the whole vectors, or none if they hold another value.
  u64 add_four(std::span<const Value> values) {
    const u64 size = values.size() / lanes * lanes;
    std::array<u64, 4> counts;
    for (u64 k = 0; k < counts.size(); ++k) {
      const Vector wanted = Vector{} + four_[k];
      Vector matches{};
      for (u64 i = 0; i < size; i += lanes)
        matches -= std::bit_cast<Vector>(load<Vector>(&values[i]) == wanted);
      const auto halves = Halves(matches);
      counts[k] = (halves[0] * 0x0101010101010101 >> 56) + (halves[1] * 0x0101010101010101 >> 56);
    }
    if (std::reduce(counts.begin(), counts.end()) != size) return 0;
    for (u64 k = 0; k < 4; ++k) tables_[0][four_[k]] += counts[k];
    return size;
  }

  void add_singly(std::span<const Value> values) {
    const u64 size = values.size();
#pragma GCC unroll 4
    for (u64 i = 0; i < size; ++i) ++tables_[i % 4][values[i] % Size];
  }

  void choose_four() {
    std::array<Value, Size> order;
    std::iota(order.begin(), order.end(), Value{0});
    std::ranges::partial_sort(order, order.begin() + 4, std::greater(),
                              [&](Value value) { return (*this)[value]; });
    std::copy_n(order.begin(), 4, four_.begin());
    u64 theirs = 0;
    for (const Value value : four_) theirs += (*this)[value];
    has_four_ = theirs > total_ / 8 * 7;
    next_choice_ = 2 * total_;
  }

  /// Neighbours count in different tables, so that a run of one value does not wait on one counter. Their
  /// padding keeps a value's counters from lying 4 KiB apart, which a CPU takes for one address at first.
  std::array<std::array<u64, Size + 8>, 4> tables_{};
  u64 total_ = 0;
  /// The commonest values, chosen anew whenever the total has doubled, and whether they are most of it.
  std::array<Value, 4> four_{};
  bool has_four_ = false;
  u64 next_choice_ = 4096;
};

}  // namespace psidx::detail
