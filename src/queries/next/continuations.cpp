// The continuations of a pattern form a tree, in which no child is commoner than its parent. The commonest
// nodes are opened first, and one that is rarer than the last of the top so far is never opened.

#include "psidx/search/continuations.hpp"

#include <iterator>
#include <map>
#include <queue>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "psidx/error.hpp"
#include "queries/next/neighbours.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {
namespace detail {
namespace {

/// Hits of one shard and strand that are continued alike.
struct ContinuedHits {
  const Csa* csa = nullptr;
  bool reverse = false;
  Neighbours neighbours;
};

/// The start of a continuation, and all the hits that have it.
struct ContinuationNode {
  u64 count = 0;
  std::vector<ContinuedHits> hits;
};

class ContinuationSearch {
 public:
  ContinuationSearch(u64 pattern, const ContinuationOptions& options)
      : pattern_(pattern), options_(options) {}

  std::vector<Continuation> run(ContinuationNode root) && {
    constexpr u64 nodes_in_a_batch = 16;
    if (root.count > 0) waiting_.push_back(std::move(root));
    while (has_contender()) {
      std::vector<ContinuedHits> hits;
      for (u64 taken = 0; taken < nodes_in_a_batch && has_contender(); ++taken) take_commonest(hits);
      read_on(hits);
      poll_progress();
    }
    std::ranges::sort(found_, [](const Continuation& left, const Continuation& right) {
      return std::tie(right.count, left.text) < std::tie(left.count, right.text);
    });
    if (options_.top > 0 && found_.size() > options_.top) found_.resize(options_.top);
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool may_reach_top(u64 count) const {
    return options_.top == 0 || top_counts_.size() < options_.top || count >= top_counts_.top();
  }
  [[nodiscard]] bool has_contender() const {
    return !waiting_.empty() && may_reach_top(waiting_.front().count);
  }

  void take_commonest(std::vector<ContinuedHits>& hits) {
    std::ranges::pop_heap(waiting_, {}, &ContinuationNode::count);
    ContinuationNode& node = waiting_.back();
    // Each opening reads again from the start of the hit. So the depth doubles, and a few hits go all the
    // way.
    constexpr u64 few_hits = 8;
    const u64 depth = node.hits.front().neighbours.characters;
    const bool goes_all_the_way = options_.top == 0 || node.count <= few_hits;
    for (ContinuedHits& some : node.hits) {
      some.neighbours.wanted =
          goes_all_the_way ? options_.length : std::clamp<u64>(2 * depth, 1, options_.length);
      hits.push_back(std::move(some));
    }
    waiting_.pop_back();
  }

  void read_on(std::vector<ContinuedHits>& hits) {
    std::map<std::pair<const Csa*, bool>, std::vector<Neighbours>> batches;
    for (ContinuedHits& some : hits) batches[{some.csa, some.reverse}].push_back(std::move(some.neighbours));
    std::map<std::string, ContinuationNode> children;
    for (auto& [source, groups] : batches) {
      const auto [csa, reverse] = source;
      (options_.before != reverse ? read_on_left : read_on_right)(*csa, groups);
      for (Neighbours& group : groups) {
        std::string text = group.bytes.substr(0, group.size);
        if (reverse) complement.apply(text);
        if (options_.before) std::ranges::reverse(text);
        ContinuationNode& child = children[text];
        child.count += group.rows.size();
        child.hits.push_back({csa, reverse, std::move(group)});
      }
    }
    for (auto& [text, child] : children) {
      if (may_reach_top(child.count)) place(text, std::move(child));
    }
  }

  void place(const std::string& text, ContinuationNode node) {
    const Neighbours& any = node.hits.front().neighbours;
    if (any.characters == any.wanted && any.wanted < options_.length) {
      waiting_.push_back(std::move(node));
      std::ranges::push_heap(waiting_, {}, &ContinuationNode::count);
      return;
    }
    found_.push_back({pattern_, text, node.count});
    top_counts_.push(node.count);
    if (top_counts_.size() > options_.top) top_counts_.pop();
  }

  u64 pattern_;
  const ContinuationOptions& options_;
  /// A heap, with the commonest in front.
  std::vector<ContinuationNode> waiting_;
  std::vector<Continuation> found_;
  /// Of the commonest that have been found, with the least on top.
  std::priority_queue<u64, std::vector<u64>, std::greater<>> top_counts_;
};

/// `first` is the place of `patterns` in the whole batch.
std::vector<Continuation> continue_patterns(const Collection& collection, const Matcher& matcher,
                                            Index::Patterns patterns, u64 first,
                                            const ContinuationOptions& options) {
  std::vector<ContinuationNode> roots(patterns.size());
  for (const Collection::Member& member : collection.searched_members()) {
    matcher.match(member.shard, patterns, ~u64{0}, [&](std::span<const Match> matches) {
      for (const Match& match : matches) {
        roots[match.pattern].count += match.rows.size();
        roots[match.pattern].hits.push_back({&member.shard.csa, match.reverse, {match.rows, match.length}});
      }
    });
  }
  std::vector<Continuation> found;
  for (u64 i = 0; i < roots.size(); ++i) {
    std::ranges::move(ContinuationSearch(first + i, options).run(std::move(roots[i])),
                      std::back_inserter(found));
  }
  return found;
}

}  // namespace
}  // namespace detail

std::vector<Continuation> continuations(const Index& index, Index::Patterns patterns,
                                        const ContinuationOptions& options) {
  if (detail::needs_check(index)) {
    detail::Handle::unchecked(index).expect_work(patterns.size());
    return detail::checked_call(
        index,
        [&](const Index& unchecked, const ContinuationOptions& given) {
          return continuations(unchecked, patterns, given);
        },
        options);
  }
  using namespace detail;
  if (options.length == 0) throw ArgumentError("the length of a continuation must be 1 or more");
  const Collection& collection = Handle::collection(index);
  const SearchOptions search{.strand = options.strand,
                             .iupac = options.iupac,
                             .ignore_case = options.ignore_case,
                             .il = options.il,
                             .strict = options.strict,
                             .on_notice = options.on_notice,
                             .normalize = options.normalize,
                             .skip_bad = options.skip_bad,
                             .raw_bytes = options.raw_bytes};
  PatternCheck check(collection, search);
  const Index::Patterns checked = check.check(patterns);
  check.report();

  std::vector<Continuation> found;
  check.for_each_part(checked, search, [&](u64 first, Index::Patterns part, const Spelling& spelling) {
    const std::unique_ptr<Matcher> matcher = matcher_for(collection, search, spelling);
    const u64 task_size = std::clamp<u64>(part.size() / 64, 1, 256);
    std::vector<std::vector<Continuation>> results(ceil_div(part.size(), task_size));
    for_each_task(results.size(), options.threads, [&](u64 task) {
      const u64 begin = task * task_size;
      const Index::Patterns some = part.subspan(begin, std::min(task_size, part.size() - begin));
      results[task] = continue_patterns(collection, *matcher, some, first + begin, options);
    });
    for (std::vector<Continuation>& result : results) std::ranges::move(result, std::back_inserter(found));
  });
  return found;
}

}  // namespace psidx
