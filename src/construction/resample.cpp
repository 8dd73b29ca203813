#include "construction/resample.hpp"

#include "base/pipeline.hpp"
#include "construction/merge_parts.hpp"
#include "construction/row_set.hpp"
#include "construction/walk.hpp"

namespace psidx::detail {
namespace {

/// The row of each multiple of `spacing` in the part, in text order.
Buffer<Row> find_sampled_rows(const Part& part, std::span<const Leg> legs, u64 spacing,
                              const WholeText& whole, ProgressMeter& progress) {
  const u64 first_sample = ceil_div(part.text.begin, spacing);
  Buffer<Row> sampled(ceil_div(part.text.end, spacing) - first_sample);
  if (const u64 last = part.text.end - 1; last % spacing == 0)
    sampled[last / spacing - first_sample] = part.last_row;
  progress.advance(1);

  walk_legs(part, whole, legs, [&](Lanes& lanes) {
    constexpr u64 rows_per_report = u64{1} << 16;
    // The step at which each lane meets its next sample.
    std::vector<u64> due(lanes.size());
    for (u64 lane = 0; lane < due.size(); ++lane)
      due[lane] = (legs[lanes.leg(lane)].position + spacing - 1) % spacing + 1;
    u64 walked = 0;
    while (lanes.step()) {
      const u64 steps = lanes.steps();
      const auto rows = lanes.rows();
      for (u64 lane = 0; lane < rows.size(); ++lane) {
        if (due[lane] != steps) continue;
        due[lane] += spacing;
        const u64 position = legs[lanes.leg(lane)].position - steps;
        sampled[position / spacing - first_sample] = std::min(rows[lane], part.text.size() - 1);
      }
      walked += rows.size();
      if (walked >= rows_per_report) progress.advance(std::exchange(walked, 0));
    }
    progress.advance(walked);
  });
  return sampled;
}

}  // namespace

void resample(Part& part, u64 spacing, const WholeText& whole, ProgressMeter& progress) {
  const std::vector<Leg> legs = divide_into_legs(part);
  part.samples = {};
  const Buffer<Row> sampled = find_sampled_rows(part, legs, spacing, whole, progress);

  RowSet rows(part.text.size());
  rows.insert(sampled);
  rows.count();
  if (rows.rank(rows.size()) != sampled.size()) refuse_inconsistent_index();

  const u64 first_sample = ceil_div(part.text.begin, spacing);
  Marks::Builder marks(rows.size());
  PackedInts::Builder numbers(bits_for(whole.size() / spacing), sampled.size());
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    RowSet::Cursor cursor(rows, true, 0);
    for (u64 rank = 0; rank < sampled.size(); ++rank) marks.push_back(cursor.select<Isa>(rank));
    pipeline(
        sampled.size(), [&](u64 i) PSIDX_INLINE { rows.prefetch_rank(sampled[i]); },
        [&](u64 i) PSIDX_INLINE { numbers.set(rows.rank(sampled[i]), first_sample + i); });
  });
  part.samples = {std::move(marks).finish(), std::move(numbers).finish()};
  part.spacing = spacing;
  part.sample_origin = 0;
}

}  // namespace psidx::detail
