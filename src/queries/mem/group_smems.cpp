#include "queries/mem/group_smems.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

/// A longer window costs more to search, and seldom occurs less often.
constexpr u64 longest_window = 64;
constexpr u64 windows_at_once = 2048;
constexpr u64 edge_rows_at_once = u64{1} << 14;

/// A part of a query that holds whole each match that overlaps it, of `min_length` or longer.
struct MatchedPart {
  u64 query = 0;
  Range places;
  u64 min_length = 0;

  [[nodiscard]] u64 window_size() const { return std::min(min_length, longest_window); }
};

std::vector<MatchedPart> matched_parts(const Csa& csa, std::span<const std::string_view> queries,
                                       u64 min_length, bool keep_whole) {
  std::vector<Smem> smems = find_smems(csa, queries, min_length, 1);
  std::ranges::sort(smems, {}, [](const Smem& smem) { return std::pair(smem.query, smem.start); });
  std::vector<MatchedPart> parts;
  for (const Smem& smem : smems) {
    const bool overlaps =
        !parts.empty() && parts.back().query == smem.query && smem.start < parts.back().places.end;
    if (!overlaps) parts.push_back({smem.query, {smem.start, smem.end}, min_length});
    parts.back().places.end = smem.end;
  }
  for (u64 query = 0; keep_whole && query < queries.size(); ++query) {
    const u64 size = queries[query].size();
    if (size > 0 && size < min_length) parts.push_back({query, {0, size}, size});
  }
  return parts;
}

struct QueryWindow {
  const MatchedPart* part = nullptr;
  u64 start = 0;

  [[nodiscard]] u64 end() const { return start + part->window_size(); }
  [[nodiscard]] bool is_first() const { return start == part->places.begin; }
  [[nodiscard]] bool is_last() const { return end() == part->places.end; }
};

/// Rows of a window at which matches start, or end.
struct MatchEdge {
  u64 window = 0;
  bool is_end = false;
  RowRange rows;
};

/// Follows the matches that are open, as their edges come in the order of the query.
class OpenMatches {
 public:
  void open(const QueryWindow& window, u64 position, u64 group) {
    starts_[position - window.start] = window.start;
    ++open_counts_[{group, window.start}].open;
  }

  void close(const QueryWindow& window, u64 position, u64 group, std::vector<GroupSmem>& found) {
    const auto start = starts_.extract(position - window.start);
    // Only in a damaged file does a match end that did not start.
    const auto entry = start ? open_counts_.find({group, start.mapped()}) : open_counts_.end();
    if (entry == open_counts_.end()) return;
    Tally& tally = entry->second;
    if (std::exchange(tally.end, window.end()) != window.end()) tally.ended = 0;
    ++tally.ended;
    if (--tally.open > 0) return;
    // It lies in no match that started earlier and goes on. One that ends here too is weeded out below.
    const bool is_earliest = entry == open_counts_.begin() || std::prev(entry)->first.first != group;
    if (is_earliest && window.end() - start.mapped() >= window.part->min_length)
      found.push_back({{window.part->query, start.mapped(), window.end(), tally.ended}, group});
    open_counts_.erase(entry);
  }

 private:
  struct Tally {
    u64 open = 0;
    /// Where any last ended, and how many did.
    u64 end = 0;
    u64 ended = 0;
  };

  /// By diagonal: the position in the text, less that in the query.
  std::unordered_map<u64, u64> starts_;
  /// By group and start.
  std::map<std::pair<u64, u64>, Tally> open_counts_;
};

class WindowSweep {
 public:
  WindowSweep(const Csa& csa, std::span<const std::string_view> queries, const GroupOfString& group_of)
      : csa_(csa), queries_(queries), group_of_(group_of) {}

  void add(const MatchedPart& part) {
    for (QueryWindow window{&part, part.places.begin}; window.end() <= part.places.end; ++window.start) {
      windows_.push_back(window);
      if (windows_.size() == windows_at_once) flush();
    }
  }

  std::vector<GroupSmem> finish() {
    flush();
    // Of a group's matches that end together, the longest holds the others.
    const auto ending = [](const GroupSmem& one) {
      return std::tuple(one.smem.query, one.group, one.smem.end);
    };
    std::ranges::sort(found_, {},
                      [&](const GroupSmem& one) { return std::pair(ending(one), one.smem.start); });
    found_.erase(std::ranges::unique(found_, {}, ending).begin(), found_.end());
    return std::move(found_);
  }

