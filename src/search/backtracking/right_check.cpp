#include "search/backtracking/right_check.hpp"

#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t walks_at_once = 256;

struct Walk {
  PartialMatch match;
  const Rule* rule = nullptr;
  /// How far the walk has come, and the tally there. It starts at the pattern's start.
  u32 position = 0;
  MismatchTally tally;
};

/// Walks in step. One of a single row has one cursor, and the others two.
class Walks {
 public:
  [[nodiscard]] std::size_t size() const { return walks_.size(); }

  void add(const Walk& walk, Row first, Row last) {
    walks_.push_back(walk);
    cursors_.push_back(first);
    if (walk.match.rows.size() > 1) cursors_.push_back(last);
  }

  /// Takes a step, and moves the walks that go on to `next`.
  void advance(const Csa& csa, Walks& next, std::vector<PartialMatch>& waiting,
               const std::function<void(const PartialMatch&)>& report) {
    const auto pass = [&](Walk walk, Symbol symbol, Row first, Row last) {
      const Place& place = walk.rule->places[walk.position];
      if (walk.position >= walk.match.length &&
          !walk.rule->read(place, place.closes_piece, symbol, walk.tally)) {
        return;
      }
      if (++walk.position < walk.rule->places.size()) {
        next.add(walk, first, last);
      } else {
        report({walk.match.rows, walk.match.search, walk.position, walk.tally});
      }
    };

    passed_.resize(cursors_.size());
    csa.step_right(cursors_, passed_);
    std::size_t cursor = 0;
    for (Walk& walk : walks_) {
      const RowRange rows = walk.match.rows;
      const std::size_t first = cursor++;
      const std::size_t last = rows.size() > 1 ? cursor++ : first;
      if (passed_[first] == passed_[last]) {
        pass(walk, passed_[first], cursors_[first], cursors_[last]);
        continue;
      }
      const Row middle = rows.begin + rows.size() / 2;
      for (const RowRange half : {RowRange{rows.begin + 1, middle}, RowRange{middle, rows.end - 1}}) {
        walk.match.rows = half;
        if (!half.empty()) waiting.push_back(walk.match);
      }
      walk.match.rows = {rows.begin, rows.begin + 1};
      pass(walk, passed_[first], cursors_[first], cursors_[first]);
      walk.match.rows = {rows.end - 1, rows.end};
      pass(walk, passed_[last], cursors_[last], cursors_[last]);
    }
    walks_.clear();
    cursors_.clear();
  }

 private:
  std::vector<Walk> walks_;
  std::vector<Row> cursors_;
  std::vector<Symbol> passed_;
};

}  // namespace

void check_right(const Csa& csa, std::vector<PartialMatch>& matches,
                 const std::function<const Rule*(u32 search)>& rule_of,
                 const std::function<void(const PartialMatch&)>& report) {
  Walks walks;
  Walks next;
  while (!matches.empty() || walks.size() > 0) {
    for (; !matches.empty() && walks.size() < walks_at_once; matches.pop_back()) {
      const PartialMatch& match = matches.back();
      if (const Rule* rule = rule_of(match.search)) {
        walks.add({match, rule, 0, match.tally}, match.rows.begin, match.rows.end - 1);
      }
    }
    walks.advance(csa, next, matches, report);
    std::swap(walks, next);
    poll_progress();
  }
}

}  // namespace psidx::detail
