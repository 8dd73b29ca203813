#include "search/backtracking/backtracking_search.hpp"

#include <algorithm>
#include <limits>

#include "base/progress_polling.hpp"
#include "search/backtracking/right_check.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t nodes_at_once = 512;
constexpr std::size_t patterns_at_once = 256;
/// Partial matches that may wait for their check.
constexpr std::size_t most_waiting = std::size_t{1} << 18;
/// Checks that cost less than this are not worth an estimate of the alternative.
constexpr double trifling_cost = 300;

struct Search {
  Rule rule;
  u32 pattern = 0;
  u32 start = 0;
  /// What checking its partial matches would cost so far, and what starting at the pattern's end would.
  double check_cost = 0;
  double restart_cost = 0;
  bool is_live = true;
};

/// The rows at which a search's pattern matches from `position` to the search's start.
struct Node {
  RowRange rows;
  u32 search = 0;
  u32 position = 0;
  MismatchTally tally;
};

class BacktrackingSearch {
 public:
  BacktrackingSearch(const Csa& csa, const LetterTable& letters, u32 budget, const RowSink& sink)
      : csa_(csa), letters_(letters), model_(csa, letters), budget_(budget), sink_(sink) {}

  void run(std::span<const StrandProbe> patterns, u32 first_pattern) {
    plan(patterns, first_pattern);
    while (!stack_.empty()) {
      step_left();
      poll_progress();
      // A search can be restarted only while none of its rows has been reported.
      if (stack_.empty()) restart_abandoned();
    }
    check_right(
        csa_, waiting_,
        [this](u32 search) { return searches_[search].is_live ? &searches_[search].rule : nullptr; },
        [this](const PartialMatch& match) { report(match.search, match.rows, match.tally); });
  }

 private:
  void plan(std::span<const StrandProbe> patterns, u32 first_pattern) {
    searches_.clear();
    places_.clear();
    std::size_t total = 0;
    for (const StrandProbe& pattern : patterns) total += pattern.size();
    places_.reserve(total);  // The rules point into it.
    first_pattern_ = first_pattern;
    is_wanted_.assign(patterns.size(), true);

    for (u32 pattern = 0; pattern < patterns.size(); ++pattern) {
      const u32 pieces = cut_into_pieces(patterns[pattern], letters_, budget_, places_);
      const auto places = std::span<const Place>(places_).last(patterns[pattern].size());
      // With no pieces, the one search has a seed past them all. The last seed runs first: it has the exact
      // hits.
      for (u32 seed = pieces == 0 ? budget_ : 0; seed <= budget_; ++seed) {
        const Rule rule{places, static_cast<u8>(seed), static_cast<u8>(budget_)};
        begin(rule, pattern, model_.best_start(rule));
      }
    }
  }

  void begin(Rule rule, u32 pattern, u32 start) {
    stack_.push_back({{0, csa_.size()}, static_cast<u32>(searches_.size()), start, rule.initial_tally()});
    searches_.push_back({rule, pattern, start});
  }

  void restart_abandoned() {
    std::erase_if(waiting_, [this](const PartialMatch& match) { return !searches_[match.search].is_live; });
    for (const u32 index : abandoned_) {
      const Search search = searches_[index];
      if (is_wanted_[search.pattern])
        begin(search.rule, search.pattern, static_cast<u32>(search.rule.places.size()));
    }
    abandoned_.clear();
  }

