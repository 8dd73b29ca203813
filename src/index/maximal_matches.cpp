#include "psidx/search/maximal_matches.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "index/handle.hpp"
#include "match/choice.hpp"
#include "match/matching_stretches.hpp"
#include "match/pattern_check.hpp"
#include "psidx/error.hpp"
#include "query/query.hpp"

namespace psidx {
namespace {

/// A query less what the checker drops, which knows where each of its letters was.
class CleanQuery {
 public:
  CleanQuery(const detail::PastedSequence& pasted, std::string_view typed)
      : is_turned_(pasted.findings().is_turned) {
    for (const auto& [bytes, kind] : pasted.pieces()) {
      pieces_.push_back({text_.size(), static_cast<std::uint64_t>(bytes.data() - typed.data())});
      text_ += kind == detail::PastedSequence::Kind::letters ? bytes : unmatchable;
    }
    if (text_.empty()) text_ = unmatchable;
    if (is_turned_) std::ranges::reverse(text_);
  }

  [[nodiscard]] std::string_view text() const { return text_; }

  /// Moves a match from `text` to the query as typed.
  void place(MaximalMatch& match) const {
    const std::uint64_t first = is_turned_ ? text_.size() - match.end : match.start;
    const std::uint64_t last = first + (match.end - match.start) - 1;
    match.start = typed_place(first);
    match.end = typed_place(last) + 1;
  }

 private:
  static constexpr std::string_view unmatchable = "!";

  struct Start {
    std::uint64_t clean;
    std::uint64_t typed;
  };

  [[nodiscard]] std::uint64_t typed_place(std::uint64_t clean) const {
    const Start& start = *(std::ranges::upper_bound(pieces_, clean, {}, &Start::clean) - 1);
    return start.typed + (clean - start.clean);
  }

  bool is_turned_;
  std::string text_;
  std::vector<Start> pieces_;
};

std::vector<MaximalMatch> find_maximal(const detail::Collection& collection, Index::Patterns queries,
                                       const MaximalMatchOptions& options) {
  // A query that occurs whole needs no more, however many shorter stretches another strand or shard has.
  const SearchOptions exact{.strand = options.strand, .threads = options.threads};
  const std::vector<std::uint64_t> counts =
      detail::Query(collection, *matcher_for(collection, exact, {}), exact).count(queries);
  std::vector<MaximalMatch> matches;
  std::vector<std::string_view> others;
  std::vector<std::uint64_t> other_numbers;
  for (std::uint64_t query = 0; query < queries.size(); ++query) {
    if (queries[query].size() < options.min_length) continue;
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
         find_stretches(member.shard.csa, probes.all(), options.min_length, options.threads)) {
      const detail::Match source = probes.match(found.query, {});
      const std::uint64_t length = others[source.pattern].size();
      matches.push_back({other_numbers[source.pattern], source.reverse ? length - found.end : found.start,
                         source.reverse ? length - found.start : found.end, found.count});
    }
    keep_maximal(matches);
  }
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
  PatternChecker checker(
      index, {.strand = options.strand, .strict = options.strict, .on_notice = options.on_notice});
  std::vector<MaximalMatch> matches = maximal_matches(index, queries, {}, checker, options);
  checker.report();
  return matches;
}

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries, Index::Patterns labels,
                                          PatternChecker& checker, const MaximalMatchOptions& options) {
  if (options.min_length == 0) throw ArgumentError("the least length of a match must be 1 or more");
  std::vector<std::string_view> sought(queries.begin(), queries.end());
  std::map<std::uint64_t, CleanQuery> cleaned;
  for (std::uint64_t query = 0; query < queries.size(); ++query) {
    if (const auto pasted =
            checker.inner().check_query(queries[query], query < labels.size() ? labels[query] : "")) {
      sought[query] = cleaned.try_emplace(query, *pasted, queries[query]).first->second.text();
    }
  }
  std::vector<MaximalMatch> matches = find_maximal(detail::Handle::collection(index), sought, options);
  if (cleaned.empty()) return matches;
  for (MaximalMatch& match : matches) {
    if (const auto clean = cleaned.find(match.query); clean != cleaned.end()) clean->second.place(match);
  }
  std::ranges::sort(matches, {},
                    [](const MaximalMatch& match) { return std::pair(match.query, match.start); });
  return matches;
}

}  // namespace psidx
