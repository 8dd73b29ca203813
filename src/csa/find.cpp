// Backward search: one step of Ψ⁻¹ for each symbol, for a few hundred patterns side by side.

#include "csa/csa.hpp"

namespace psidx::detail {
namespace {

/// Searches under way, of two kinds. While a pattern has several rows, both ends of their range are ranked.
/// Once it has one, as most soon do, that row is just walked left and compared: half the work.
///
/// Searches change lists without a branch: each is written to every list it might join, and only the counts
/// differ.
class Searches {
 public:
  static constexpr u64 capacity = 256;

  Searches(const Csa& csa, std::span<RowRange> results) : csa_(&csa), results_(results) {}

  [[nodiscard]] u64 count() const { return wide_count_ + single_count_; }

  /// Goes on with `unread`, the part of a pattern before what `rows` match.
  void add(u64 index, std::string_view unread, RowRange rows) {
    results_[index] = rows;
    if (!unread.empty() && !rows.empty()) keep_wide({unread.data(), unread.size(), index}, rows, true);
  }

  void step() {
    if (single_count_ > 0) step_singles();
    if (wide_count_ > 0) step_wide();
  }

 private:
  struct Search {
    const char* pattern;
    u64 unread;
    u64 index;
  };

  [[nodiscard]] Symbol next_symbol(const Search& search) const {
    return csa_->alphabet().symbol(search.pattern[search.unread - (search.unread > 0 ? 1 : 0)]);
  }

  void keep_wide(const Search& search, RowRange rows, bool keep) {
    const Symbol symbol = next_symbol(search);
    wide_[wide_count_] = search;
    // A byte that the text lacks must not match the terminator, whose symbol it shares.
    ranges_[wide_count_] = {rows.begin, symbol == terminator ? rows.begin : rows.end};
    symbols_[wide_count_] = symbol;
    wide_count_ += keep ? 1 : 0;
  }

  void keep_single(const Search& search, Row row, bool keep) {
    singles_[single_count_] = search;
    rows_[single_count_] = row;
    single_count_ += keep ? 1 : 0;
  }

  void step_wide() {
    const u64 count = std::exchange(wide_count_, 0);
    csa_->extend_left(std::span(ranges_).first(count), std::span(symbols_).first(count));
    for (u64 i = 0; i < count; ++i) {
      Search search = wide_[i];
      const RowRange rows = results_[search.index] = ranges_[i];
      const u64 rows_to_follow = --search.unread > 0 ? rows.size() : 0;
      keep_single(search, rows.begin, rows_to_follow == 1);
      keep_wide(search, rows, rows_to_follow > 1);
    }
  }

  void step_singles() {
    const u64 count = std::exchange(single_count_, 0);
    csa_->step_left(std::span(rows_).first(count), std::span(passed_).first(count));
    for (u64 i = 0; i < count; ++i) {
      Search search = singles_[i];
      const u64 matches =
          static_cast<u64>(passed_[i] == next_symbol(search)) & static_cast<u64>(passed_[i] != terminator);
      results_[search.index] = {rows_[i], rows_[i] + matches};
      keep_single(search, rows_[i], matches * --search.unread != 0);
    }
  }

  const Csa* csa_;
  std::span<RowRange> results_;

  u64 wide_count_ = 0;
  std::array<Search, capacity + 1> wide_;
  std::array<RowRange, capacity + 1> ranges_;
  std::array<Symbol, capacity + 1> symbols_;

  u64 single_count_ = 0;
  std::array<Search, capacity + 1> singles_;
  std::array<Row, capacity + 1> rows_;
  std::array<Symbol, capacity + 1> passed_;
};

}  // namespace

void Csa::find(std::span<const std::string_view> patterns, std::span<RowRange> rows) const {
  const RowRange all{0, size()};
  Searches searches(*this, rows);
  for (u64 next = 0; next < patterns.size() || searches.count() > 0; searches.step()) {
    const u64 admitted = std::min(patterns.size() - next, Searches::capacity - searches.count());
    pipeline(
        admitted, [&](u64 i) { prefetch(patterns[next + i].data()); },
        [&](u64 i) {
          const u64 entry = grams_.entry(patterns[next + i]);
          grams_.prefetch(entry);
          return entry;
        },
        [&](u64 i, u64 entry) {
          const std::string_view pattern = patterns[next + i];
          if (entry == GramTable::no_entry) return searches.add(next + i, pattern, all);
          const RowRange stored = grams_.rows(entry);
          const u64 end = std::min(stored.end, all.end);
          searches.add(next + i, pattern.substr(0, pattern.size() - grams_.length()),
                       {std::min(stored.begin, end), end});
        });
    next += admitted;
  }
}

}  // namespace psidx::detail
