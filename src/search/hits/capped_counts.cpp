// Counting up to `max_count`, in time that does not depend on how many more hits there are.

#include "base/parallel.hpp"
#include "search/hits/query.hpp"

namespace psidx::detail {

void Query::count_task_up_to_max(Patterns patterns, std::span<u64> counts) const {
  const u64 most = options_.max_count;
  const auto count_pending = [&](const auto& search) {
    Selection pending;
    for (u32 pattern = 0; pattern < patterns.size(); ++pattern) {
      if (counts[pattern] < most) pending.add(pattern, patterns[pattern]);
    }
    if (pending.patterns().empty()) return;
    search(pending.patterns(), [&](std::span<const Match> matches) {
      for (const Match& match : pending.renumbered(matches))
        counts[match.pattern] = std::min(counts[match.pattern] + match.rows.size(), most);
    });
  };

  std::ranges::fill(counts, 0);
  if (count_levels_.empty()) {
    return count_pending([&](Patterns pending, const MatchSink& sink) {
      matcher_->match_all(*collection_, pending, most - 1,
                          [&](u64 /*member*/, std::span<const Match> matches) { sink(matches); });
    });
  }
  for (const std::unique_ptr<Matcher>& level : count_levels_) {
    // A level finds again all that those before it found.
    std::ranges::replace_if(counts, [most](u64 count) { return count < most; }, 0);
    for (const Collection::Member& member : collection_->searched_members()) {
      count_pending([&](Patterns pending, const MatchSink& sink) {
        level->match(member.shard, pending, most - 1, sink);
      });
    }
  }
}

u64 Query::rows_to_fill(u64 records) const {
  // Records differ in length, and hits are not spread evenly.
  constexpr u64 safety_factor = 64;
  return options_.max_count < max_size / safety_factor / std::max<u64>(records, 1)
             ? safety_factor * options_.max_count * records
             : max_size;
}

bool Query::fills_every_record(std::string_view pattern) const {
  constexpr u64 rows_at_once = 4096;
  std::vector<u64> positions;
  return std::ranges::all_of(collection_->searched_members(), [&](const Collection::Member& member) {
    const Csa& csa = member.shard.csa;
    std::vector<u64> counts(csa.string_count());
    u64 unfilled = counts.size();
    u64 rows_left = rows_to_fill(counts.size());
    const auto tally = [&](u64 position) {
      if (++counts[csa.string_at(position)] == options_.max_count) --unfilled;
    };
    std::vector<RowRange> waiting;
    u64 waiting_rows = 0;
    const auto locate_waiting = [&] {
      positions.resize(std::exchange(waiting_rows, 0));
      csa.locate(std::exchange(waiting, {}), positions);
      std::ranges::for_each(positions, tally);
    };
    if (unfilled == 0) return true;
    matcher_->match(member.shard, {&pattern, 1}, rows_left, [&](std::span<const Match> matches) {
      for (Match match : matches) {
        while (!match.rows.empty() && unfilled > 0 && rows_left > 0) {
          const u64 size = std::min({match.rows.size(), rows_left, rows_at_once - waiting_rows});
          const RowRange rows{match.rows.begin, match.rows.begin + size};
          match.rows.begin += size;
          rows_left -= size;
          if (match.is_located) {
            for (u64 position = rows.begin; position < rows.end; ++position) tally(position);
            continue;
          }
          waiting.push_back(rows);
          waiting_rows += size;
          if (waiting_rows == rows_at_once) locate_waiting();
        }
      }
    });
    locate_waiting();
    return unfilled == 0;
  });
}

std::vector<u64> Query::patterns_that_fill_every_record(Patterns patterns) const {
  u64 records = 0;
  u64 rows = 0;
  for (const Collection::Member& member : collection_->searched_members()) {
    records += member.shard.record_count();
    rows += member.shard.csa.size();
  }
  // The trial must cost little beside locating all the hits, which follows if it fails.
  const SearchOptions common{.threads = options_.threads, .max_count = 4 * rows_to_fill(records)};
  if (records == 0 || common.max_count > 2 * rows) return {};
  const std::vector<u64> totals = Query(*collection_, *matcher_, common).count(patterns);
  std::vector<u64> tried;
  for (u64 pattern = 0; pattern < totals.size(); ++pattern) {
    if (totals[pattern] == common.max_count) tried.push_back(pattern);
  }
  const u64 none = patterns.size();
  for_each_task(tried.size(), options_.threads, [&](u64 i) {
    if (!fills_every_record(patterns[tried[i]])) tried[i] = none;
  });
  std::erase(tried, none);
  return tried;
}

}  // namespace psidx::detail
