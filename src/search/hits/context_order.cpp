// Locating in the order of the rows, which is that of the text from each hit's start on. Only the matches are
// sorted, so a hit that is passed over is never located.

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "search/hits/locate_job.hpp"
#include "search/hits/query.hpp"
#include "search/hits/search_progress.hpp"

namespace psidx::detail {
namespace {

/// A match, and where it stands in the order. One that is located has a single hit.
struct RankedMatch {
  Match match;
  u64 member = 0;
  Row first_row = 0;

  friend bool operator<(const RankedMatch& a, const RankedMatch& b) { return a.rank() < b.rank(); }
  [[nodiscard]] std::tuple<u32, u64, bool, Row, Shape> rank() const {
    return {match.pattern, member, match.reverse, first_row, match.shape()};
  }
};

/// The first matches in the order.
struct RankedMatches {
  std::vector<RankedMatch> matches;
  bool has_more = false;

  void keep_first(u64 count) {
    if (matches.size() <= count) return;
    std::nth_element(matches.begin(), matches.begin() + static_cast<std::ptrdiff_t>(count), matches.end());
    matches.resize(count);
    has_more = true;
  }
};

class ContextOrder {
 public:
  ContextOrder(const Collection& collection, const Matcher& matcher, const SearchOptions& options,
               const CircleSet& circles, Patterns patterns, const HitHandler& handler)
      : collection_(collection),
        matcher_(matcher),
        options_(options),
        circles_(circles),
        patterns_(patterns),
        handler_(handler),
        end_hit_(options.skip_hits + std::min(options.max_hits, ~options.skip_hits)) {}

  [[nodiscard]] u64 patterns_cut() const { return patterns_cut_; }

  void run_round(std::span<const Range> tasks) {
    constexpr u64 most_for_a_task = u64{1} << 16;
    std::vector<RankedMatches> lists(tasks.size());
    for_each_task(tasks.size(), options_.threads,
                  [&](u64 i) { lists[i] = first_matches(tasks[i], most_for_a_task, std::nullopt); });
    for (u64 i = 0; i < tasks.size(); ++i) {
      if (!lists[i].has_more) {
        report(tasks[i].begin, lists[i].matches);
        continue;
      }
      for (u64 pattern = tasks[i].begin; pattern < tasks[i].end; ++pattern) run_alone(pattern);
    }
  }

 private:
  struct Job {
    LocateJob locating;
    /// Its groups point into this.
    std::vector<Match> matches;
  };

  /// Memory stays bounded: a pattern is matched again for each two million matches.
  void run_alone(u64 pattern) {
    constexpr u64 most_for_a_pattern = u64{1} << 21;
    for (std::optional<RankedMatch> last;;) {
      const RankedMatches list = first_matches({pattern, pattern + 1}, most_for_a_pattern, last);
      report(pattern, list.matches);
      if (!list.has_more || hits_seen_ > end_hit_) return;
      last = list.matches.back();
    }
  }

  /// Up to `most` of those that follow `last`.
  [[nodiscard]] RankedMatches first_matches(Range task, u64 most,
                                            const std::optional<RankedMatch>& last) const {
    RankedMatches list;
    const auto add = [&](const RankedMatch& ranked) {
      if (last && !(*last < ranked)) return;
      list.matches.push_back(ranked);
      if (list.matches.size() == 2 * most) list.keep_first(most);
    };
    std::vector<Match> located;
    std::vector<u64> rows;
    const auto take = [&](u64 member, std::span<const Match> matches) {
      located.clear();
      rows.clear();
      for (const Match& match : matches) {
        if (!match.is_located) {
          add({match, member, match.rows.begin});
          continue;
        }
        for (u64 position = match.rows.begin; position < match.rows.end; ++position) {
          located.emplace_back(match).rows = {position, position + 1};
          rows.push_back(position);
        }
      }
      if (!rows.empty()) collection_.members()[member].shard.csa.rows_at(rows);
      for (u64 i = 0; i < rows.size(); ++i) add({located[i], member, rows[i]});
    };
    matcher_.match_all(collection_, patterns_.subspan(task.begin, task.size()), ~u64{0}, take);
    list.keep_first(most);
    std::sort(list.matches.begin(), list.matches.end());
    return list;
  }

