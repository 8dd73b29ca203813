#include "succinct/permutation/shuffled.hpp"

#include <numeric>

namespace psidx::detail {

Shuffled::Shuffled(std::span<const u64> values, Shuffle shuffle, TreeShape shape) {
  // The subsequences may come in any order. Longest first, Hu-Tucker's tree is as good as Huffman's.
  std::vector<u64> lengths = shuffle.lengths();
  std::vector<u32> by_length(lengths.size());
  std::iota(by_length.begin(), by_length.end(), 0U);
  std::ranges::sort(by_length, std::greater{}, [&](u32 label) { return std::pair(lengths[label], ~label); });
  std::vector<u32> renamed(lengths.size());
  for (u32 place = 0; place < by_length.size(); ++place) renamed[by_length[place]] = place;
  for (u32& label : shuffle.labels) label = renamed[label];
  lengths = shuffle.lengths();

  std::vector<u64> places(lengths.size());
  std::exclusive_scan(lengths.begin(), lengths.end(), places.begin(), u64{0});
  std::vector<u64> joined(values.size());
  for (u64 i = 0; i < values.size(); ++i) joined[places[shuffle.labels[i]]++] = values[i];
  descending_ = Reversals(joined, lengths);

  constexpr double spare_bits = 1;
  positions_ = Runs(std::move(shuffle.labels), lengths.size(), shape, spare_bits);
  values_ = Runs(run_labels(joined, lengths), lengths.size(), shape, spare_bits);
}

void Shuffled::apply(std::span<u64> positions, std::span<u32> sequences) const {
  positions_.invert(positions, sequences);
  descending_.mirror(positions);
  values_.apply(positions, sequences);
}

void Shuffled::invert(std::span<u64> values, std::span<u32> sequences) const {
  values_.invert(values, sequences);
  descending_.mirror(values);
  positions_.apply(values, sequences);
}

void Shuffled::fields(Archive& archive) {
  archive.field("positions", positions_);
  archive.field("descending", descending_);
  archive.field("values", values_);
  archive.require(positions_.size() == values_.size(), "has parts of different sizes");
}

}  // namespace psidx::detail
