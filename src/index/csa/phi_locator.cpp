#include "index/csa/phi_locator.hpp"

#include "base/pipeline.hpp"
#include "base/progress_polling.hpp"

namespace psidx::detail {

void PhiLocator::add(RowRange rows) {
  open_.push_back({rows.begin, static_cast<u32>(size_), static_cast<u32>(rows.size())});
  size_ += rows.size();
}

void PhiLocator::run(std::span<u64> positions) {
  while (!open_.empty()) {
    locate_last_rows(positions);
    climb(positions);
  }
  size_ = 0;
}

void PhiLocator::locate_last_rows(std::span<u64> positions) {
  constexpr u64 steps_between_polls = 64;
  rows_.clear();
  slots_.clear();
  for (const Stretch& stretch : open_) {
    rows_.push_back(stretch.first_row + stretch.size - 1);
    slots_.push_back(stretch.first_slot + stretch.size - 1);
    positions[slots_.back()] = 0;  // In a damaged file, a walk may find nothing.
  }
  for (u64 steps = 0; steps < csa_->samples().spacing() && !rows_.empty(); ++steps) {
    settle_near_marks(steps, positions);
    settle_by_stepping(steps, positions);
    if (steps % steps_between_polls == steps_between_polls - 1) poll_progress();
  }
}

/// Settles the walks whose rows φ leads to from a mark within reach.
void PhiLocator::settle_near_marks(u64 steps, std::span<u64> positions) {
  const Samples& samples = csa_->samples();
  const SparseSet& marked = samples.sparse()->rows;
  const Phi& phi = *csa_->phi();
  const u64 reach = samples.reach();
  const u64 last = csa_->size() - 1;
  u64 kept = 0;
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    pipeline<8>(
        rows_.size(), [&](u64 i) PSIDX_INLINE { marked.prefetch_rank(rows_[i]); },
        [&](u64 i) PSIDX_INLINE {
          u64 position = Phi::unknown;
          if (const auto mark = marked.successor_within<Isa>(rows_[i], reach)) {
            position = std::min(samples.position(mark->index), last);
            for (Row row = mark->value; row > rows_[i] && position != Phi::unknown; --row)
              position = phi.above<Isa>(position);
          }
          if (position != Phi::unknown) {
            positions[slots_[i]] = std::min(position + steps, last);
          } else {
            rows_[kept] = rows_[i];
            slots_[kept++] = slots_[i];
          }
        });
  });
  rows_.resize(kept);
  slots_.resize(kept);
}

/// Moves each walk one position left, and settles those that were at the start of a string.
void PhiLocator::settle_by_stepping(u64 steps, std::span<u64> positions) {
  passed_.resize(rows_.size());
  csa_->step_left(rows_, passed_);
  u64 kept = 0;
  for (u64 i = 0; i < rows_.size(); ++i) {
    if (passed_[i] == terminator) [[unlikely]] {
      positions[slots_[i]] = csa_->position_past_start(rows_[i], steps);
    } else {
      rows_[kept] = rows_[i];
      slots_[kept++] = slots_[i];
    }
  }
  rows_.resize(kept);
  slots_.resize(kept);
}

void PhiLocator::climb(std::span<u64> positions) {
  constexpr u64 fewest_to_prefetch = 8;
  climbs_.clear();
  for (Stretch stretch : open_) {
    if (--stretch.size > 0) climbs_.push_back({stretch, positions[stretch.first_slot + stretch.size], 1});
  }
  open_.clear();
  const Phi& phi = *csa_->phi();
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    // The climbs take turns, so that their cache misses overlap.
    for (u64 count = climbs_.size(); count > 0;) {
      const bool can_prefetch = count >= fewest_to_prefetch;
      for (Climb each : std::span(climbs_).first(std::exchange(count, 0))) {
        each.position = phi.above<Isa>(each.position);
        if (each.position == Phi::unknown) [[unlikely]] {
          reopen(each);
          continue;
        }
        positions[each.rest.first_slot + --each.rest.size] = each.position;
        if (each.rest.size == 0) continue;
        ++each.done;
        if (can_prefetch) phi.prefetch(each.position);
        climbs_[count++] = each;
      }
    }
  });
}

/// A rest that is likely to break many more times is halved, so that its walks come to go side by side.
void PhiLocator::reopen(const Climb& broken) {
  const Stretch rest = broken.rest;
  const u32 upper = rest.size > 4 * broken.done ? rest.size / 2 : 0;
  if (upper > 0) open_.push_back({rest.first_row, rest.first_slot, upper});
  open_.push_back({rest.first_row + upper, rest.first_slot + upper, rest.size - upper});
}

}  // namespace psidx::detail
