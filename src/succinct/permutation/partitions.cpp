#include "succinct/permutation/partitions.hpp"

#include <numeric>
#include <string>

#include "psidx/error.hpp"
#include "psidx/permutation/upsequences.hpp"

namespace psidx::detail {
namespace {

[[noreturn]] void refuse_value(std::span<const u64> values, u64 position, const std::string& fault) {
  std::string message =
      "value " + std::to_string(values[position]) + " at position " + std::to_string(position) + fault;
  const auto [least, most] = std::ranges::minmax(values);
  if (least >= 1 && most == values.size()) message += "; the values look 1-based, so subtract 1 from each";
  throw InputError(message);
}

void check_in_range(std::span<const u64> values, u64 position) {
  if (values[position] < values.size()) return;
  refuse_value(values, position,
               " is out of range: it must be below the number of values, " + std::to_string(values.size()));
}

/// The fewest subsequences that all go one way.
Shuffle deal_greedily(std::span<const u64> values, bool descending) {
  Upsequences piles;
  std::vector<u32> labels(values.size());
  for (u64 i = 0; i < values.size(); ++i)
    labels[i] = piles.deal(i, [&](u64 top) { return (values[top] < values[i]) != descending; });
  return {std::move(labels), std::vector<bool>(piles.count(), descending)};
}

/// The positions of a longest subsequence that goes one way, last first.
std::vector<u64> longest_subsequence(std::span<const u64> values, bool descending) {
  std::vector<u64> least_ends;
  std::vector<u64> length_at(values.size());
  for (u64 i = 0; i < values.size(); ++i) {
    const u64 key = descending ? ~values[i] : values[i];
    if (least_ends.empty() || least_ends.back() < key) least_ends.push_back(key);
    u64 place = 0;
    for (u64 left = least_ends.size(); left > 1; left -= left / 2)
      place += least_ends[place + left / 2 - 1] < key ? left / 2 : 0;
    least_ends[place] = key;
    length_at[i] = place + 1;
  }
  std::vector<u64> positions;
  for (u64 i = values.size(); i-- > 0;)
    if (length_at[i] + positions.size() == least_ends.size()) positions.push_back(i);
  return positions;
}

}  // namespace

void check_function(std::span<const u64> values) {
  for (u64 i = 0; i < values.size(); ++i) check_in_range(values, i);
}

void check_permutation(std::span<const u64> values) {
  std::vector<bool> seen(values.size());
  for (u64 i = 0; i < values.size(); ++i) {
    check_in_range(values, i);
    if (seen[values[i]]) {
      const auto first = std::ranges::find(values, values[i]) - values.begin();
      refuse_value(values, i,
                   " repeats that at position " + std::to_string(first) + ", so this is no permutation");
    }
    seen[values[i]] = true;
  }
}

std::vector<u64> monotone_run_lengths(std::span<const u64> values, bool keep_strict_runs) {
  std::vector<u64> lengths;
  for (u64 first = 0; first < values.size(); first += lengths.back()) {
    u64 end = std::min(first + 2, values.size());
    const bool descends = values[end - 1] < values[first];
    while (end < values.size() && (values[end] < values[end - 1]) == descends) ++end;
    if (keep_strict_runs && end < values.size() &&
        values[end] == (descends ? values[end - 1] + 1 : values[end - 1] - 1))
      --end;
    lengths.push_back(end - first);
  }
  return lengths;
}

Shuffle upsequences(std::span<const u64> values) { return deal_greedily(values, false); }

/// Takes out a longest monotone subsequence for as long as that is a 32nd of what remains, which is the
/// greedy rule of set cover, and deals the rest one way. By Dilworth's theorem the longest that goes one way
/// tells how many piles the other way takes.
Shuffle monotone_sequences(std::span<const u64> values) {
  Shuffle shuffle{std::vector<u32>(values.size()), {}};
  std::vector<u64> rest(values.begin(), values.end());
  std::vector<u64> origins(values.size());
  std::iota(origins.begin(), origins.end(), 0);
  // The best place so far to stop taking out, and the way to deal from there.
  struct {
    u64 count = ~u64{0};
    u32 taken = 0;
    bool descending = false;
  } best;
  while (shuffle.count() < best.count) {
    const std::array longest{longest_subsequence(rest, false), longest_subsequence(rest, true)};
    const bool descends = longest[1].size() > longest[0].size();
    const std::vector<u64>& taken = longest[descends ? 1 : 0];
    const auto label = static_cast<u32>(shuffle.count());
    const u64 count = label + longest[descends ? 0 : 1].size();
    if (count < best.count) best = {count, label, descends};
    for (const u64 origin : origins) shuffle.labels[origin] = label;
    if (rest.empty() || taken.size() * 32 < rest.size()) break;

    shuffle.descends.push_back(descends);
    for (const u64 position : taken) rest[position] = origins[position] = values.size();
    std::erase(rest, values.size());
    std::erase(origins, values.size());
  }

  rest.clear();
  for (u64 i = 0; i < values.size(); ++i)
    if (shuffle.labels[i] >= best.taken) rest.push_back(values[i]);
  const Shuffle dealt = deal_greedily(rest, best.descending);
  auto pile = dealt.labels.begin();
  for (u32& label : shuffle.labels)
    if (label >= best.taken) label = best.taken + *pile++;
  shuffle.descends.resize(best.taken);
  shuffle.descends.resize(best.count, best.descending);
  return shuffle;
}

CycleList::CycleList(std::span<const u64> values) {
  // Strip the elements that nothing leads to, and so on along their paths. The cycles remain.
  std::vector<u64> arrivals(values.size());
  for (const u64 value : values) ++arrivals[value];
  std::vector<bool> done(values.size());
  for (u64 start = 0; start < values.size(); ++start) {
    for (u64 at = start; !done[at] && arrivals[at] == 0; at = values[at]) {
      done[at] = true;
      --arrivals[values[at]];
    }
  }
  for (u64 start = 0; start < values.size(); ++start) {
    if (!done[start]) starts.push_back(elements.size());
    for (u64 at = start; !done[at]; at = values[at]) {
      done[at] = true;
      elements.push_back(at);
    }
  }
  starts.push_back(elements.size());
}

}  // namespace psidx::detail
