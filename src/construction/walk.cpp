#include "construction/walk.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "construction/text_spool.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_lanes = 256;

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
  part_->step_left(rows, symbols);
  for (u64 lane = 0; lane < rows.size(); ++lane) {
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
  std::vector<u32> order(legs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 index) { return legs[index].length; });
  for_each_task(ceil_div(legs.size(), width), 0, [&](u64 group) {
    const auto rest = std::span(order).subspan(group * width);
    Lanes lanes(part, ends, legs, rest.first(std::min<u64>(width, rest.size())));
    walk(lanes);
  });
}

}  // namespace psidx::detail
