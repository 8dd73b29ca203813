#include "build/merge/resample.hpp"

#include "base/parallel.hpp"
#include "base/pipeline.hpp"
#include "base/progress_polling.hpp"
#include "build/merge/merge_parts.hpp"
#include "build/parts/row_set.hpp"
#include "build/parts/sweep.hpp"

namespace psidx::detail {
namespace {

/// The row of each multiple of `spacing` in the part, in text order.
Buffer<Row> find_sampled_rows(const PartialCsa& part, u64 spacing, const WholeText& whole) {
  const u64 first_sample = ceil_div(part.text.begin, spacing);
  Buffer<Row> sampled(ceil_div(part.text.end, spacing) - first_sample);
  const auto end_at_samples = [&](std::vector<Walker>& walkers) {
    std::erase_if(walkers,
                  [&](const Walker& walker) { return walker.position % spacing > walker.steps_left; });
    for (Walker& walker : walkers)
      walker.steps_left -= (walker.steps_left - walker.position % spacing) % spacing;
  };
  const auto store_samples = [&](std::span<const Walker> walkers) {
    for (const Walker& walker : walkers) {
      // A walk ends at a sample, and most meet no other, which spares a division.
      const u64 left = walker.steps_left;
      if (left == 0 || (left >= spacing && left % spacing == 0))
        sampled[walker.position / spacing - first_sample] = std::min<u64>(walker.row, part.text.size() - 1);
    }
  };
  const auto table = part.psi.unpack(part.text.size() / 2, whole.walking_memory);
  const TextInterval in_place{part.text, part.text.begin, part.last_row()};
  sweep_intervals(part, whole.ends, part.moved.empty() ? std::span(&in_place, 1) : std::span(part.moved),
                  {end_at_samples, store_samples, cost::walking, whole.walking_memory}, *whole.progress);
  return sampled;
}

template <class Visit>
void for_each_slice(std::span<u64> items, Visit visit) {
  constexpr u64 size = u64{1} << 14;
  for_each_task(ceil_div(items.size(), size), 0,
                [&](u64 i) { visit(items.subspan(i * size, std::min<u64>(size, items.size() - i * size))); });
}

/// Gives each of `rows`, which must differ, its index there plus `first_value`. It overwrites them.
RowValues number_rows(std::span<Row> rows, u64 row_count, u64 first_value, u64 largest_value) {
  RowSet set(row_count);
  for_each_slice(rows, [&](std::span<Row> slice) { set.insert(slice); });
  set.count();
  if (set.rank(row_count) != rows.size()) refuse_inconsistent_index();
  for_each_slice(rows, [&](std::span<Row> slice) { set.rank(slice); });

  Marks::Builder marks(row_count);
  PackedInts::Builder values(bits_for(largest_value), rows.size());
  for_each_task(2, 0, [&](u64 task) {
    PollCounter polling;
    if (task == 0) {
      for (Row row = set.next(0); row < row_count; row = set.next(row + 1)) {
        marks.push_back(row);
        polling.step();
      }
    } else {
      pipeline(
          rows.size(), [&](u64 i) { values.prefetch(rows[i]); },
          [&](u64 i) {
            values.set(rows[i], first_value + i);
            polling.step();
          });
    }
  });
  return {std::move(marks).finish(), std::move(values).finish()};
}

}  // namespace

RowValues regular_samples(const Csa& csa) {
  const Samples& samples = csa.samples();
  const SparseMarks* const sparse = samples.sparse();
  if (sparse == nullptr) return {samples.rows(), samples.numbers()};
  RowValues::Builder regular(csa.size(), samples.regular_count());
  PollCounter polling;
  Row next_row = 0;
  for (u64 rank = 0; rank < sparse->rows.size(); ++rank) {
    const Row row = sparse->rows[rank];
    if (row < next_row || row >= csa.size()) refuse_inconsistent_index();
    next_row = row + 1;
    if (const u64 number = samples.numbers()[rank]; number < samples.regular_count())
      regular.push_back(row, number);
    polling.step();
  }
  return std::move(regular).finish();
}

void resample(PartialCsa& part, u64 spacing, const WholeText& whole) {
  Buffer<Row> sampled = find_sampled_rows(part, spacing, whole);
  part.samples = {};
  part.samples =
      number_rows(sampled, part.text.size(), ceil_div(part.text.begin, spacing), whole.size() / spacing);
  part.spacing = spacing;
  part.moved = {};
}

RowValues look_up_samples(const Csa& csa, const KeptRows& kept, u64 position, u64 spacing,
                          const WholeText& whole) {
  const u64 first_sample = ceil_div(position, spacing);
  Buffer<u64> sampled;
  for (const auto& [text, old_begin, last_row] : kept.intervals(position)) {
    for (u64 next = (first_sample + sampled.size()) * spacing; next < text.end; next += spacing)
      sampled.push_back(old_begin + next - text.begin);
  }
  const u64 steps = sampled.size() * csa.samples().effective_spacing() / 2;
  const auto table = unpack_for(csa.psi(), steps, whole.walking_memory);
  csa.unpacked().set(table);
  for_each_slice(sampled, [&](std::span<u64> slice) {
    csa.rows_at(slice);
    for (Row& row : slice) {
      const std::optional<Row> new_row = kept.new_row(row);
      if (!new_row) refuse_inconsistent_index();
      row = *new_row;
    }
    whole.progress->advance(slice.size() * spacing * cost::walking);
  });
  return number_rows(sampled, kept.size(), first_sample, whole.size() / spacing);
}

}  // namespace psidx::detail
