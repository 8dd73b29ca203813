#include "build/merge/interleave.hpp"

#include <numeric>

#include "build/merge/gap_array.hpp"
#include "build/parts/segments.hpp"

namespace psidx::detail {
namespace {

/// Bounds on a segment's rank in the target. They include both their ends, so an empty Range is an exact
/// rank.
struct SegmentRank {
  /// The bounds with which its latest walk began, and those at its left end.
  Range start;
  Range end;
  /// How many of its first steps it took before it knew its rank, and must therefore take again.
  u64 unranked_steps = 0;

  /// Takes the rank at the start. That often tells the rank at the end with no walk, since steps keep order:
  /// a bound stays a bound, and between bounds that stay as far apart nothing moves.
  void set_start(u64 rank) {
    if (rank == start.begin || start.size() == end.size()) {
      end.begin = end.end = std::min(end.begin + (rank - start.begin), end.end);
    } else if (rank == start.end) {
      end.begin = end.end;
    }
    start = {rank, rank};
  }
};

/// An inserted part gives the lanes that pass over its symbols, and takes a number for each position.
struct InsertedText {
  static constexpr u64 batch_size = GapArray::batch_size;

  [[nodiscard]] ReadingLanes lanes_for(Lanes lanes) const { return {std::move(lanes), *text, *whole}; }
  static u64 value_of(const ReadingLanes& /*lanes*/, u64 /*lane*/, u64 rank) { return rank; }
  void store(std::span<const u64> found) { ranks.add(found); }

  const TextSpool* text;
  const WholeText* whole;
  GapArray ranks;
};

struct InsertedPart {
  static constexpr u64 batch_size = 4096;

  [[nodiscard]] WalkingLanes lanes_for(Lanes lanes) const { return {std::move(lanes), *part, ends}; }
  static u64 value_of(const WalkingLanes& lanes, u64 lane, u64 rank) { return lanes.row(lane) + rank; }
  void store(std::span<const u64> found) { rows.insert(found); }

  const PartialCsa* part;
  std::span<const u64> ends;
  RowSet rows;
};

/// Has the inserted part store the rank of each position of the segments, once.
///
/// All segments start at once, knowing nothing, and most learn their rank within a few steps. Those steps are
/// taken again from where the segment before ended. Only segments within a long repeat are left after that.
template <class Inserted>
class SuffixRanker {
 public:
  /// Terminators sort in text order, so all the inserted part's have one rank.
  SuffixRanker(const PartialPsi& target, Inserted& inserted, std::vector<Segment> segments,
               u64 terminator_rank, ProgressMeter& progress)
      : target_(&target),
        inserted_(&inserted),
        progress_(&progress),
        terminator_rank_(terminator_rank),
        segments_(std::move(segments)) {}

