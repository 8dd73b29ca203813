#include "words/record_sets.hpp"

namespace psidx::detail {
namespace {

/// The occurrences of a rarer word are visited in a few microseconds.
constexpr u64 least_frequency_for_set = 32;

/// The commonest runs, in their own order.
std::vector<u64> commonest_runs(std::span<const u64> frequencies, u64 most) {
  std::vector<u64> runs;
  for (u64 run = 1; run < frequencies.size(); ++run) {
    if (frequencies[run] >= least_frequency_for_set) runs.push_back(run);
  }
  std::ranges::stable_sort(runs, std::greater{}, [&](u64 run) { return frequencies[run]; });
  runs.resize(std::min(runs.size(), most));
  std::ranges::sort(runs);
  return runs;
}

}  // namespace

RecordSets::RecordSets(std::span<const u32> words, u32 run_count, u64 budget) {
  std::vector<u64> frequencies(run_count);
  std::vector<u64> ends;
  for (u64 position = 0; position < words.size(); ++position) {
    ++frequencies[words[position]];
    if (words[position] == 0) ends.push_back(position);
  }
  ends_ = SparseSet(words.size(), ends);
  const u64 set_size = words_per_set();
  // In one record, a word occurs or it does not. A run's number takes up to two bytes.
  const std::vector<u64> runs =
      commonest_runs(frequencies, ends.size() < 2 ? 0 : budget / (8 * set_size + 2));
  runs_ = SparseSet(run_count, runs);

  constexpr u64 no_set = ~u64{0};
  std::vector<u64> set_starts(run_count, no_set);
  for (u64 i = 0; i < runs.size(); ++i) set_starts[runs[i]] = i * set_size;
  Buffer<u64> bits(runs.size() * set_size);
  u64 record = 0;
  for (const u32 run : words) {
    if (set_starts[run] != no_set) bits[set_starts[run] + record / 64] |= u64{1} << record % 64;
    record += run == 0 ? 1 : 0;
  }
  bits_ = Array<u64>(std::move(bits));
}

std::span<const u64> RecordSets::records_with(u32 run) const {
  const u64 place = runs_.rank(run);
  if (place >= runs_.size() || runs_[place] != run) return {};
  return bits_.span().subspan(place * words_per_set(), words_per_set());
}

void RecordSets::fields(Archive& archive) {
  archive.field("ends", ends_);
  archive.field("runs", runs_);
  archive.field("bits", bits_);
  archive.require(
      runs_.size() <= bits_.size() && bits_.size() / std::max<u64>(words_per_set(), 1) == runs_.size(),
      "has not one set for each of its words");
}

}  // namespace psidx::detail
