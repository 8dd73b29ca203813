// Locating, in rounds: a few tasks' patterns are matched, and then their rows are cut into jobs of equal
// work. Whatever is too large to hold, be it a task's matches or a pattern's hits, takes a slower way that
// streams.

#include <tuple>

#include "base/format_message.hpp"
#include "base/parallel.hpp"
#include "index/shard/unpacker.hpp"
#include "psidx/error.hpp"
#include "search/hits/locate_job.hpp"
#include "search/hits/query.hpp"
#include "search/hits/search_progress.hpp"

namespace psidx::detail {
namespace {

constexpr u64 tasks_per_round = 32;
/// 10 MiB of them.
constexpr u64 most_matches_held = u64{1} << 18;

/// The matches of some patterns, by pattern and then by shard, cut down to `max_hits`.
struct MatchList {
  Range patterns;
  /// There were too many to hold, and none are.
  bool is_overfull = false;
  u64 patterns_cut = 0;
  std::vector<Match> matches;
  std::vector<HitGroup> groups;
};

class Locating {
 public:
  Locating(const Collection& collection, const Matcher& matcher, const SearchOptions& options,
           const CircleSet& circles, Patterns patterns, const HitHandler& handler)
      : collection_(collection),
        matcher_(matcher),
        options_(options),
        circles_(circles),
        patterns_(patterns),
        handler_(handler),
        progress_(options.on_progress),
        unpacker_(collection, options.threads) {
    progress_.expect(patterns.size());
  }

  [[nodiscard]] u64 patterns_cut() const { return patterns_cut_; }

  void run_round(std::span<const Range> tasks) {
    std::vector<MatchList> lists(tasks.size());
    for_each_task(tasks.size(), options_.threads, [&](u64 i) {
      lists[i] = collect(tasks[i]);
      if (!lists[i].is_overfull) progress_.advance(tasks[i].size());
    });
    std::vector<HitGroup> groups;
    for (const MatchList& list : lists) {
      patterns_cut_ += list.patterns_cut;
      groups.insert(groups.end(), list.groups.begin(), list.groups.end());
      if (!list.is_overfull) continue;
      report(std::exchange(groups, {}));
      run_overfull(list.patterns);
    }
    report(groups);
  }

 private:
  struct Found {
    Match match;
    u64 member;
  };

  /// Thrown through a matcher, to spare it the rest of a search whose matches cannot be held.
  class Overfull : public std::exception {};

  [[nodiscard]] std::vector<Found> find(Range task) const {
    std::vector<Found> found;
    found.reserve(task.size());
    matcher_.match_all(collection_, patterns_.subspan(task.begin, task.size()), options_.max_hits,
                       [&](u64 member, std::span<const Match> matches) {
                         if (found.size() + matches.size() > most_matches_held) throw Overfull();
                         for (const Match& match : matches) found.push_back({match, member});
                       });
    return found;
  }

  [[nodiscard]] MatchList collect(Range task) const {
    MatchList list;
    list.patterns = task;
    std::vector<Found> found;
    try {
      found = find(task);
    } catch (const Overfull&) {
      list.is_overfull = true;
      return list;
    }
    const auto order = [](const Found& one) {
      return std::tuple(one.match.pattern, one.member, one.match.shape(), one.match.rows.begin);
    };
    if (!std::ranges::is_sorted(found, {}, order)) std::ranges::sort(found, {}, order);
    group(found, list);
    return list;
  }

  void group(std::span<const Found> found, MatchList& list) const {
    list.matches.reserve(found.size());  // The groups point into it.
    u64 pattern = ~u64{0};
    u64 seen = 0;
    for (auto [match, member] : found) {
      const u64 before = list.patterns.begin + match.pattern == pattern ? seen : 0;
      pattern = list.patterns.begin + match.pattern;
      seen = before + match.rows.size();
      if (before <= options_.max_hits && seen > options_.max_hits) ++list.patterns_cut;
      if (!keep_allowed(match, before)) continue;
      list.matches.push_back(match);
      if (list.groups.empty() || list.groups.back().pattern != pattern ||
          list.groups.back().member != member) {
        list.groups.push_back({pattern, member, 0, {&list.matches.back(), 0}});
        if (options_.context && matcher_.is_exact(patterns_[pattern]))
          list.groups.back().exact_pattern = patterns_[pattern];
      }
      HitGroup& last = list.groups.back();
      last.hit_count += match.rows.size();
      last.matches = {last.matches.data(), last.matches.size() + 1};
    }
  }

  /// Cuts a match down to what `max_hits` allows after `before` rows. Returns whether anything is left.
  bool keep_allowed(Match& match, u64 before) const {
    const u64 allowed = options_.max_hits - std::min(before, options_.max_hits);
    match.rows.end = match.rows.begin + std::min(match.rows.size(), allowed);
    return !match.rows.empty();
  }

