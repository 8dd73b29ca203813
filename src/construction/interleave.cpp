#include "construction/interleave.hpp"

#include <numeric>

#include "construction/walk.hpp"

namespace psidx::detail {
namespace {

/// Bounds on a leg's rank in the host. They include both their ends, so an empty Range is an exact rank.
struct LegRank {
  /// The bounds with which its latest walk began, and those at its left end.
  Range start;
  Range end;
  /// How many of its first steps it took before it knew its rank, and must therefore take again.
  u64 blind_steps = 0;

  /// Takes the rank at the start. That often tells the rank at the end with no walk, since steps keep order:
  /// a bound stays a bound, and between bounds that stay as far apart nothing moves.
  void learn(u64 rank) {
    if (rank == start.begin || start.size() == end.size()) {
      end.begin = end.end = std::min(end.begin + (rank - start.begin), end.end);
    } else if (rank == start.end) {
      end.begin = end.end;
    }
    start = {rank, rank};
  }
};

/// All legs start at once, knowing nothing, and most learn their rank within a few steps. Those steps are
/// taken again from where the leg before ended. Only legs within a long repeat are left after that.
class GuestRanker {
 public:
  GuestRanker(const Part& host, const Part& guest, const WholeText& whole)
      : host_(&host),
        guest_(&guest),
        whole_(&whole),
        terminator_rank_(guest.text.begin < host.text.begin ? 0 : host.psi.run(terminator).size()),
        guest_rows_(host.text.size() + guest.text.size()),
        legs_(divide_into_legs(guest)) {}

  RowSet run() && {
    for (const Leg& leg : legs_) ranks_.push_back({host_->rows(), host_->rows(), leg.length});
    ranks_.back().start = last_position_rank();
    guest_rows_.insert(std::array{guest_->last_row + ranks_.back().start.begin});
    std::vector<u64> chosen(legs_.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    walk(chosen);

    chosen.pop_back();
    std::erase_if(chosen, [&](u64 leg) { return ranks_[leg].blind_steps == 0; });
    for (const u64 leg : chosen) ranks_[leg].start = ranks_[leg + 1].end;
    walk(chosen);

    chosen.resize(legs_.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    for (chosen = pass_ranks_on(chosen); !chosen.empty(); chosen = pass_ranks_on(chosen)) walk(chosen);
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

  /// Hands the ranks at these legs' ends to the legs that wait for them, and returns those.
  std::vector<u64> pass_ranks_on(std::span<const u64> legs) {
    std::vector<u64> ready;
    for (u64 leg : legs) {
      for (; leg > 0 && ranks_[leg].end.empty(); --leg) {
        LegRank& next = ranks_[leg - 1];
        if (next.blind_steps == 0 || next.start.empty()) break;
        next.learn(ranks_[leg].end.begin);
        ready.push_back(leg - 1);
      }
    }
    return ready;
  }

  /// Takes the blind steps of these legs.
  void walk(std::span<const u64> chosen) {
    std::vector<Leg> stretches;
    stretches.reserve(chosen.size());
    for (const u64 leg : chosen)
      stretches.push_back({legs_[leg].position, legs_[leg].row, std::exchange(ranks_[leg].blind_steps, 0)});
    walk_legs(*guest_, whole_->ends, stretches, [&](Lanes& lanes) { walk_lanes(lanes, chosen); });
  }

  void walk_lanes(Lanes& lanes, std::span<const u64> chosen) {
    const auto rank_of = [&](u64 lane) -> LegRank& { return ranks_[chosen[lanes.leg_index(lane)]]; };
    constexpr u64 rows_per_insertion = 4096;
    std::vector<Range> bounds(lanes.size());
    for (u64 lane = 0; lane < bounds.size(); ++lane) bounds[lane] = rank_of(lane).start;
    std::vector<Row> found(rows_per_insertion + bounds.size());
    u64 found_count = 0;
    const auto insert_found = [&] {
      guest_rows_.insert({found.data(), found_count});
      whole_->progress->advance(std::exchange(found_count, 0) * cost::merging);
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
          rank_of(lane).blind_steps = lanes.steps();
        }
      }
      if (found_count >= rows_per_insertion) insert_found();
    }
    insert_found();
    // A leg whose end is known may have stopped short of it.
    for (u64 lane = 0; lane < bounds.size(); ++lane) {
      if (!rank_of(lane).end.empty()) rank_of(lane).end = bounds[lane];
    }
  }

  const Part* host_;
  const Part* guest_;
  const WholeText* whole_;
  /// Terminators sort in text order, so the guest's come before all the host's, or after them.
  u64 terminator_rank_;
  RowSet guest_rows_;
  std::vector<Leg> legs_;
  std::vector<LegRank> ranks_;
};

}  // namespace

RowSet interleave(const Part& host, const Part& guest, const WholeText& whole) {
  return GuestRanker(host, guest, whole).run();
}

}  // namespace psidx::detail
