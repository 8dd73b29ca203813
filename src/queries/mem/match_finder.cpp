#include "queries/mem/match_finder.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "index/shard/groups.hpp"
#include "psidx/error.hpp"
#include "queries/mem/group_smems.hpp"
#include "queries/mem/rewritten_query.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"

namespace psidx::detail {
namespace {

/// In a shard that is chosen in part, or is told apart by a `grouping`. Without one, all are in group 0.
std::vector<GroupSmem> smems_by_group(const Collection& collection, const Collection::Member& member,
                                      Patterns probes, u64 min_length, const MaximalMatchOptions& options,
                                      std::optional<Grouping> grouping) {
  const std::vector<Range> tasks = query_tasks(probes);
  std::vector<std::vector<GroupSmem>> found(tasks.size());
  for_each_task(tasks.size(), options.threads, [&](u64 task) {
    GroupFinder groups(collection, grouping.value_or(Grouping::record));
    const auto group_of = [&](u64 string) -> std::optional<u64> {
      const u64 record = member.first_record + string;
      if (!options.sources.has(record)) return std::nullopt;
      return grouping ? groups.group_of(record) : 0;
    };
    found[task] = find_group_smems(member.shard.csa, probes.subspan(tasks[task].begin, tasks[task].size()),
                                   min_length, grouping && options.keep_whole, group_of);
  });
  std::vector<GroupSmem> all;
  for (u64 task = 0; task < tasks.size(); ++task) {
    for (const GroupSmem& one : std::exchange(found[task], {}))
      all.emplace_back(one).smem.query += tasks[task].begin;
  }
  return all;
}

}  // namespace

std::vector<Range> query_tasks(Index::Patterns queries) {
  constexpr u64 bytes_per_task = 4096;
  std::vector<Range> tasks;
  u64 bytes = bytes_per_task;
  for (u64 query = 0; query < queries.size(); ++query) {
    if (bytes >= bytes_per_task) {
      tasks.push_back({query, query});
      bytes = 0;
    }
    bytes += queries[query].size() + 1;
    ++tasks.back().end;
  }
  return tasks;
}

MatchFinder::MatchFinder(const Collection& collection, const MaximalMatchOptions& options,
                         std::optional<Grouping> grouping)
    : collection_(collection), options_(options), grouping_(grouping) {
  if (options.min_length == 0) throw ArgumentError("the least length of a match must be 1 or more");
  options.sources.check(collection.fingerprint());
  if (grouping)
    group_count_ =
        1 + (grouping == Grouping::source ? collection.sources().size() : collection.record_count());
}

std::vector<MaximalMatch> MatchFinder::find(Index::Patterns queries, std::span<const u64> skipped) const {
  const bool has_forms = options_.normalize && collection_.content() == Content::text;
  std::vector<MaximalMatch> matches;
  for (const bool in_all_forms : {false, true}) {
    std::vector<std::string_view> sought;
    std::vector<u64> places;
    for (u64 query = 0; query < queries.size(); ++query) {
      if ((has_forms && has_other_forms(queries[query])) != in_all_forms ||
          std::ranges::binary_search(skipped, query))
        continue;
      sought.push_back(queries[query]);
      places.push_back(query);
    }
    if (sought.empty()) continue;
    for (const MaximalMatch& match :
         in_all_forms ? find_in_all_forms(sought) : find_as_written(sought, options_.min_length))
      matches.emplace_back(match).query = key_of(places[query_of(match.query)], group_of(match.query));
  }
  const auto order = [](const MaximalMatch& match) { return std::pair(match.query, match.start); };
  if (!std::ranges::is_sorted(matches, {}, order)) std::ranges::sort(matches, {}, order);
  return matches;
}

std::vector<u64> MatchFinder::count(Index::Patterns stretches) const {
  const SearchOptions exact{.strand = options_.strand,
                            .threads = options_.threads,
                            .normalize = options_.normalize,
                            .sources = options_.sources};
  return Query(collection_, *matcher_for(collection_, exact, {}), exact).count(stretches);
}

std::vector<MaximalMatch> MatchFinder::find_as_written(Index::Patterns queries, u64 min_length) const {
  std::vector<MaximalMatch> matches;
  std::vector<u64> places;
  if (grouping_) {
    places.resize(queries.size());
    std::iota(places.begin(), places.end(), u64{0});
    search_shards(queries, places, min_length, matches);
    return matches;
  }
  // A query that occurs whole needs no more, however many shorter stretches another strand or shard has.
  const std::vector<u64> counts = count(queries);
  std::vector<std::string_view> others;
  for (u64 query = 0; query < queries.size(); ++query) {
    if (queries[query].size() < min_length && !(options_.keep_whole && counts[query] > 0)) continue;
    if (counts[query] > 0) {
      matches.push_back({query, 0, queries[query].size(), counts[query]});
    } else {
      others.push_back(queries[query]);
      places.push_back(query);
    }
  }
  search_shards(others, places, min_length, matches);
  return matches;
}

void MatchFinder::search_shards(Index::Patterns queries, std::span<const u64> places, u64 min_length,
                                std::vector<MaximalMatch>& matches) const {
  const Probes probes(queries, collection_.content(), options_.strand);
  const auto add = [&](const Smem& found, u64 group) {
    const Match probe = probes.match(found.query, {});
    const u64 length = queries[probe.pattern].size();
    matches.push_back({key_of(places[probe.pattern], group), probe.reverse ? length - found.end : found.start,
                       probe.reverse ? length - found.start : found.end, found.count});
  };
  for (const Collection::Member& member : collection_.searched_members()) {
    const SourceChoice::Run records{member.first_record, member.first_record + member.shard.record_count()};
    if (!options_.sources.has_any(records)) continue;
    if (!grouping_ && options_.sources.has_all(records)) {
      for (const Smem& found : find_smems(member.shard.csa, probes.all(), min_length, options_.threads))
        add(found, 0);
    } else {
      for (const auto& [found, group] :
           smems_by_group(collection_, member, probes.all(), min_length, options_, grouping_))
        add(found, group);
    }
    keep_maximal(matches);
  }
}

/// For queries that have several normal forms: seeks each as typed, in NFC and in NFD.
std::vector<MaximalMatch> MatchFinder::find_in_all_forms(Index::Patterns queries) const {
  constexpr std::array forms{NormalForm::as_written, NormalForm::composed, NormalForm::decomposed};
  std::deque<RewrittenQuery> rewritten;
  std::vector<std::string_view> sought;
  std::vector<u64> places;
  for (u64 query = 0; query < queries.size(); ++query) {
    const u64 first = sought.size();
    for (const NormalForm form : forms) {
      RewrittenQuery one(queries[query], form);
      if (std::ranges::count(std::span(sought).subspan(first), one.text()) > 0) continue;
      sought.push_back(rewritten.emplace_back(std::move(one)).text());
      places.push_back(query);
    }
  }
  // One form is at most three times as long as another.
  std::vector<MaximalMatch> matches = find_as_written(sought, ceil_div(options_.min_length, 3));
  for (MaximalMatch& match : matches) {
    rewritten[query_of(match.query)].place(match);
    match.query = key_of(places[query_of(match.query)], group_of(match.query));
  }
  std::erase_if(matches, [&](const MaximalMatch& match) {
    const u64 whole = queries[query_of(match.query)].size();
    return match.end - match.start < std::min(options_.min_length, options_.keep_whole ? whole : UINT64_MAX);
  });
  keep_maximal(matches);
  if (grouping_) return matches;
  sought.clear();
  for (const MaximalMatch& match : matches)
    sought.push_back(queries[match.query].substr(match.start, match.end - match.start));
  const std::vector<u64> counts = count(sought);
  for (u64 i = 0; i < matches.size(); ++i) matches[i].count = counts[i];
  return matches;
}

}  // namespace psidx::detail
