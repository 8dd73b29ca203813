#include "succinct/run_length/run_bitmaps_builder.hpp"

#include <numeric>

#include "succinct/run_length/flat_half.hpp"
#include "succinct/run_length/tiered_half.hpp"

namespace psidx::detail {

template <class Half>
bool RunBitmapsBuilder<Half>::suits(std::span<const u64> run_lengths) {
  constexpr u64 most_values = u64{1} << (63 - Half::offset_shift);
  return run_lengths.size() <= Half::most_labels &&
         std::reduce(run_lengths.begin(), run_lengths.end()) <= most_values;
}

template <class Half>
RunBitmapsBuilder<Half>::RunBitmapsBuilder(std::span<const u64> run_lengths, const LabelSample& sample)
    : runs_(run_lengths), groups_(runs_) {
  const auto per = [](u64 bytes, u64 values) {
    return 8 * static_cast<double>(bytes) / static_cast<double>(values + 1);
  };
  const Piece trial = encode_blocks(sample.labels, ceil_div(sample.labels.size(), Half::block_size));
  const u64 bytes = 8 * trial.directory.size() + trial.blocks.size() + 4 * trial.group_counts.size();
  bits_per_value_ = per(bytes, sample.labels.size()) + per(Half::margin, runs_.size());
}

template <class Half>
RunBitmapsBuilder<Half>::Piece RunBitmapsBuilder<Half>::encode_blocks(std::span<const Label> labels,
                                                                      u64 block_count) const {
  Piece piece;
  std::vector<Label> padded;
  for (u64 first = 0; first < block_count * Half::block_size; first += Half::block_size) {
    if ((first & low_mask(RunBitmapsIn<Half>::group_bits)) == 0)
      piece.group_counts.resize(piece.group_counts.size() + runs_.count());
    piece.directory.push_back(Half::encode(whole_block(labels, first, Half::block_size, padded),
                                           std::span(piece.group_counts).last(runs_.count()), piece.blocks));
  }
  return piece;
}

template <class Half>
std::function<void()> RunBitmapsBuilder<Half>::encode(u64 /*first*/, std::span<const Label> labels) {
  const u64 block_count = std::min<u64>(labels.size(), label_chunk_size - 1) / Half::block_size + 1;
  return [this, piece = encode_blocks(labels, block_count)] {
    for (const u64 header : piece.directory)
      directory_.push_back(header + (blocks_.size() << Half::offset_shift));
    blocks_.append(piece.blocks);
    groups_.append(piece.group_counts);
  };
}

template <class Half>
RunBitmapsIn<Half> RunBitmapsBuilder<Half>::finish() && {
  blocks_.grow(blocks_.size() + Half::margin);
  RunBitmapsIn<Half> layout;
  layout.runs_ = runs_;
  layout.groups_ = std::move(groups_).finish(runs_, bits_for(Half::size), RunBitmapsIn<Half>::group_bits);
  layout.directory_ = Array<u64>(std::move(directory_));
  layout.blocks_ = Array<u8>(std::move(blocks_));
  return layout;
}

template class RunBitmapsBuilder<FlatHalf>;
template class RunBitmapsBuilder<TieredHalf>;

}  // namespace psidx::detail
