#include "runs/strict_runs.hpp"

#include <optional>

#include "runs/plain_runs.hpp"
#include "runs/runs_builder.hpp"

namespace psidx::detail {

StrictRuns::StrictRuns(const LabelSource& labels, Encoder encoder, Profile /*profile*/) {
  std::optional<RunBlocks::Builder> strict;
  std::optional<Runs::Builder> plain;
  {
    const LabelSample sample(labels);
    if (encoder != Encoder::runs) strict.emplace(labels.counts, sample);
    if (encoder != Encoder::strict) plain.emplace(labels.counts, sample);
  }
  const auto encode_with = [&](auto& builder) {
    strict_run_count_ = encode_chunks(
        labels, [&](u64 first, std::span<Label> chunk) { return builder.encode(first, chunk); });
    layout_ = std::move(builder).finish();
  };
  if (strict && (!plain || strict->bits_per_value() < plain->bits_per_value())) {
    encode_with(*strict);
  } else if (plain) {
    encode_with(*plain);
  }
}

StrictRuns::StrictRuns(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape) {
  const HeadSets heads(values, run_lengths, shape);
  strict_run_count_ = heads.strict_run_count();
  layout_ = heads;
  if (shape == TreeShape::balanced || values.empty() || run_lengths.size() > max_label_count) return;
  const std::vector<u32> labels = run_labels(values, run_lengths);
  StrictRuns blocked(label_source(labels, run_lengths), Encoder::strict);
  if (stored_bytes(blocked) < stored_bytes(*this)) *this = std::move(blocked);
}

void StrictRuns::narrow_along(std::span<Range> ranges, std::span<const std::string_view> strings,
                              const LabelsOfBytes& runs) const {
  const FourRuns* four = as<Runs>() == nullptr ? nullptr : as<Runs>()->as<FourRuns>();
  if (four != nullptr && four->has_few_escapes()) return four->narrow_along(ranges, strings, runs);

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
    narrow(std::span(current).first(count), std::span(next_runs).first(count));
    for (u64 i = 0, stepped = std::exchange(count, 0); i < stepped; ++i) keep(searches[i], current[i]);
  }
}

void StrictRuns::fields(Archive& archive) {
  archive.field("strict_runs", strict_run_count_);
  archive.field("encoder", layout_);
}

}  // namespace psidx::detail
