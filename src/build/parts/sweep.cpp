#include "build/parts/sweep.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "build/parts/text_spool.hpp"

namespace psidx::detail {
namespace {

constexpr u64 walkers_in_a_step = 2048;

Walker walker_at(u64 position, Row row, u64 steps) {
  return {.position = position, .steps_left = steps, .row = row, .symbol = no_label};
}

/// The last interval that began by that position, or else the first. Samples come in no order of their
/// positions, so the search has no branch.
const TextInterval& interval_near(std::span<const TextInterval> intervals, u64 sampled_at) {
  u64 first = 0;
  for (u64 count = intervals.size(); count > 1; count -= count / 2)
    first = choose(intervals[first + count / 2].sampled_begin <= sampled_at, first + count / 2, first);
  return intervals[first];
}

/// From each sample of these ranks that lies in an interval, back to the one before or to the interval's
/// start.
std::vector<Walker> walkers_from_samples(const PartialCsa& part, Range ranks,
                                         std::span<const TextInterval> intervals) {
  std::array first_and_last{ranks.begin, ranks.end - 1};
  part.samples.rows.select(first_and_last);
  const Range rows{first_and_last[0], std::min(first_and_last[1] + 1, part.text.size())};
  std::vector<Walker> walkers;
  walkers.reserve(ranks.size());
  part.samples.for_each(rows, [&](Row row, u64 sample) {
    const u64 sampled_at = sample * part.spacing;
    const TextInterval& interval = interval_near(intervals, sampled_at);
    const u64 offset = sampled_at - interval.sampled_begin;
    if (offset < interval.text.size())
      walkers.push_back(walker_at(interval.text.begin + offset, row, std::min(offset, part.spacing - 1)));
  });
  return walkers;
}

/// From each interval's last position, unless that is sampled, back to its last sample.
std::vector<Walker> walkers_from_ends(const PartialCsa& part, std::span<const TextInterval> intervals) {
  std::vector<Walker> walkers;
  for (const auto& [text, sampled_begin, last_row] : intervals) {
    const u64 unsampled = (sampled_begin + text.size() - 1) % part.spacing;
    if (unsampled > 0)
      walkers.push_back(walker_at(text.end - 1, last_row, std::min(text.size(), unsampled) - 1));
  }
  return walkers;
}

/// Moves at most `walkers_in_a_step` one position left.
void step_walkers(const PartialCsa& part, std::span<const u64> ends, std::span<Walker> walkers) {
  std::array<Row, walkers_in_a_step> rows;
  std::array<Symbol, walkers_in_a_step> symbols;
  for (u64 i = 0; i < walkers.size(); ++i) rows[i] = walkers[i].row;
  part.psi.invert(std::span(rows).first(walkers.size()), std::span(symbols).first(walkers.size()));
  const u64 first_string = terminators_before(ends, part.text.begin);
  for (u64 i = 0; i < walkers.size(); ++i) {
    const Walker from = walkers[i];
    if (symbols[i] == terminator) [[unlikely]]
      rows[i] = terminators_before(ends, from.position) - first_string - 1;
    walkers[i] = {from.position - u64{1}, from.steps_left - u64{1}, rows[i], symbols[i]};
  }
}

constexpr auto has_arrived = [](const Walker& walker) { return walker.steps_left == 0; };

/// Calls `count` with the number of steps that it has taken since the last call.
template <class Count>
void walk_in_order(const PartialCsa& part, std::span<const u64> ends, std::vector<Walker> walkers,
                   const Sweep& sweep, Count count) {
  std::erase_if(walkers, has_arrived);
  // Those that have arrived are sorted to the end.
  const auto key = [](const Walker& walker) { return choose(has_arrived(walker), no_label, walker.symbol); };
  for (std::vector<Walker> sorted; walkers.size() > walkers_in_a_step; walkers.swap(sorted)) {
    std::array<u64, no_label + 1> places{};
    for (u64 first = 0; first < walkers.size(); first += walkers_in_a_step) {
      const auto some =
          std::span(walkers).subspan(first, std::min(walkers_in_a_step, walkers.size() - first));
      step_walkers(part, ends, some);
      sweep.visit(some);
      for (const Walker& walker : some) ++places[key(walker)];
    }
    std::exclusive_scan(places.begin(), places.end(), places.begin(), u64{0});
    const u64 going_on = places[no_label];
    sorted.resize(walkers.size());
    for (const Walker& walker : walkers) {
      Walker* const place = &sorted[places[key(walker)]++];
      prefetch(reinterpret_cast<const u8*>(place) + 4 * cache_line);
      *place = walker;
    }
    sorted.resize(going_on);
    count(walkers.size());
  }
  // So few lie far apart in any order, and are not worth sorting.
  for (; !walkers.empty(); std::erase_if(walkers, has_arrived)) {
    step_walkers(part, ends, walkers);
    sweep.visit(walkers);
  }
}

/// A compressed Ψ wants enough walkers for a step, though a sample outside the intervals gives none.
u64 samples_for_a_step(const PartialCsa& part, std::span<const TextInterval> intervals) {
  constexpr u64 most_for_a_walker = 32;
  u64 covered = 1;
  for (const TextInterval& interval : intervals) covered += interval.text.size();
  return walkers_in_a_step * std::clamp<u64>(part.text.size() / covered, 1, most_for_a_walker);
}

/// The more walkers a plain BWT has, the nearer to each other they read. The threads get equal shares.
u64 samples_for_a_sweep(const PartialCsa& part, u64 memory) {
  const u64 threads = usable_threads();
  const u64 at_once = std::min(memory, part.text.size()) / (2 * sizeof(Walker));
  const u64 most = std::clamp(at_once / threads, walkers_in_a_step, u64{1} << 22);
  const u64 samples = std::max(part.samples.rows.size(), walkers_in_a_step * threads);
  return ceil_div(samples, ceil_div(samples, most * threads) * threads);
}

u64 steps_of(std::span<const Walker> walkers) {
  u64 steps = 0;
  for (const Walker& walker : walkers) steps += walker.steps_left;
  return steps;
}

}  // namespace

void sweep_intervals(const PartialCsa& part, std::span<const u64> ends,
                     std::span<const TextInterval> intervals, const Sweep& sweep, ProgressMeter& progress) {
  const u64 width = part.psi.plain() != nullptr ? samples_for_a_sweep(part, sweep.memory)
                                                : samples_for_a_step(part, intervals);
  const u64 sample_count = part.samples.rows.size();
  const u64 sample_batches = ceil_div(sample_count, width);
  for_each_task(sample_batches + ceil_div(intervals.size(), width), 0, [&](u64 batch) {
    std::vector<Walker> walkers;
    if (batch < sample_batches) {
      walkers =
          walkers_from_samples(part, {batch * width, std::min((batch + 1) * width, sample_count)}, intervals);
    } else {
      const auto rest = intervals.subspan((batch - sample_batches) * width);
      walkers = walkers_from_ends(part, rest.first(std::min<u64>(width, rest.size())));
    }
    u64 units_left = (steps_of(walkers) + walkers.size()) * sweep.cost;
    sweep.adjust(walkers);
    sweep.visit(walkers);
    const u64 units_per_step = units_left / (steps_of(walkers) + 1);
    walk_in_order(part, ends, std::move(walkers), sweep, [&](u64 steps) {
      progress.advance(steps * units_per_step);
      units_left -= steps * units_per_step;
    });
    progress.advance(units_left);
  });
}

}  // namespace psidx::detail
