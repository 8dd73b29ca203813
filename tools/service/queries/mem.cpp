#include <algorithm>

#include "psidx/search/maximal_matches.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

Rows rows_of_matches(const std::vector<MaximalMatch>& matches) {
  Rows rows;
  rows.add_columns(matches, &MaximalMatch::query, &MaximalMatch::start, &MaximalMatch::end,
                   &MaximalMatch::count);
  return rows;
}

std::vector<MaximalMatch> matches_in(const Rows& rows) {
  return rows.items(&MaximalMatch::query, &MaximalMatch::start, &MaximalMatch::end, &MaximalMatch::count);
}

Rows shares_of(Strings queries, std::span<const MaximalMatch> matches, bool are_sequences) {
  Rows rows;
  for (std::size_t query = 0; query < queries.size(); ++query) {
    std::uint64_t copied = 0;
    // Matches come by start, and may overlap.
    for (std::uint64_t reached = 0; !matches.empty() && matches[0].query == query;
         matches = matches.subspan(1)) {
      copied += matches[0].end - std::max(matches[0].start, reached);
      reached = matches[0].end;
    }
    const std::uint64_t length = are_sequences && queries[query] == blank_pattern ? 0 : queries[query].size();
    rows.push(query, copied, length,
              static_cast<double>(copied) / static_cast<double>(std::max<std::uint64_t>(length, 1)));
  }
  return rows;
}

class MemQuery final : public Query {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "QUERY");
    declare.number("-l,--min-length", "MIN", matching_.min_length, "Leave out shorter matches (default: 20)",
                   1);
    declare_strand(declare, matching_.strand);
    declare_normalize(declare, matching_.normalize);
    declare.flag(
        "--share", gives_shares_,
        "Print label, copied, length and share for each query: how much of it lies in those stretches");
    declare.flag("keep_whole", matching_.keep_whole, "A query that occurs whole is a match, however short");
    declare.describe(
        "Prints label, start, end and count for each stretch of a query that occurs in the index and lies in "
        "no longer such stretch. Start and end are places in the query, 0-based and half-open.");
    declare.example("psidx mem genome.psidx -f contigs.fa -l 31",
                    "Find what the contigs share with a genome");
    declare.example("psidx mem corpus.psidx -f questions.txt -l 50", "Find copied passages in each line");
  }

  Columns columns() const override {
    const Column label{"label", Column::Type::pattern};
    if (gives_shares_) return {label, {"copied"}, {"length"}, {"share", Column::Type::share}};
    return {label, {"start"}, {"end"}, {"count"}};
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    found(rows_of_matches(maximal_matches(index(), batch.patterns, options())));
    return {};
  }

  void join(Rows& rows) const override {
    std::vector<MaximalMatch> matches = matches_in(rows);
    keep_maximal(matches);
    rows = rows_of_matches(matches);
  }

  std::optional<SearchOptions> checked_for() const override {
    return SearchOptions{.strand = matching_.strand, .iupac = false};
  }

  Strings check(PatternChecker& checker, const Batch& batch) override {
    if (batch.are_reads || rules().reads) return checker.check(batch.patterns, batch.labels, true);
    static_cast<void>(maximal_matches(index().part(0, 0), batch.patterns, batch.labels, checker, options()));
    // A share counts letters, but a stretch has its places in the query as typed.
    if (!gives_shares_) return batch.patterns;
    const SearchOptions lenient{.iupac = false, .skip_bad = true, .raw_bytes = rules().raw_bytes};
    return to_letters_.emplace(index(), lenient).check(batch.patterns);
  }

  void present(const Batch& batch, const Rows& rows) override {
    if (!gives_shares_) return give(rows, batch);
    give(shares_of(batch.patterns, matches_in(rows), index().content() != Content::text), batch);
  }

 private:
  MaximalMatchOptions options() const {
    MaximalMatchOptions all = matching_;
    all.threads = environment().threads;
    all.raw_bytes = rules().raw_bytes;
    all.keep_whole = all.keep_whole || gives_shares_;
    return all;
  }

  MaximalMatchOptions matching_;
  bool gives_shares_ = false;

  std::optional<PatternChecker> to_letters_;
};

const Registration<MemQuery> mem_query("mem", "Find the longest stretches of a query that occur");

}  // namespace
}  // namespace psidx::service
