#include "build/interleave.hpp"

#include "build/walk.hpp"

namespace psidx::detail {
namespace {

/// What a leg knows of its rank in the host.
struct LegRank {
  /// The rank lies from `begin` to `end`, both included.
  Range bounds;
  /// The steps that it took without knowing.
  u64 blind_steps = 0;
};

class GuestRanker {
 public:
  GuestRanker(const Part& host, const Part& guest, const Whole& whole, ProgressMeter& progress)
      : host_(&host),
        guest_(&guest),
        whole_(&whole),
        progress_(&progress),
        terminator_rank_(guest.text.begin < host.text.begin ? 0 : host.psi.run(terminator).size()),
        guest_rows_(host.text.size() + guest.text.size()) {}

  RowSet run() && {
    const std::vector<Leg> legs = cut_into_legs(*guest_);
    std::vector<LegRank> ranks(legs.size(), {host_->rows()});
    ranks.back().bounds = last_position_rank();
    guest_rows_.insert(std::array{guest_->last_row + ranks.back().bounds.begin});
    progress_->advance(1);
    walk(legs, ranks);

    std::vector<Leg> repeats;
    std::vector<LegRank> repeat_ranks;
    for (u64 i = legs.size() - 1; i-- > 0;) {
      if (ranks[i + 1].bounds.empty()) {
        repeats.push_back({legs[i].position, legs[i].row, 0});
        repeat_ranks.push_back({ranks[i + 1].bounds});
      }
      repeats.back().length += ranks[i].blind_steps;
    }
    walk(repeats, repeat_ranks);
    guest_rows_.count();
    return std::move(guest_rows_);
  }

 private:
  [[nodiscard]] Range last_position_rank() const {
    if (guest_->last_symbol == terminator) return {terminator_rank_, terminator_rank_};
    Range rank{host_->first_row, host_->first_row};
    host_->psi.narrow({&rank, 1}, {&guest_->last_symbol, 1});
    return rank;
  }

  /// Takes each leg's rank from its start to its end.
  void walk(std::span<const Leg> legs, std::span<LegRank> ranks) {
    walk_legs(*guest_, *whole_, legs, [&](Lanes& lanes) { walk_lanes(lanes, ranks); });
  }

  void walk_lanes(Lanes& lanes, std::span<LegRank> ranks) {
    constexpr u64 rows_per_insertion = 4096;
    std::vector<Range> bounds(lanes.size());
    for (u64 lane = 0; lane < bounds.size(); ++lane) bounds[lane] = ranks[lanes.leg(lane)].bounds;
    std::vector<Row> found(rows_per_insertion + bounds.size());
    u64 found_count = 0;
    const auto insert_found = [&] {
      guest_rows_.insert({found.data(), found_count});
      progress_->advance(std::exchange(found_count, 0));
    };

    while (lanes.step()) {
      const auto rows = lanes.rows();
      const auto symbols = lanes.symbols();
      host_->psi.narrow({bounds.data(), rows.size()}, symbols);
      for (u64 lane = 0; lane < rows.size(); ++lane) {
        if (symbols[lane] == terminator) bounds[lane] = {terminator_rank_, terminator_rank_};
        if (bounds[lane].empty()) {
          found[found_count++] = rows[lane] + bounds[lane].begin;
        } else {
          ranks[lanes.leg(lane)].blind_steps = lanes.steps();
        }
      }
      if (found_count >= rows_per_insertion) insert_found();
    }
    insert_found();
    for (u64 lane = 0; lane < bounds.size(); ++lane) ranks[lanes.leg(lane)].bounds = bounds[lane];
  }

  const Part* host_;
  const Part* guest_;
  const Whole* whole_;
  ProgressMeter* progress_;
  /// Terminators sort in text order, so the guest's come before all the host's, or after them.
  u64 terminator_rank_;
  RowSet guest_rows_;
};

}  // namespace

RowSet interleave(const Part& host, const Part& guest, const Whole& whole, ProgressMeter& progress) {
  return GuestRanker(host, guest, whole, progress).run();
}

}  // namespace psidx::detail