  void run_overfull(Range task) {
    if (task.size() > 1) {
      const u64 step = ceil_div(task.size(), 8);
      std::vector<Range> parts;
      for (u64 begin = task.begin; begin < task.end; begin += step) {
        parts.push_back({begin, std::min(begin + step, task.end)});
      }
      return run_round(parts);
    }
    u64 before = 0;
    const Range searched = collection_.searched_places();
    for (u64 member = searched.begin; member < searched.end && before <= options_.max_hits; ++member) {
      u64 seen = 0;
      const auto source = [&](const MatchSink& sink) {
        seen = before;
        matcher_.match(collection_.members()[member].shard, patterns_.subspan(task.begin, 1),
                       options_.max_hits - before, [&](std::span<const Match> matches) {
                         for (Match match : matches) {
                           const u64 earlier = std::exchange(seen, seen + match.rows.size());
                           if (keep_allowed(match, earlier)) sink({&match, 1});
                         }
                       });
      };
      report_large({task.begin, member, 0, {}}, source);
      before = seen;
    }
    if (before > options_.max_hits) ++patterns_cut_;
    progress_.advance(1);
  }

  [[nodiscard]] u64 capacity(const HitGroup& group) const {
    return LocateJob::capacity(patterns_[group.pattern].size(), options_.context);
  }

  /// Counts the reading of so many of a group's contexts towards unpacking their shard.
  void expect_contexts(const HitGroup& group, u64 hits) {
    if (!options_.context) return;
    const Csa& csa = collection_.members()[group.member].shard.csa;
    const u64 mean_record = csa.size() / std::max<u64>(csa.string_count(), 1);
    const u64 flanks =
        std::min(options_.context->before, max_size) + std::min(options_.context->after, max_size);
    const u64 size = std::clamp<u64>(patterns_[group.pattern].size() + flanks, 1, mean_record + 1);
    unpacker_.expect(group.member, hits, std::min(hits, max_size / size) * size);
  }

  /// About how many contexts of a group that fits one job are read: adjacent rows share theirs, as far as the
  /// strict runs are long.
  [[nodiscard]] u64 distinct_contexts(const HitGroup& group) const {
    constexpr u64 rows_that_differ = 8;
    const StrictRuns& psi = collection_.members()[group.member].shard.csa.psi();
    const u64 sharing = psi.size() / (rows_that_differ * std::min(psi.strict_run_count(), psi.size()) + 1);
    return ceil_div(group.hit_count, std::max<u64>(sharing, 1));
  }

  void report(std::span<const HitGroup> groups) {
    u64 hits = 0;
    for (const HitGroup& group : groups) hits += group.hit_count;
    collection_.expect_work(hits);
    if (options_.context) {
      for (const HitGroup& group : groups) {
        if (group.hit_count <= capacity(group)) expect_contexts(group, distinct_contexts(group));
      }
      const Range searched = collection_.searched_places();
      for (u64 member = searched.begin; member < searched.end; ++member) unpacker_.prepare(member);
    }
    const auto fill = [&](LocateJob& job) {
      for (; !groups.empty() && job.hit_count() + groups[0].hit_count <= capacity(groups[0]);
           groups = groups.subspan(1)) {
        job.add(groups[0]);
      }
    };
    for (run_jobs(fill); !groups.empty(); run_jobs(fill)) {
      report_large(groups[0], [&](const MatchSink& sink) { sink(groups[0].matches); });
      groups = groups.subspan(1);
    }
  }

  /// Runs the jobs that `fill` fills, until it leaves one empty.
  void run_jobs(const std::function<void(LocateJob&)>& fill) const {
    run_in_order<LocateJob>(
        options_.threads,
        [&](LocateJob& job) {
          job.clear();
          fill(job);
          return job.hit_count() > 0;
        },
        [&](LocateJob& job) { job.run(collection_, options_, circles_); },
        [&](const LocateJob& job) { handler_(job.result()); });
  }

  void report_large(const HitGroup& group, const MatchSource& source) {
    HitSet hits(collection_.members()[group.member].shard.csa, source, options_.threads);
    expect_contexts(group, hits.size());
    unpacker_.prepare(group.member);
    run_jobs([&](LocateJob& job) { job.take({group.pattern, group.member, capacity(group), {}}, hits); });
  }

  const Collection& collection_;
  const Matcher& matcher_;
  const SearchOptions& options_;
  const CircleSet& circles_;
  Patterns patterns_;
  const HitHandler& handler_;
  SearchProgress progress_;
  PsiUnpacker unpacker_;
  u64 patterns_cut_ = 0;
};

}  // namespace

u64 Query::locate(Patterns patterns, const HitHandler& handler) const {
  if (options_.order == HitOrder::context) return locate_in_context_order(patterns, handler);
  if (options_.skip_hits > 0)
    throw ArgumentError(message("{} needs {}", option("skip_hits"), option("order", "context")));
  const std::vector<Range> all = tasks(patterns);
  Locating locating(*collection_, *matcher_, options_, circles_, patterns, handler);
  for (u64 first = 0; first < all.size(); first += tasks_per_round) {
    locating.run_round(std::span(all).subspan(first, std::min<u64>(tasks_per_round, all.size() - first)));
  }
  return locating.patterns_cut();
}

}  // namespace psidx::detail