  /// Replaces the nodes at the top of the stack by their children.
  void step_left() {
    const std::size_t count = std::min(stack_.size(), nodes_at_once);
    parents_.assign(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
    stack_.resize(stack_.size() - count);
    narrowed_.clear();
    narrowed_by_.clear();
    narrowed_from_.clear();
    branched_.clear();
    branched_from_.clear();
    branches_.clear();

    for (u32 i = 0; i < count; ++i) {
      const Node& node = parents_[i];
      const Search& search = searches_[node.search];
      if (!search.is_live) continue;
      const Place& place = search.rule.places[node.position - 1];
      const auto& letter = *place.letter;
      const u64 cheap_symbols = std::min<u64>(letter.symbols.size(), node.rows.size());
      if (letter.symbol_count > cheap_symbols || search.rule.allows_mismatch(place, node.tally)) {
        branched_.push_back(node.rows);
        branched_from_.push_back(i);
        continue;
      }
      for (u32 k = 0; k < letter.symbol_count; ++k) {
        narrowed_.push_back(node.rows);
        narrowed_by_.push_back(letter.symbols[k]);
        narrowed_from_.push_back(i);
      }
    }

    csa_.branch_left(branched_, branches_);
    for (const Branch& branch : branches_)
      descend(parents_[branched_from_[branch.source]], branch.label, branch.range);
    csa_.extend_left(narrowed_, narrowed_by_);
    for (std::size_t i = 0; i < narrowed_.size(); ++i) {
      descend(parents_[narrowed_from_[i]], narrowed_by_[i], narrowed_[i]);
    }
  }

  void descend(Node& parent, Symbol symbol, RowRange rows) {
    // Children share out their parent's rows. Holding them to that keeps a damaged file's tree finite.
    if (rows.empty() || rows.size() > parent.rows.size()) return;
    parent.rows.end -= rows.size();

    const Search& search = searches_[parent.search];
    Node child{rows, parent.search, parent.position - 1, parent.tally};
    const Place& place = search.rule.places[child.position];
    if (!search.rule.read(place, place.opens_piece, symbol, child.tally)) return;
    if (child.position > 0) {
      stack_.push_back(child);
    } else if (search.start == search.rule.places.size()) {
      report(child.search, rows, child.tally);
    } else {
      await_check(child);
    }
  }

  /// Keeps a partial match, or abandons its search if that has found too many to check.
  void await_check(const Node& node) {
    Search& search = searches_[node.search];
    if (!search.is_live) return;
    search.check_cost += static_cast<double>(node.rows.size()) * model_.check_cost(search.start);
    if (search.check_cost > trifling_cost && search.restart_cost == 0) {
      search.restart_cost = model_.search_cost(search.rule, static_cast<u32>(search.rule.places.size()),
                                               std::numeric_limits<double>::max());
    }
    if (search.check_cost > std::max(trifling_cost, search.restart_cost) || waiting_.size() == most_waiting) {
      search.is_live = false;
      abandoned_.push_back(node.search);
    } else {
      waiting_.push_back({node.rows, node.search, search.start, node.tally});
    }
  }

  void report(u32 search, RowRange rows, MismatchTally tally) {
    const u32 pattern = searches_[search].pattern;
    if (!is_wanted_[pattern] || sink_(first_pattern_ + pattern, rows, tally.used)) return;
    is_wanted_[pattern] = false;
    for (Search& other : searches_) other.is_live = other.is_live && other.pattern != pattern;
  }

  const Csa& csa_;
  const LetterTable& letters_;
  CostModel model_;
  u32 budget_;
  const RowSink& sink_;

  u32 first_pattern_ = 0;
  std::vector<Place> places_;
  std::vector<bool> is_wanted_;
  std::vector<Search> searches_;
  std::vector<u32> abandoned_;
  std::vector<Node> stack_;
  std::vector<PartialMatch> waiting_;

  // One step's work.
  std::vector<Node> parents_;
  std::vector<RowRange> narrowed_;
  std::vector<Symbol> narrowed_by_;
  std::vector<u32> narrowed_from_;
  std::vector<RowRange> branched_;
  std::vector<u32> branched_from_;
  std::vector<Branch> branches_;
};

}  // namespace

void find_by_backtracking(const Csa& csa, const LetterTable& letters, std::span<const StrandProbe> patterns,
                          u32 budget, const RowSink& sink) {
  BacktrackingSearch search(csa, letters, budget, sink);
  for (std::size_t first = 0; first < patterns.size(); first += patterns_at_once) {
    search.run(patterns.subspan(first, std::min(patterns_at_once, patterns.size() - first)),
               static_cast<u32>(first));
  }
}

}  // namespace psidx::detail
