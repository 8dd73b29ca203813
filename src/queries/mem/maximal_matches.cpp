#include "psidx/search/maximal_matches.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <tuple>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/unicode.hpp"
#include "psidx/error.hpp"
#include "queries/mem/smems.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {
namespace {

using detail::u64;

/// A query as it is sought, which knows where in the query as typed each of its bytes came from.
class RewrittenQuery {
 public:
  explicit RewrittenQuery(detail::PastedSequence pasted)
      : text_(std::move(pasted.text)), runs_(std::move(pasted.runs)), is_turned_(pasted.is_turned) {}

  /// The query in a normal form.
  RewrittenQuery(std::string_view typed, detail::NormalForm form) : typed_(typed) {
    for (u64 place = 0, size = 0; place < typed.size(); place += size) {
      size = detail::first_cluster_size(typed.substr(place));
      runs_.push_back({text_.size(), place});
      text_ += detail::normal_form(typed.substr(place, size), form);
    }
    runs_.push_back({text_.size(), typed.size()});
  }

  [[nodiscard]] std::string_view text() const { return text_; }

  /// Moves a match from `text` to the query as typed. In text it keeps to whole clusters.
  void place(MaximalMatch& match) const {
    if (!typed_.empty()) {
      match.start = std::ranges::lower_bound(runs_, match.start, {}, &Run::in_text)->in_typed;
      match.end = std::max(match.start, run_at(match.end).in_typed);
      return;
    }
    const auto typed_place = [this](u64 place) {
      return run_at(place).in_typed + (place - run_at(place).in_text);
    };
    const u64 first = is_turned_ ? text_.size() - match.end : match.start;
    const u64 last = first + (match.end - match.start) - 1;
    match.start = typed_place(first);
    match.end = typed_place(last) + 1;
  }

 private:
  using Run = detail::PastedSequence::Run;

  [[nodiscard]] const Run& run_at(u64 place) const {
    return *(std::ranges::upper_bound(runs_, place, {}, &Run::in_text) - 1);
  }

  std::string_view typed_;
  std::string text_;
  std::vector<Run> runs_;
  bool is_turned_ = false;
};

std::vector<u64> count_in_index(const detail::Collection& collection, Index::Patterns stretches,
                                const MaximalMatchOptions& options) {
  const SearchOptions exact{
      .strand = options.strand, .threads = options.threads, .normalize = options.normalize};
  return detail::Query(collection, *matcher_for(collection, exact, {}), exact).count(stretches);
}

std::vector<MaximalMatch> find_maximal(const detail::Collection& collection, Index::Patterns queries,
                                       const MaximalMatchOptions& options) {
  // A query that occurs whole needs no more, however many shorter stretches another strand or shard has.
  const std::vector<u64> counts = count_in_index(collection, queries, options);
  std::vector<MaximalMatch> matches;
  std::vector<std::string_view> others;
  std::vector<std::uint64_t> other_numbers;
  for (std::uint64_t query = 0; query < queries.size(); ++query) {
    if (queries[query].size() < options.min_length && !(options.keep_whole && counts[query] > 0)) continue;
    if (counts[query] > 0) {
      matches.push_back({query, 0, queries[query].size(), counts[query]});
    } else {
      others.push_back(queries[query]);
      other_numbers.push_back(query);
    }
  }

  const detail::Probes probes(others, collection.content(), options.strand);
  for (const auto& member : collection.searched_members()) {
    for (const auto& found :
         find_smems(member.shard.csa, probes.all(), options.min_length, options.threads)) {
      const detail::Match source = probes.match(found.query, {});
      const std::uint64_t length = others[source.pattern].size();
      matches.push_back({other_numbers[source.pattern], source.reverse ? length - found.end : found.start,
                         source.reverse ? length - found.start : found.end, found.count});
    }
    keep_maximal(matches);
  }
  return matches;
}

/// For queries that have several normal forms: seeks each as typed, in NFC and in NFD.
std::vector<MaximalMatch> find_in_all_forms(const detail::Collection& collection, Index::Patterns queries,
                                            const MaximalMatchOptions& options) {
  constexpr std::array forms{detail::NormalForm::as_written, detail::NormalForm::composed,
                             detail::NormalForm::decomposed};
  std::deque<RewrittenQuery> rewritten;
  std::vector<std::string_view> sought;
  std::vector<u64> sources;
  for (u64 query = 0; query < queries.size(); ++query) {
    const u64 first = sought.size();
    for (const detail::NormalForm form : forms) {
      RewrittenQuery one(queries[query], form);
      if (std::ranges::count(std::span(sought).subspan(first), one.text()) > 0) continue;
      sought.push_back(rewritten.emplace_back(std::move(one)).text());
      sources.push_back(query);
    }
  }
  // One form is at most three times as long as another.
  MaximalMatchOptions in_any_form = options;
  in_any_form.min_length = detail::ceil_div(options.min_length, 3);
  std::vector<MaximalMatch> matches = find_maximal(collection, sought, in_any_form);
  for (MaximalMatch& match : matches) {
    rewritten[match.query].place(match);
    match.query = sources[match.query];
  }
  std::erase_if(matches, [&](const MaximalMatch& match) {
    const u64 whole = queries[match.query].size();
    return match.end - match.start < std::min(options.min_length, options.keep_whole ? whole : UINT64_MAX);
  });
  keep_maximal(matches);
  sought.clear();
  for (const MaximalMatch& match : matches)
    sought.push_back(queries[match.query].substr(match.start, match.end - match.start));
  const std::vector<u64> counts = count_in_index(collection, sought, options);
  for (u64 i = 0; i < matches.size(); ++i) matches[i].count = counts[i];
  return matches;
}

}  // namespace

