#include "succinct/runs/strict_runs.hpp"

#include "succinct/layout/plain_runs.hpp"
#include "succinct/run_length/run_bitmaps_builder.hpp"
#include "succinct/runs/layout_chooser.hpp"

namespace psidx::detail {
namespace {

void consider_strict_layouts(LayoutChooser<StrictRuns>& chooser, std::span<const u64> counts,
                             StrictRuns::Encoder encoder, Profile profile) {
  const bool fits_bitmaps = RunBitmaps::Builder::suits(counts);
  const bool may_be_dense = fits_bitmaps && profile != Profile::fast;
  if (encoder == StrictRuns::Encoder::smallest && FourRuns::Builder::suits(counts)) {
    // A step in bitmaps takes as long as several in four runs.
    chooser.consider<RunBlocks>();
    if (may_be_dense) chooser.consider<DenseRunBitmaps>(1.5);
    return;
  }
  // In text, a step takes about 1.3 times as long in run blocks as in run bitmaps, and 1.6 in dense ones. A
  // fifth of Ψ is about half a bit a symbol.
  const bool weighs_speed = fits_bitmaps && profile != Profile::small;
  if (fits_bitmaps) chooser.consider<RunBitmaps>();
  chooser.consider<RunBlocks>(weighs_speed ? 1.12 : 1);
  if (may_be_dense) chooser.consider<DenseRunBitmaps>(weighs_speed ? 1.25 : 1);
}

}  // namespace

StrictRuns::StrictRuns(const LabelSource& labels, Encoder encoder, Profile profile) {
  LayoutChooser<StrictRuns> chooser(labels);
  if (encoder != Encoder::strict && profile == Profile::small) chooser.consider_runs_encoder<DenseFourRuns>();
  if (encoder != Encoder::strict && profile != Profile::small) chooser.consider_runs_encoder<FourRuns>();
  if (encoder != Encoder::runs) consider_strict_layouts(chooser, labels.counts, encoder, profile);
  const u64 strict_run_count = chooser.encode();
  *this = chooser.finish();
  strict_run_count_ = strict_run_count;
}

StrictRuns::StrictRuns(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape) {
  const HeadSets heads(values, run_lengths, shape);
  strict_run_count_ = heads.strict_run_count();
  layout_ = heads;
  if (shape == TreeShape::balanced || values.empty() || run_lengths.size() > max_label_count) return;
  const std::vector<u32> labels = run_labels(values, run_lengths);
  StrictRuns blocked(label_source(labels, run_lengths), Encoder::strict, Profile::small);
  if (stored_bytes(blocked) < stored_bytes(*this)) *this = std::move(blocked);
}

void StrictRuns::backward_search(std::span<Range> ranges, std::span<const std::string_view> strings,
                                 const LabelsOfBytes& runs) const {
  const auto search_in_lines = [&](const auto& layout) {
    if (layout.has_few_escapes()) search_four_runs(layout, ranges, strings, runs);
    return layout.has_few_escapes();
  };
  if (as<Runs>() != nullptr && as<Runs>()->if_four_runs(search_in_lines)) return;

  // A few hundred searches go side by side, with one call of `narrow` for a step of them all.
  struct Search {
    std::string_view unread;
    Range* result;
  };
  constexpr u64 capacity = 256;
  std::array<Search, capacity> searches;
  std::array<Range, capacity> current;
  std::array<u32, capacity> next_runs;
  u64 count = 0;
  const auto keep = [&](Search search, Range range) {
    const bool is_over = search.unread.empty() || range.empty();
    const u32 run = is_over ? no_label : runs[static_cast<u8>(search.unread.back())];
    if (run == no_label) {
      *search.result = is_over ? range : Range{};
      return;
    }
    search.unread.remove_suffix(1);
    searches[count] = search;
    current[count] = range;
    next_runs[count++] = run;
  };
  for (u64 next = 0; next < ranges.size() || count > 0;) {
    for (; next < ranges.size() && count < capacity; ++next)
      keep({strings[next], &ranges[next]}, ranges[next]);
    if (const auto* bitmaps = as<RunBitmaps>()) {
      bitmaps->narrow(std::span(current).first(count), next_runs, false);
    } else if (const auto* dense = as<DenseRunBitmaps>()) {
      dense->narrow(std::span(current).first(count), next_runs, false);
    } else {
      narrow(std::span(current).first(count), std::span(next_runs).first(count));
    }
    for (u64 i = 0, stepped = std::exchange(count, 0); i < stepped; ++i) keep(searches[i], current[i]);
  }
}

void StrictRuns::fields(Archive& archive) {
  archive.field("strict_runs", strict_run_count_);
  archive.field("encoder", layout_);
}

}  // namespace psidx::detail
