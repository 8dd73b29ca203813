/// The paper's three adaptive sorts. H is the entropy of the lengths of the pieces that each one finds.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <ranges>

#include "psidx/permutation/tree_shape.hpp"
#include "psidx/permutation/upsequences.hpp"

namespace psidx {
namespace detail {

/// Merges sorted pieces that lie end to end, in Hu-Tucker's order. Of equal elements the earlier comes first.
template <std::random_access_iterator Iterator, class Compare>
class RunMerger {
 public:
  RunMerger(std::span<const std::uint64_t> lengths, Compare& less)
      : lengths_(lengths), left_runs_(plan_merges(lengths, TreeShape::hu_tucker)), less_(&less) {}

  void sort(Iterator first) {
    if (!lengths_.empty()) sort(first, lengths_.size());
  }

 private:
  using Value = std::iter_value_t<Iterator>;
  using Distance = std::iter_difference_t<Iterator>;

  /// Sorts the next `runs` pieces, and returns their end.
  Iterator sort(Iterator first, std::size_t runs) {
    if (runs == 1) return first + static_cast<Distance>(lengths_[next_run_++]);
    const std::size_t left_runs = left_runs_[next_node_++];
    const Iterator middle = sort(first, left_runs);
    const Iterator last = sort(middle, runs - left_runs);
    merge(first, middle, last);
    return last;
  }

  void merge(Iterator out, Iterator right, Iterator last) {
    buffer_.clear();
    buffer_.insert(buffer_.end(), std::make_move_iterator(out), std::make_move_iterator(right));
    auto left = buffer_.begin();
    for (const auto left_end = buffer_.end(); left != left_end && right != last; ++out) {
      if constexpr (std::is_scalar_v<Value>) {
        // Which side wins cannot be predicted, so choose without a branch.
        const Value from_left = *left;
        const Value from_right = *right;
        const auto right_wins = static_cast<bool>(std::invoke(*less_, from_right, from_left));
        *out = right_wins ? from_right : from_left;
        left += static_cast<int>(!right_wins);
        right += static_cast<int>(right_wins);
      } else if (std::invoke(*less_, *right, *left)) {
        *out = std::ranges::iter_move(right++);
      } else {
        *out = std::move(*left++);
      }
    }
    std::ranges::move(left, buffer_.end(), out);
  }

  std::span<const std::uint64_t> lengths_;
  std::vector<std::uint32_t> left_runs_;
  Compare* less_;
  std::size_t next_run_ = 0;
  std::size_t next_node_ = 0;
  std::vector<Value> buffer_;
};

}  // namespace detail

/// A stable sort for input made of a few ascending runs: at most n (3 + H) comparisons.
template <std::ranges::random_access_range Range, class Compare = std::ranges::less>
  requires std::sortable<std::ranges::iterator_t<Range>, Compare>
void sort_by_runs(Range&& range, Compare less = {}) {
  std::vector<std::uint64_t> lengths;
  for (auto first = std::ranges::begin(range); first != std::ranges::end(range);) {
    const auto last = std::ranges::is_sorted_until(first, std::ranges::end(range), std::ref(less));
    lengths.push_back(static_cast<std::uint64_t>(last - first));
    first = last;
  }
  detail::RunMerger<std::ranges::iterator_t<Range>, Compare>(lengths, less).sort(std::ranges::begin(range));
}

/// A stable sort for input made of a few ascending sequences, interleaved: O(n (1 + H)) comparisons.
template <std::ranges::random_access_range Range, class Compare = std::ranges::less>
  requires std::sortable<std::ranges::iterator_t<Range>, Compare>
void sort_by_upsequences(Range&& range, Compare less = {}) {
  const auto first = std::ranges::begin(range);
  const auto at = [&](std::size_t position) {
    return first + static_cast<std::ranges::range_difference_t<Range>>(position);
  };
  const auto size = static_cast<std::size_t>(std::ranges::distance(range));
  detail::Upsequences piles;
  std::vector<std::uint32_t> labels(size);
  for (std::size_t i = 0; i < size; ++i)
    labels[i] = piles.deal(i, [&](std::size_t top) { return !std::invoke(less, *at(i), *at(top)); });

  // An element never goes on an earlier pile than an equal one before it, so the piles merge stably.
  std::vector<std::uint64_t> lengths(piles.count());
  for (const std::uint32_t label : labels) ++lengths[label];
  std::vector<std::uint64_t> places(lengths.size());
  std::exclusive_scan(lengths.begin(), lengths.end(), places.begin(), std::uint64_t{0});
  {
    std::vector<std::ranges::range_value_t<Range>> dealt(std::make_move_iterator(first),
                                                         std::make_move_iterator(at(size)));
    for (std::size_t i = 0; i < size; ++i) *at(places[labels[i]]++) = std::move(dealt[i]);
  }
  detail::RunMerger<std::ranges::iterator_t<Range>, Compare>(lengths, less).sort(first);
}

/// A sort for distinct integers that come in stretches x, x + 1, x + 2, …: it sorts only the τ stretches, in
/// O(n + τ H) time. If values repeat, it falls back on `sort_by_runs`.
template <std::ranges::random_access_range Range>
  requires std::integral<std::ranges::range_value_t<Range>> && std::sortable<std::ranges::iterator_t<Range>>
void sort_by_strict_runs(Range&& range) {
  using Value = std::ranges::range_value_t<Range>;
  struct Stretch {
    Value first;
    Value last;
  };
  std::vector<Stretch> stretches;
  for (const Value value : range) {
    if (!stretches.empty() && stretches.back().last < value && stretches.back().last + 1 == value) {
      stretches.back().last = value;
    } else {
      stretches.push_back({value, value});
    }
  }
  sort_by_runs(stretches, [](const Stretch& a, const Stretch& b) { return a.first < b.first; });
  const auto overlap = [](const Stretch& a, const Stretch& b) { return a.last > b.first; };
  if (std::ranges::adjacent_find(stretches, overlap) != stretches.end()) {
    sort_by_runs(range);
    return;
  }
  auto out = std::ranges::begin(range);
  for (const Stretch& stretch : stretches) {
    for (Value value = stretch.first; value != stretch.last; value = static_cast<Value>(value + 1))
      *out++ = value;
    *out++ = stretch.last;
  }
}

}  // namespace psidx