  void run(Range target_rows, u64 last_position_rank) && {
    for (const Segment& segment : segments_) ranks_.push_back({target_rows, target_rows, segment.length});
    ranks_.back().start = {last_position_rank, last_position_rank};
    std::vector<u64> chosen(segments_.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    walk(chosen);

    chosen.pop_back();
    std::erase_if(chosen, [&](u64 segment) { return ranks_[segment].unranked_steps == 0; });
    for (const u64 segment : chosen) ranks_[segment].start = ranks_[segment + 1].end;
    walk(chosen);

    chosen.resize(segments_.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    for (chosen = pass_ranks_on(chosen); !chosen.empty(); chosen = pass_ranks_on(chosen)) walk(chosen);
  }

 private:
  /// Hands the ranks at these segments' ends to the segments that wait for them, and returns those.
  std::vector<u64> pass_ranks_on(std::span<const u64> segments) {
    std::vector<u64> ready;
    for (u64 segment : segments) {
      for (; segment > 0 && ranks_[segment].end.empty(); --segment) {
        SegmentRank& next = ranks_[segment - 1];
        if (next.unranked_steps == 0 || next.start.empty()) break;
        next.set_start(ranks_[segment].end.begin);
        ready.push_back(segment - 1);
      }
    }
    return ready;
  }

  /// Takes the unranked steps of these segments.
  void walk(std::span<const u64> chosen) {
    std::vector<Segment> prefixes;
    prefixes.reserve(chosen.size());
    for (const u64 segment : chosen)
      prefixes.push_back({segments_[segment].position, segments_[segment].row,
                          std::exchange(ranks_[segment].unranked_steps, 0)});
    for_each_lane_group(prefixes,
                        [&](Lanes lanes) { walk_lanes(inserted_->lanes_for(std::move(lanes)), chosen); });
  }

  void walk_lanes(auto lanes, std::span<const u64> chosen) {
    const auto rank_of = [&](u64 lane) -> SegmentRank& { return ranks_[chosen[lanes.segment_index(lane)]]; };
    std::vector<Range> bounds(lanes.size());
    for (u64 lane = 0; lane < bounds.size(); ++lane) bounds[lane] = rank_of(lane).start;
    std::vector<u64> found(std::min(Inserted::batch_size, lanes.segment(0).length * lanes.size()) +
                           lanes.size());
    u64* next = found.data();
    const auto store_found = [&] {
      const std::span batch(found.data(), std::exchange(next, found.data()));
      inserted_->store(batch);
      progress_->advance(batch.size() * cost::merging);
    };

    while (lanes.step()) {
      const auto symbols = lanes.symbols();
      target_->narrow({bounds.data(), symbols.size()}, symbols);
      for (u64 lane = 0; lane < symbols.size(); ++lane) {
        if (symbols[lane] == terminator) [[unlikely]]
          bounds[lane] = {terminator_rank_, terminator_rank_};
        if (bounds[lane].empty()) {
          *next++ = Inserted::value_of(lanes, lane, bounds[lane].begin);
        } else {
          rank_of(lane).unranked_steps = lanes.steps();
        }
      }
      if (next - found.data() >= std::ptrdiff_t{Inserted::batch_size}) store_found();
    }
    store_found();
    // A segment whose end is known may have stopped short of it.
    for (u64 lane = 0; lane < bounds.size(); ++lane) {
      if (!rank_of(lane).end.empty()) rank_of(lane).end = bounds[lane];
    }
  }

  const PartialPsi* target_;
  Inserted* inserted_;
  ProgressMeter* progress_;
  u64 terminator_rank_;
  std::vector<Segment> segments_;
  std::vector<SegmentRank> ranks_;
};

}  // namespace

RowSet interleave_text(const TextSpool& text, Range block, const PartialCsa& target, const WholeText& whole) {
  InsertedText inserted{&text, &whole, {target.text.size(), block.size()}};
  if (!block.empty()) {
    Label last = terminator;
    whole.read_symbols(text, block.end - 1, {&last, 1});
    Range rank{target.first_row, target.first_row};
    target.psi.narrow({&rank, 1}, std::array{Symbol{last}});
    const u64 last_rank = last == terminator ? 0 : rank.begin;
    inserted.store(std::array{last_rank});
    SuffixRanker(target.psi, inserted, segments_to_read(block), 0, *whole.progress)
        .run(target.rows(), last_rank);
  }
  RowSet rows = std::move(inserted.ranks).finish();
  rows.count();
  return rows;
}

RowSet interleave_part(const PartialCsa& target, const PartialCsa& part, const WholeText& whole) {
  const u64 terminator_rank = target.last_row() + 1;
  const auto table = part.psi.unpack(part.text.size(), whole.walking_memory);
  InsertedPart inserted{&part, whole.ends, RowSet(target.text.size() + part.text.size())};
  inserted.store(std::array{part.last_row() + terminator_rank});
  SuffixRanker(target.psi, inserted, segments_to_walk(part), terminator_rank, *whole.progress)
      .run(target.rows(), terminator_rank);
  inserted.rows.count();
  return std::move(inserted.rows);
}

}  // namespace psidx::detail