// The counts are whole: a stretch that is maximal overall is maximal wherever it occurs.
void keep_maximal(std::vector<MaximalMatch>& matches) {
  std::ranges::sort(matches, [](const MaximalMatch& left, const MaximalMatch& right) {
    return std::tie(left.query, left.start, right.end) < std::tie(right.query, right.start, left.end);
  });
  std::size_t kept = 0;
  for (const MaximalMatch& match : matches) {
    if (kept == 0 || matches[kept - 1].query != match.query || matches[kept - 1].end < match.end) {
      matches[kept++] = match;
    } else if (MaximalMatch& last = matches[kept - 1]; last.start == match.start && last.end == match.end) {
      last.count += match.count;
    }
  }
  matches.resize(kept);
}

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries,
                                          const MaximalMatchOptions& options) {
  PatternChecker checker(index, {.strand = options.strand,
                                 .strict = options.strict,
                                 .on_notice = options.on_notice,
                                 .skip_bad = options.skip_bad,
                                 .raw_bytes = options.raw_bytes});
  std::vector<MaximalMatch> matches = maximal_matches(index, queries, {}, checker, options);
  checker.report();
  return matches;
}

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries, Index::Patterns labels,
                                          PatternChecker& checker, const MaximalMatchOptions& options) {
  if (detail::needs_check(index)) {
    // Each symbol takes a few steps, and an item of work is two dozen.
    u64 items = 0;
    for (const std::string_view query : queries) items += 1 + query.size() / 8;
    detail::Handle::unchecked(index).expect_work(items);
    const auto search_unchecked = [&](const Index& unchecked, const MaximalMatchOptions& given) {
      return maximal_matches(unchecked, queries, labels, checker, given);
    };
    return detail::checked_call(index, search_unchecked, options);
  }
  if (options.min_length == 0) throw ArgumentError("the least length of a match must be 1 or more");
  const detail::Collection& collection = detail::Handle::collection(index);
  detail::PatternCheck& check = checker.inner();
  const Index::Patterns checked = check.check_queries(queries, labels);
  const bool has_forms = options.normalize && index.content() == Content::text;

  std::vector<MaximalMatch> matches;
  const auto search = [&](auto find, bool in_all_forms) {
    std::vector<std::string_view> sought;
    std::vector<u64> places;
    for (u64 query = 0; query < checked.size(); ++query) {
      if ((has_forms && detail::has_other_forms(checked[query])) != in_all_forms ||
          std::ranges::binary_search(check.skipped(), query))
        continue;
      sought.push_back(checked[query]);
      places.push_back(query);
    }
    if (sought.empty()) return;
    for (const MaximalMatch& match : find(collection, sought, options))
      matches.emplace_back(match).query = places[match.query];
  };
  search(find_maximal, false);
  search(find_in_all_forms, true);

  std::map<u64, RewrittenQuery> rewritten;
  for (MaximalMatch& match : matches) {
    if (checked[match.query].data() == queries[match.query].data()) continue;
    if (!rewritten.contains(match.query)) rewritten.emplace(match.query, check.parse(queries[match.query]));
    rewritten.at(match.query).place(match);
  }
  std::ranges::sort(matches, {},
                    [](const MaximalMatch& match) { return std::pair(match.query, match.start); });
  return matches;
}

}  // namespace psidx
