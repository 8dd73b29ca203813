#include "queries/grep/expression_search.hpp"

#include "base/parallel.hpp"
#include "queries/grep/backward_automaton.hpp"

namespace psidx::detail {
namespace {

class ExpressionSearch {
 public:
  ExpressionSearch(const Expression& expression, SearchBudget budget)
      : automaton_(expression), budget_(budget) {}

  /// Estimates what a search of one shard and its hits would cost, by following one row in every `stride`. A
  /// string is met by each of its rows, so each meeting counts by their share (after Knuth, 1975). It stops
  /// as soon as the estimate is over the budget.
  bool is_promising(const Csa& csa, u64 stride) {
    std::vector<Row> rows;
    for (Row row = stride / 2; row < csa.size(); row += stride) rows.push_back(row);
    std::vector<RowRange> ranges(rows.size(), {0, csa.size()});
    std::vector<State> states(rows.size());
    std::vector<Symbol> passed(rows.size());
    const auto weight = static_cast<double>(stride);
    while (!rows.empty() && automaton_.is_usable()) {
      steps_ += 3 * rows.size();
      csa.step_left(rows, passed);
      u64 kept = 0;
      for (u64 i = 0; i < rows.size(); ++i) {
        estimate_ += weight * steps_per_string / static_cast<double>(std::max<u64>(ranges[i].size(), 1));
        const State state = after(csa, states[i], passed[i]);
        if (state.is_match()) estimate_ += weight * budget_.hit;
        if (state.is_match() || state.is_dead()) continue;
        rows[kept] = rows[i];
        ranges[kept] = ranges[i];
        passed[kept] = passed[i];
        states[kept++] = state;
      }
      if (estimate_ > budget_.total || !is_within_budget()) return false;
      rows.resize(kept);
      ranges.resize(kept);
      passed.resize(kept);
      csa.extend_left(ranges, passed);
    }
    return automaton_.is_usable();
  }

  /// Goes depth first, on the threads of the enclosing limit. Returns false once it has passed the budget.
  bool search(const Csa& csa, std::vector<RowRange>& found) {
    std::vector<std::vector<Branch>> branches(u64{2} * usable_threads());
    std::vector<RowRange> ranges{{0, csa.size()}};
    std::vector<State> states(1);
    std::vector<State> parents;
    while (!ranges.empty() && csa.size() > 0) {
      const u64 count = std::min<u64>(ranges.size(), branches.size() * strings_per_task);
      const u64 tasks = ceil_div(count, strings_per_task);
      for_each_task(tasks, 0, [&](u64 task) {
        const auto rest = std::span(ranges).last(count).subspan(task * strings_per_task);
        branches[task].clear();
        csa.branch_left(rest.first(std::min<u64>(rest.size(), strings_per_task)), branches[task]);
      });
      parents.assign(states.end() - static_cast<std::ptrdiff_t>(count), states.end());
      ranges.resize(ranges.size() - count);
      states.resize(ranges.size());
      for (u64 task = 0; task < tasks; ++task) {
        steps_ += 2 * branches[task].size();
        for (const Branch& branch : branches[task]) {
          const State state = after(csa, parents[task * strings_per_task + branch.source], branch.label);
          if (state.is_match()) {
            found.push_back(branch.range);
            hits_ += branch.range.size();
          } else if (!state.is_dead()) {
            ranges.push_back(branch.range);
            states.push_back(state);
          }
        }
      }
      if (!is_within_budget()) return false;
    }
    return true;
  }

 private:
  using State = BackwardAutomaton::State;

  static constexpr u64 strings_per_task = 1024;
  /// To list the symbols before a string's rows.
  static constexpr double steps_per_string = 3;
  /// The automaton visits so many of its nodes in the time of a step.
  static constexpr u64 nodes_per_step = 8;

  State after(const Csa& csa, State state, Symbol symbol) {
    return symbol == terminator ? State{.set = 0} : automaton_.after(state, csa.alphabet().byte(symbol));
  }

  /// What is spent is lost to the other way too, so the hits are weighed apart.
  [[nodiscard]] bool is_within_budget() const {
    const u64 spent = steps_ + automaton_.work() / nodes_per_step;
    return automaton_.is_usable() && static_cast<double>(spent) <= budget_.total &&
           static_cast<double>(hits_) * budget_.hit <= 2 * budget_.total;
  }

  BackwardAutomaton automaton_;
  SearchBudget budget_;
  double estimate_ = 0;
  u64 steps_ = 0;
  u64 hits_ = 0;
};

}  // namespace

std::optional<RowsByShard> search_expression(const Collection& collection, const Expression& expression,
                                             SearchBudget budget, unsigned threads) {
  const std::span<const Collection::Member> members = collection.searched_members();
  u64 size = 0;
  for (const Collection::Member& member : members) size += member.shard.csa.size();
  // The sample takes a few hundredths of the budget.
  const auto sample = static_cast<u64>(std::clamp(budget.total / 128, 64.0, 8192.0));
  collection.expect_work(sample / 8);
  ExpressionSearch search(expression, budget);
  for (const Collection::Member& member : members) {
    if (!search.is_promising(member.shard.csa, size / sample + 1)) return std::nullopt;
  }

  const ThreadLimit limit(threads);
  RowsByShard rows;
  for (const Collection::Member& member : members) {
    if (!search.search(member.shard.csa, rows.emplace_back())) return std::nullopt;
  }
  return rows;
}

}  // namespace psidx::detail