  /// Cuts the matches down to the hits that are wanted.
  std::vector<RankedMatch> wanted_of(u64 first_pattern, std::span<const RankedMatch> all) {
    std::vector<RankedMatch> wanted;
    for (RankedMatch ranked : all) {
      RowRange& rows = ranked.match.rows;
      const u64 pattern = first_pattern + ranked.match.pattern;
      const u64 before = std::exchange(pattern_, pattern) == pattern ? hits_seen_ : 0;
      hits_seen_ = before + rows.size();
      if (before <= end_hit_ && hits_seen_ > end_hit_) ++patterns_cut_;
      rows = {rows.begin + std::clamp(options_.skip_hits, before, hits_seen_) - before,
              rows.begin + std::clamp(end_hit_, before, hits_seen_) - before};
      if (!rows.empty()) wanted.push_back(ranked);
    }
    return wanted;
  }

  void report(u64 first_pattern, std::span<const RankedMatch> all) {
    std::vector<RankedMatch> wanted = wanted_of(first_pattern, all);
    u64 hits = 0;
    for (const RankedMatch& ranked : wanted) hits += ranked.match.rows.size();
    collection_.expect_work(hits);
    std::span<RankedMatch> rest = wanted;
    run_in_order<Job>(
        options_.threads, [&](Job& job) { return fill(job, first_pattern, rest); },
        [&](Job& job) { job.locating.run(collection_, options_, circles_); },
        [&](const Job& job) { handler_(job.locating.result()); });
  }

  /// Moves hits from the front of `rest` to the job. Returns whether there were any.
  bool fill(Job& job, u64 first_pattern, std::span<RankedMatch>& rest) const {
    job.locating.clear();
    job.matches.clear();
    job.matches.reserve(std::min<u64>(rest.size(), LocateJob::capacity(1, std::nullopt)));
    while (!rest.empty()) {
      Match& match = rest[0].match;
      const u64 pattern = first_pattern + match.pattern;
      const u64 capacity = LocateJob::capacity(patterns_[pattern].size(), options_.context);
      if (job.locating.hit_count() >= capacity) break;
      const u64 count = std::min(match.rows.size(), capacity - job.locating.hit_count());
      job.matches.emplace_back(match).rows.end = match.rows.begin + count;
      match.rows.begin += count;
      HitGroup group{pattern, rest[0].member, count, {&job.matches.back(), 1}};
      if (options_.context && matcher_.is_exact(patterns_[pattern])) group.exact_pattern = patterns_[pattern];
      job.locating.add(group);
      if (match.rows.empty()) rest = rest.subspan(1);
    }
    return job.locating.hit_count() > 0;
  }

  const Collection& collection_;
  const Matcher& matcher_;
  const SearchOptions& options_;
  const CircleSet& circles_;
  Patterns patterns_;
  const HitHandler& handler_;
  /// Of each pattern, the first hit that `max_hits` leaves out.
  u64 end_hit_;

  u64 pattern_ = ~u64{0};
  u64 hits_seen_ = 0;
  u64 patterns_cut_ = 0;
};

}  // namespace

u64 Query::locate_in_context_order(Patterns patterns, const HitHandler& handler) const {
  constexpr u64 round_size = 32;
  const std::vector<Range> all = tasks(patterns);
  SearchProgress progress(options_.on_progress);
  progress.expect(patterns.size());
  ContextOrder locating(*collection_, *matcher_, options_, circles_, patterns, handler);
  for (u64 first = 0; first < all.size(); first += round_size) {
    const auto round = std::span(all).subspan(first, std::min<u64>(round_size, all.size() - first));
    locating.run_round(round);
    progress.advance(round.back().end - round.front().begin);
  }
  return locating.patterns_cut();
}

}  // namespace psidx::detail
