#include "construction/walk.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "construction/text_spool.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_lanes = 256;

u64 walker_count() { return usable_threads(); }

}  // namespace

std::vector<Leg> divide_into_legs(const Part& part) {
  constexpr u64 batches_per_thread = 8;
  // A leg on which a long repeat changes may have to be walked by itself, so legs are short.
  constexpr u64 longest_leg = 8192;
  const u64 samples_per_leg = std::min(
      std::bit_ceil(part.samples.rows.size() / (walker_count() * batches_per_thread * most_lanes) + 1),
      std::bit_floor(ceil_div(longest_leg, part.spacing)));
  const u64 last = part.text.end - 1;
  std::vector<Leg> legs{{last, part.last_row}};
  part.samples.for_each(part.rows(), [&](Row row, u64 sample) {
    if ((sample & (samples_per_leg - 1)) != 0) return;
    const u64 position = part.sample_origin + sample * part.spacing;
    if (part.text.begin < position && position < last) legs.push_back({position, row});
  });
  std::ranges::sort(legs, {}, &Leg::position);
  u64 previous = part.text.begin;
  for (Leg& leg : legs) leg.length = leg.position - std::exchange(previous, leg.position);
  return legs;
}

Lanes::Lanes(const Part& part, const WholeText& whole, std::span<const Leg> legs, std::span<const u32> chosen)
    : part_(&part), legs_(legs), chosen_(chosen), walking_(chosen.size()), symbols_(chosen.size()) {
  const u64 before_part = terminators_before(whole.ends, part.text.begin);
  for (const u32 index : chosen) {
    rows_.push_back(legs[index].row);
    terminators_.push_back(terminators_before(whole.ends, legs[index].position) - before_part);
  }
}

bool Lanes::step() {
  while (walking_ > 0 && legs_[chosen_[walking_ - 1]].length == steps_) --walking_;
  if (walking_ == 0) return false;
  ++steps_;
  part_->psi.invert({rows_.data(), walking_}, {symbols_.data(), walking_});
  // An open part's labels have a terminator too many, at its first row, and lack its last symbol. So Ψ⁻¹ is
  // one too high up to the last position's row. In a closed part, that row is a terminator's, and below them
  // all.
  const Row last_row = part_->last_row;
  for (u64 lane = 0; lane < walking_; ++lane) {
    rows_[lane] -= rows_[lane] <= last_row ? 1 : 0;
    if (symbols_[lane] == terminator) rows_[lane] = --terminators_[lane];
  }
  return true;
}

void walk_legs(const Part& part, const WholeText& whole, std::span<const Leg> legs,
               const std::function<void(Lanes&)>& walk) {
  std::vector<u32> order(legs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 index) { return legs[index].length; });
  const u64 width = std::clamp<u64>(legs.size() / (2 * walker_count()), 1, most_lanes);
  for_each_task(ceil_div(legs.size(), width), 0, [&](u64 batch) {
    const auto rest = std::span(order).subspan(batch * width);
    Lanes lanes(part, whole, legs, rest.first(std::min<u64>(width, rest.size())));
    walk(lanes);
  });
}

}  // namespace psidx::detail
