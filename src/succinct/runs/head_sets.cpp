#include "succinct/runs/head_sets.hpp"

#include <numeric>

#include "base/pipeline.hpp"
#include "succinct/layout/plain_runs.hpp"

namespace psidx::detail {
namespace {

/// Takes each item to the strict run of `from` that holds it, through `map`, and to the same offset in `to`.
template <class Map>
void cross_heads(const SparseSet& from, const SparseSet& to, std::span<u64> items, std::span<u32> runs,
                 Map map) {
  std::array<u64, 256> offsets;
  const u64 last = std::max<u64>(to.universe(), 2) - 2;
  for (u64 first = 0; first < items.size(); first += offsets.size()) {
    const auto wave = items.subspan(first, std::min(offsets.size(), items.size() - first));
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      pipeline(
          wave.size(), [&](u64 i) PSIDX_INLINE { from.prefetch_rank(wave[i]); },
          [&](u64 i) PSIDX_INLINE {
            const SparseSet::Element head = from.predecessor<Isa>(wave[i]);
            offsets[i] = wave[i] - head.value;
            wave[i] = head.index;
          });
    });
    map(wave, runs.subspan(first, wave.size()));
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      pipeline(
          wave.size(), [&](u64 i) PSIDX_INLINE { to.prefetch_select(wave[i]); },
          [&](u64 i) PSIDX_INLINE { wave[i] = std::min(to.select<Isa>(wave[i]) + offsets[i], last); });
    });
  }
}

}  // namespace

HeadSets::HeadSets(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape) {
  const StrictPartition strict(values, run_lengths);
  starts_ = SparseSet(values.size() + 1, strict.starts);

  constexpr u32 no_head = ~u32{0};
  std::vector<u32> labels(values.size(), no_head);
  const u64* start = strict.starts.data();
  for (u64 run = 0; run < run_lengths.size(); ++run)
    for (u64 i = 0; i < strict.per_run[run]; ++i) labels[values[*start++]] = static_cast<u32>(run);
  SparseSet::Builder landings(values.size() + 1, strict.starts.size());
  for (u64 value = 0; value < values.size(); ++value)
    if (labels[value] != no_head) landings.push_back(value);
  landings.push_back(values.size());
  landings_ = std::move(landings).finish();

  std::erase(labels, no_head);
  collapsed_ = Runs(std::move(labels), run_lengths.size(), shape);
}

Range HeadSets::clamp(Range range) const {
  const u64 end = std::min(range.end, size());
  return {std::min(range.begin, end), end};
}

Range HeadSets::run(u32 index) const {
  const Range heads = collapsed_.run(index);
  return clamp({starts_[heads.begin], starts_[heads.end]});
}

void HeadSets::apply(std::span<u64> positions, std::span<u32> runs) const {
  cross_heads(starts_, landings_, positions, runs,
              [&](auto heads, auto found) { collapsed_.apply(heads, found); });
}

void HeadSets::invert(std::span<u64> values, std::span<u32> runs) const {
  cross_heads(landings_, starts_, values, runs,
              [&](auto heads, auto found) { collapsed_.invert(heads, found); });
}

void HeadSets::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  const auto first_position = [&](u64 value, u32 run) {
    const SparseSet::Element head = landings_.predecessor(value);
    Range heads{head.index, head.index + 1};
    collapsed_.narrow({&heads, 1}, {&run, 1});
    return starts_[heads.begin] + (heads.empty() ? 0 : value - head.value);
  };
  for (u64 i = 0; i < ranges.size(); ++i) {
    const Range values = clamp(ranges[i]);
    ranges[i] = clamp({first_position(values.begin, runs[i]), first_position(values.end, runs[i])});
  }
}

void HeadSets::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  std::vector<Range> heads;
  for (const Range range : ranges) {
    const Range values = clamp(range);
    heads.push_back(values.empty()
                        ? Range{}
                        : Range{landings_.predecessor(values.begin).index, landings_.rank(values.end)});
  }
  const u64 first = out.size();
  collapsed_.branch(heads, out);
  for (Branch& found : std::span(out).subspan(first)) {
    found.range = ranges[found.source];
    narrow({&found.range, 1}, {&found.label, 1});
  }
}

void HeadSets::read_labels(u64 first, std::span<Label> out) const {
  std::vector<u64> values(out.size());
  std::iota(values.begin(), values.end(), first);
  std::vector<u32> runs(out.size());
  invert(values, runs);
  std::ranges::copy(runs, out.begin());
}

void HeadSets::fields(Archive& archive) {
  archive.field("starts", starts_);
  archive.field("landings", landings_);
  archive.field("collapsed", collapsed_);
  archive.require(size() <= max_size && landings_.universe() == starts_.universe() &&
                      starts_.size() == strict_run_count() + 1 && landings_.size() == starts_.size() &&
                      (size() == 0 || strict_run_count() > 0),
                  "has parts of different sizes");
}

}  // namespace psidx::detail
