#include "queries/next/neighbours.hpp"

#include <iterator>

#include "base/progress_polling.hpp"
#include "base/unicode.hpp"

namespace psidx::detail {
namespace {

/// The size of the character that `bytes` start with, or 0 if that depends on bytes still to come.
u64 size_on_right(std::string_view bytes, bool has_ended) {
  const bool may_go_on = static_cast<u64>(std::countl_one(static_cast<u8>(bytes.front()))) > bytes.size() &&
                         bytes.size() < max_character_size &&
                         std::ranges::all_of(bytes.substr(1), is_continuation_byte);
  return may_go_on && !has_ended ? 0 : first_character(bytes).size;
}

/// The same for bytes that were read leftward.
u64 size_on_left(std::string_view bytes, bool has_ended) {
  bytes = bytes.substr(0, max_character_size);
  const bool may_go_on =
      bytes.size() < max_character_size && std::ranges::all_of(bytes, is_continuation_byte);
  return may_go_on && !has_ended ? 0 : last_character(std::string(bytes.rbegin(), bytes.rend())).size;
}

/// Counts the characters that the bytes now settle. Returns whether nothing more is to be read.
bool settle(Neighbours& group, u64 (*size_of_next)(std::string_view, bool)) {
  for (; group.characters < group.wanted && group.size < group.bytes.size(); ++group.characters) {
    const u64 size = size_of_next(std::string_view(group.bytes).substr(group.size), group.has_ended);
    if (size == 0) break;
    group.size += size;
  }
  return group.has_ended || group.characters == group.wanted;
}

void append_symbol(const Csa& csa, Symbol symbol, Neighbours& group) {
  // Only in a damaged file is there more to read than the text has.
  group.has_ended = symbol == terminator || group.bytes.size() >= csa.size();
  if (!group.has_ended) group.bytes += csa.alphabet().byte(symbol);
}

/// One row of a group, read on the right until its characters are known.
struct Pivot {
  Neighbours found;
  Row row = 0;
  /// All that was read, from the start of the hit.
  std::string key = {};
};

void read_pivots(const Csa& csa, std::span<Pivot> pivots) {
  std::vector<Pivot*> live;
  std::vector<Row> rows;
  for (Pivot& pivot : pivots) {
    live.push_back(&pivot);
    rows.push_back(pivot.row);
  }
  for (std::vector<Symbol> passed; !live.empty();) {
    passed.resize(rows.size());
    csa.step_right(rows, passed);
    u64 kept = 0;
    for (u64 i = 0; i < live.size(); ++i) {
      auto& [found, row, key] = *live[i];
      const bool is_new = key.size() >= found.hit_size + found.bytes.size();
      if (is_new) append_symbol(csa, passed[i], found);
      if (!found.has_ended) key += csa.alphabet().byte(passed[i]);
      if (is_new && settle(found, size_on_right)) continue;
      live[kept] = live[i];
      rows[kept++] = rows[i];
    }
    live.resize(kept);
    rows.resize(kept);
    poll_progress();
  }
}

/// Narrows each pivot's rows to those that agree with it.
void find_agreeing_rows(const Csa& csa, std::span<Pivot> pivots) {
  std::vector<RowRange> rows;
  std::vector<std::string_view> keys;
  for (const Pivot& pivot : pivots) {
    // The first rows are the ends of the records.
    rows.push_back({0, pivot.found.has_ended ? csa.string_count() : csa.size()});
    keys.emplace_back(pivot.found.rows.size() == 1 ? std::string_view() : pivot.key);
  }
  csa.psi().backward_search(rows, keys, csa.alphabet().symbols());
  for (u64 i = 0; i < pivots.size(); ++i) {
    auto& [found, row, key] = pivots[i];
    found.rows = {std::clamp(rows[i].begin, found.rows.begin, row),
                  std::clamp(rows[i].end, row + 1, found.rows.end)};
  }
}

/// Moves the groups that need more reading out of `groups`.
std::vector<Neighbours> take_unsettled(std::vector<Neighbours>& groups,
                                       u64 (*size_of_next)(std::string_view, bool)) {
  std::vector<Neighbours> unsettled;
  for (Neighbours& group : std::exchange(groups, {})) {
    (settle(group, size_of_next) ? groups : unsettled).push_back(std::move(group));
  }
  return unsettled;
}

}  // namespace

void read_on_left(const Csa& csa, std::vector<Neighbours>& groups) {
  std::vector<RowRange> rows;
  std::vector<Branch> branches;
  for (std::vector<Neighbours> parents = take_unsettled(groups, size_on_left); !parents.empty();) {
    rows.clear();
    branches.clear();
    for (const Neighbours& parent : parents) rows.push_back(parent.rows);
    csa.branch_left(rows, branches);
    std::vector<Neighbours> children;
    for (const Branch& branch : branches) {
      // Children share out their parent's rows. Holding them to that keeps a damaged file's tree finite.
      RowRange& unshared = rows[branch.source];
      if (branch.range.empty() || branch.range.size() > unshared.size()) continue;
      unshared.end -= branch.range.size();
      Neighbours child = unshared.empty() ? std::move(parents[branch.source]) : parents[branch.source];
      child.rows = branch.range;
      append_symbol(csa, branch.label, child);
      (settle(child, size_on_left) ? groups : children).push_back(std::move(child));
    }
    parents = std::move(children);
    poll_progress();
  }
}

void read_on_right(const Csa& csa, std::vector<Neighbours>& groups) {
  constexpr u64 pivots_at_once = 512;
  std::vector<Pivot> pivots;
  for (std::vector<Neighbours> gaps = take_unsettled(groups, size_on_right); !gaps.empty();) {
    const std::span<Neighbours> last = std::span(gaps).last(std::min(gaps.size(), pivots_at_once));
    pivots.clear();
    for (const Neighbours& gap : last) pivots.push_back({gap, gap.rows.begin + gap.rows.size() / 2});
    read_pivots(csa, pivots);
    find_agreeing_rows(csa, pivots);

    std::vector<Neighbours> left_over;
    for (u64 i = 0; i < last.size(); ++i) {
      const RowRange gap = last[i].rows;
      const RowRange found = groups.emplace_back(std::move(pivots[i].found)).rows;
      for (const RowRange rows : {RowRange{gap.begin, found.begin}, RowRange{found.end, gap.end}}) {
        if (!rows.empty()) left_over.emplace_back(last[i]).rows = rows;
      }
    }
    gaps.resize(gaps.size() - last.size());
    std::ranges::move(left_over, std::back_inserter(gaps));
  }
}

}  // namespace psidx::detail
