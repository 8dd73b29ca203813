#include "build/merge/interleave.hpp"

#include <numeric>

#include "build/parts/rank_tally.hpp"
#include "build/parts/walk.hpp"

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

/// A guest gives the lanes that pass over its symbols, and takes a number for each position.
struct ReadGuest {
  static constexpr u64 batch_size = RankTally::batch_size;

  [[nodiscard]] ReadingLanes enter(Lanes lanes) const { return {std::move(lanes), *text, *whole}; }
  static u64 to_note(const ReadingLanes& /*lanes*/, u64 /*lane*/, u64 rank) { return rank; }
  void note(std::span<const u64> found) { ranks.add(found); }

  const TextSpool* text;
  const WholeText* whole;
  RankTally ranks;
};

struct WalkedGuest {
  static constexpr u64 batch_size = 4096;

  [[nodiscard]] WalkingLanes enter(Lanes lanes) const { return {std::move(lanes), *part, ends}; }
  static u64 to_note(const WalkingLanes& lanes, u64 lane, u64 rank) { return lanes.row(lane) + rank; }
  void note(std::span<const u64> found) { rows.insert(found); }

  const Part* part;
  std::span<const u64> ends;
  RowSet rows;
};

/// Has the guest note the rank of each position of the legs, once.
///
/// All legs start at once, knowing nothing, and most learn their rank within a few steps. Those steps are
/// taken again from where the leg before ended. Only legs within a long repeat are left after that.
template <class Guest>
class GuestRanker {
 public:
  /// Terminators sort in text order, so all the guest's have one rank.
  GuestRanker(const PartPsi& host, Guest& guest, std::vector<Leg> legs, u64 terminator_rank,
              ProgressMeter& progress)
      : host_(&host),
        guest_(&guest),
        progress_(&progress),
        terminator_rank_(terminator_rank),
        legs_(std::move(legs)) {}

  void run(Range host_rows, u64 last_position_rank) && {
    for (const Leg& leg : legs_) ranks_.push_back({host_rows, host_rows, leg.length});
    ranks_.back().start = {last_position_rank, last_position_rank};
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
  }

 private:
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
    deal_legs(stretches, [&](Lanes lanes) { walk_lanes(guest_->enter(std::move(lanes)), chosen); });
  }

  void walk_lanes(auto lanes, std::span<const u64> chosen) {
    const auto rank_of = [&](u64 lane) -> LegRank& { return ranks_[chosen[lanes.leg_index(lane)]]; };
    std::vector<Range> bounds(lanes.size());
    for (u64 lane = 0; lane < bounds.size(); ++lane) bounds[lane] = rank_of(lane).start;
    std::vector<u64> found(std::min(Guest::batch_size, lanes.leg(0).length * lanes.size()) + lanes.size());
    u64* next = found.data();
    const auto note_found = [&] {
      const std::span batch(found.data(), std::exchange(next, found.data()));
      guest_->note(batch);
      progress_->advance(batch.size() * cost::merging);
    };

    while (lanes.step()) {
      const auto symbols = lanes.symbols();
      host_->narrow({bounds.data(), symbols.size()}, symbols);
      for (u64 lane = 0; lane < symbols.size(); ++lane) {
        if (symbols[lane] == terminator) [[unlikely]]
          bounds[lane] = {terminator_rank_, terminator_rank_};
        if (bounds[lane].empty()) {
          *next++ = Guest::to_note(lanes, lane, bounds[lane].begin);
        } else {
          rank_of(lane).blind_steps = lanes.steps();
        }
      }
      if (next - found.data() >= std::ptrdiff_t{Guest::batch_size}) note_found();
    }
    note_found();
    // A leg whose end is known may have stopped short of it.
    for (u64 lane = 0; lane < bounds.size(); ++lane) {
      if (!rank_of(lane).end.empty()) rank_of(lane).end = bounds[lane];
    }
  }

  const PartPsi* host_;
  Guest* guest_;
  ProgressMeter* progress_;
  u64 terminator_rank_;
  std::vector<Leg> legs_;
  std::vector<LegRank> ranks_;
};

}  // namespace

RowSet interleave_text(const TextSpool& text, Range block, const Part& host, const WholeText& whole) {
  ReadGuest guest{&text, &whole, {host.text.size(), block.size()}};
  if (!block.empty()) {
    Label last = terminator;
    whole.read_symbols(text, block.end - 1, {&last, 1});
    Range rank{host.first_row, host.first_row};
    host.psi.narrow({&rank, 1}, std::array{Symbol{last}});
    const u64 last_rank = last == terminator ? 0 : rank.begin;
    guest.note(std::array{last_rank});
    GuestRanker(host.psi, guest, legs_to_read(block), 0, *whole.progress).run(host.rows(), last_rank);
  }
  RowSet rows = std::move(guest.ranks).finish();
  rows.count();
  return rows;
}

RowSet interleave_part(const Part& host, const Part& part, const WholeText& whole) {
  const u64 terminator_rank = host.last_row() + 1;
  WalkedGuest guest{&part, whole.ends, RowSet(host.text.size() + part.text.size())};
  guest.note(std::array{part.last_row() + terminator_rank});
  GuestRanker(host.psi, guest, legs_to_walk(part), terminator_rank, *whole.progress)
      .run(host.rows(), terminator_rank);
  guest.rows.count();
  return std::move(guest.rows);
}

}  // namespace psidx::detail
