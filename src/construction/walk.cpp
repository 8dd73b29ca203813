#include "construction/walk.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "construction/text_spool.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_lanes = 256;

/// Deals the legs out, longest first, in groups of at most `width`.
void walk_in_groups(const Part& part, std::span<const u64> ends, std::span<const Leg> legs, u64 width,
                    unsigned threads, const std::function<void(Lanes&)>& walk) {
  std::vector<u32> order(legs.size());
  std::iota(order.begin(), order.end(), 0);
  const auto length_of = [&](u32 index) { return legs[index].length; };
  if (!std::ranges::is_sorted(order, std::greater(), length_of))
    std::ranges::stable_sort(order, std::greater(), length_of);
  for_each_task(ceil_div(legs.size(), width), threads, [&](u64 group) {
    const auto rest = std::span(order).subspan(group * width);
    Lanes lanes(part, ends, legs, rest.first(std::min<u64>(width, rest.size())));
    walk(lanes);
  });
}

/// From each sample among `rows` that lies in a stretch, back to the one before or to the stretch's start.
std::vector<Leg> legs_from_samples(const Part& part, Range rows, std::span<const Stretch> stretches) {
  std::vector<Leg> legs;
  part.samples.for_each(rows, [&](Row row, u64 sample) {
    const u64 sampled_at = sample * part.spacing;
    const auto after = std::ranges::upper_bound(stretches, sampled_at, {}, &Stretch::sampled_begin);
    if (after == stretches.begin()) return;
    const Stretch& stretch = *std::prev(after);
    const u64 offset = sampled_at - stretch.sampled_begin;
    if (offset < stretch.text.size())
      legs.push_back({stretch.text.begin + offset, row, std::min(offset, part.spacing - 1)});
  });
  return legs;
}

/// From each stretch's last position, unless that is sampled, back to its last sample.
std::vector<Leg> legs_from_ends(const Part& part, std::span<const Stretch> stretches) {
  std::vector<Leg> legs;
  for (const auto& [text, sampled_begin, last_row] : stretches) {
    const u64 unsampled = (sampled_begin + text.size() - 1) % part.spacing;
    if (unsampled > 0) legs.push_back({text.end - 1, last_row, std::min(text.size(), unsampled) - 1});
  }
  return legs;
}

}  // namespace

Lanes::Lanes(const Part& part, std::span<const u64> ends, std::span<const Leg> legs,
             std::span<const u32> chosen)
    : part_(&part),
      ends_(ends),
      legs_(legs),
      chosen_(chosen),
      walking_(chosen.size()),
      rows_(walking_),
      symbols_(walking_),
      terminators_(walking_, unknown) {
  for (u64 lane = 0; lane < walking_; ++lane) rows_[lane] = leg(lane).row;
}

bool Lanes::step() {
  while (walking_ > 0 && leg(walking_ - 1).length == steps_) --walking_;
  if (walking_ == 0) return false;
  ++steps_;
  const std::span rows(rows_.data(), walking_);
  const std::span symbols(symbols_.data(), walking_);
  part_->psi.invert(rows, symbols);
  // An open part's labels have a terminator too many, at its first row, and lack its last symbol. So Ψ⁻¹ is
  // one too high up to the last position's row. In a closed part, that row is a terminator's, and below them
  // all.
  const Row last_row = part_->last_row;
  for (u64 lane = 0; lane < rows.size(); ++lane) {
    rows[lane] -= rows[lane] <= last_row ? 1 : 0;
    if (symbols[lane] == terminator) [[unlikely]]
      rows[lane] = row_of_next_terminator(lane);
  }
  return true;
}

/// A part's terminators have its first rows, in text order.
Row Lanes::row_of_next_terminator(u64 lane) {
  Row& row = terminators_[lane];
  if (row == unknown)
    row = terminators_before(ends_, leg(lane).position) - terminators_before(ends_, part_->text.begin);
  return --row;
}

std::vector<Leg> divide_into_legs(const Part& part) {
  constexpr u64 groups_per_thread = 4;
  // A leg takes its first steps twice, so it should be long. But one on which a long repeat changes may have
  // to be walked by itself, so it should not be very long.
  constexpr u64 shortest_leg = 512;
  constexpr u64 longest_leg = 8192;
  const u64 shortest = std::min(shortest_leg, part.text.size() / most_lanes + 1);
  const u64 length = std::clamp(part.text.size() / (usable_threads() * groups_per_thread * most_lanes),
                                shortest, longest_leg);
  const u64 samples_per_leg = std::bit_floor(ceil_div(length, part.spacing));
  const u64 last = part.text.end - 1;
  std::vector<Leg> legs{{last, part.last_row}};
  part.samples.for_each(part.rows(), [&](Row row, u64 sample) {
    if ((sample & (samples_per_leg - 1)) != 0) return;
    const u64 position = sample * part.spacing;
    if (part.text.begin < position && position < last) legs.push_back({position, row});
  });
  std::ranges::sort(legs, {}, &Leg::position);
  u64 previous = part.text.begin;
  for (Leg& leg : legs) leg.length = leg.position - std::exchange(previous, leg.position);
  return legs;
}

void walk_legs(const Part& part, std::span<const u64> ends, std::span<const Leg> legs,
               const std::function<void(Lanes&)>& walk) {
  const u64 width = std::clamp<u64>(legs.size() / (u64{2} * usable_threads()), 1, most_lanes);
  walk_in_groups(part, ends, legs, width, 0, walk);
}

void walk_stretches(const Part& part, std::span<const u64> ends, std::span<const Stretch> stretches,
                    const ShortLegs& short_legs, ProgressMeter& progress) {
  constexpr u64 legs_at_once = 4 * most_lanes;
  const u64 rows_at_once = std::min(legs_at_once * part.spacing, u64{1} << 22);
  const u64 row_batches = ceil_div(part.text.size(), rows_at_once);
  for_each_task(row_batches + ceil_div(stretches.size(), legs_at_once), 0, [&](u64 batch) {
    std::vector<Leg> legs;
    if (batch < row_batches) {
      const Range rows{batch * rows_at_once, std::min((batch + 1) * rows_at_once, part.text.size())};
      legs = legs_from_samples(part, rows, stretches);
    } else {
      const auto rest = stretches.subspan((batch - row_batches) * legs_at_once);
      legs = legs_from_ends(part, rest.first(std::min<u64>(legs_at_once, rest.size())));
    }
    u64 positions = 0;
    for (const Leg& leg : legs) positions += leg.length + 1;
    if (short_legs.adjust) short_legs.adjust(legs);
    walk_in_groups(part, ends, legs, 2 * most_lanes, 1, short_legs.walk);
    progress.advance(positions * short_legs.cost);
  });
}

}  // namespace psidx::detail