 private:
  void flush() {
    if (windows_.empty()) return;
    std::vector<MatchEdge> edges = find_edges();
    std::ranges::sort(edges, {}, [](const MatchEdge& edge) { return std::pair(edge.window, edge.is_end); });
    std::vector<MatchEdge> pieces;
    u64 rows = 0;
    for (MatchEdge edge : edges) {
      while (!edge.rows.empty()) {
        const u64 size = std::min(edge.rows.size(), edge_rows_at_once - rows);
        pieces.emplace_back(edge).rows.end = edge.rows.begin + size;
        edge.rows.begin += size;
        rows += size;
        if (rows == edge_rows_at_once) follow(std::exchange(pieces, {}), std::exchange(rows, 0));
      }
    }
    follow(pieces, rows);
    windows_.clear();
  }

  [[nodiscard]] Symbol symbol_before(const QueryWindow& window) const {
    return csa_.alphabet().symbol(queries_[window.part->query][window.start - 1]);
  }

  [[nodiscard]] std::vector<MatchEdge> find_edges() const {
    // The window that follows the batch tells where the last one's matches end.
    std::vector<QueryWindow> sought = windows_;
    if (!sought.back().is_last()) sought.push_back({sought.back().part, sought.back().start + 1});
    std::vector<std::string_view> texts;
    std::vector<Symbol> symbols;
    for (const QueryWindow& window : sought) {
      texts.push_back(queries_[window.part->query].substr(window.start, window.part->window_size()));
      symbols.push_back(window.is_first() ? terminator : symbol_before(window));
    }
    std::vector<RowRange> rows(sought.size());
    csa_.find(texts, rows);
    std::vector<RowRange> longer = rows;
    csa_.extend_left(longer, symbols);

    std::vector<MatchEdge> edges;
    std::vector<MatchEdge> mixed;
    for (u64 i = 0; i < windows_.size(); ++i) {
      const RowRange all = rows[i];
      if (all.empty()) continue;
      const u64 continued = windows_[i].is_first() ? 0 : longer[i].size();
      if (continued < all.size()) (continued == 0 ? edges : mixed).push_back({i, false, all});
      // The next window, extended to the left, is this one extended to the right.
      if (windows_[i].is_last() || longer[i + 1].empty()) {
        edges.push_back({i, true, all});
        continue;
      }
      const RowRange going_on = longer[i + 1];
      if (all.begin < going_on.begin)
        edges.push_back({i, true, {all.begin, std::min(going_on.begin, all.end)}});
      if (going_on.end < all.end) edges.push_back({i, true, {std::max(going_on.end, all.begin), all.end}});
    }
    bisect(std::move(mixed), edges);
    return edges;
  }

  /// Of rows that are preceded in part by the query's symbol, adds to `edges` the ranges that are not.
  void bisect(std::vector<MatchEdge> mixed, std::vector<MatchEdge>& edges) const {
    std::vector<MatchEdge> halves;
    std::vector<RowRange> rows;
    std::vector<Symbol> symbols;
    while (!mixed.empty()) {
      halves.clear();
      rows.clear();
      symbols.clear();
      for (const auto& [window, is_end, range] : std::exchange(mixed, {})) {
        const Row middle = range.begin + range.size() / 2;
        for (const RowRange half : {RowRange{range.begin, middle}, RowRange{middle, range.end}}) {
          halves.push_back({window, is_end, half});
          rows.push_back(half);
          symbols.push_back(symbol_before(windows_[window]));
        }
      }
      csa_.extend_left(rows, symbols);
      for (u64 i = 0; i < halves.size(); ++i) {
        if (rows[i].empty()) {
          edges.push_back(halves[i]);
        } else if (rows[i].size() < halves[i].rows.size()) {
          mixed.push_back(halves[i]);
        }
      }
    }
  }

  void follow(std::span<const MatchEdge> edges, u64 row_count) {
    poll_progress();
    std::vector<RowRange> rows(edges.size());
    std::ranges::transform(edges, rows.begin(), &MatchEdge::rows);
    std::vector<u64> positions(row_count);
    csa_.locate(rows, positions);
    const u64* position = positions.data();
    for (const MatchEdge& edge : edges) {
      const QueryWindow& window = windows_[edge.window];
      for (u64 left = edge.rows.size(); left > 0; --left, ++position) {
        const std::optional<u64> group = group_of_(csa_.string_at(*position));
        if (!group) continue;
        edge.is_end ? open_.close(window, *position, *group, found_) : open_.open(window, *position, *group);
      }
    }
  }

  const Csa& csa_;
  std::span<const std::string_view> queries_;
  const GroupOfString& group_of_;

  std::vector<QueryWindow> windows_;
  OpenMatches open_;
  std::vector<GroupSmem> found_;
};

}  // namespace

std::vector<GroupSmem> find_group_smems(const Csa& csa, std::span<const std::string_view> queries,
                                        u64 min_length, bool keep_whole, const GroupOfString& group_of) {
  const std::vector<MatchedPart> parts = matched_parts(csa, queries, min_length, keep_whole);
  WindowSweep sweep(csa, queries, group_of);
  for (const MatchedPart& part : parts) sweep.add(part);
  return sweep.finish();
}

}  // namespace psidx::detail
