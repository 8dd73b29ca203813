#include "succinct/wavelet/four_runs_builder.hpp"

#include <numeric>

namespace psidx::detail {

template <class Codes>
bool FourRunsBuilder<Codes>::suits(std::span<const u64> run_lengths) {
  if (run_lengths.size() <= 5) return run_lengths.size() >= 4;
  std::vector<u64> lengths(run_lengths.begin(), run_lengths.end());
  std::ranges::sort(lengths, std::greater());
  return 16 * std::reduce(lengths.begin() + 5, lengths.end()) <= std::reduce(lengths.begin(), lengths.end());
}

template <class Codes>
FourRunsBuilder<Codes>::FourRunsBuilder(std::span<const u64> run_lengths, const LabelSample& sample)
    : layout_(choose_main_runs(run_lengths)),
      codes_(layout_.runs_.size()),
      escapes_(start_escapes(run_lengths, sample)) {}

template <class Codes>
FourRunsIn<Codes> FourRunsBuilder<Codes>::choose_main_runs(std::span<const u64> run_lengths) {
  std::vector<u16> by_length(run_lengths.size());
  std::iota(by_length.begin(), by_length.end(), 0);
  std::ranges::stable_sort(by_length, {}, [&](u16 run) { return run_lengths[run]; });

  FourRunsIn<Codes> layout;
  layout.runs_ = RunStarts(run_lengths);
  layout.main_runs_ = Array<u16>(std::span<const u16>(by_length).last(4));
  layout.index_codes();
  return layout;
}

template <class Codes>
RunBlocks::Builder FourRunsBuilder<Codes>::start_escapes(std::span<const u64> run_lengths,
                                                         LabelSample sample) const {
  std::vector<u64> lengths(run_lengths.begin(), run_lengths.end());
  const auto& main = layout_.run_of_code_;
  for (u32 code = 1; code < 4; ++code) lengths[main[0]] += std::exchange(lengths[main[code]], 0);
  fuse_main_runs(sample.labels);
  return {lengths, sample};
}

template <class Codes>
void FourRunsBuilder<Codes>::fuse_main_runs(std::span<Label> labels) const {
  const auto [first, second, third, fourth] = layout_.run_of_code_;
  std::array<Label, max_label_count> fused;
  std::iota(fused.begin(), fused.end(), 0);
  fused[second] = fused[third] = fused[fourth] = first;
  for (Label& label : labels) label = fused[label];
}

template <class Codes>
std::function<void()> FourRunsBuilder<Codes>::encode(u64 first, std::span<Label> labels) {
  std::vector<u8> codes(labels.size());
  std::ranges::transform(labels, codes.begin(), [&](Label label) { return layout_.code_of_run_[label]; });
  fuse_main_runs(labels);
  return [this, first, codes = std::move(codes), append_escapes = escapes_.encode(first, labels)] {
    codes_.write(first, codes);
    append_escapes();
  };
}

template <class Codes>
FourRunsIn<Codes> FourRunsBuilder<Codes>::finish() && {
  layout_.codes_ = std::move(codes_).finish();
  layout_.escapes_ = std::move(escapes_).finish();
  return std::move(layout_);
}

template class FourRunsBuilder<QuadVector>;
template class FourRunsBuilder<DenseQuadVector>;

}  // namespace psidx::detail
