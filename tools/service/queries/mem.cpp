#include <algorithm>

#include "psidx/search/maximal_matches.hpp"
#include "service/queries/breakdown.hpp"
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
    declare_sources(declare);
    breakdown_.declare(declare);
    declare.flag("keep_whole", matching_.keep_whole, "A query that occurs whole is a match, however short");
    declare.is_served = true;
    declare.describe(
        "Prints label, start, end and count for each stretch of a query that occurs in the index and lies in "
        "no longer such stretch. Start and end are places in the query, 0-based and half-open.");
    declare.example("psidx mem genome.psidx -f contigs.fa -l 31",
                    "Find what the contigs share with a genome");
    declare.example("psidx mem corpus.psidx -f questions.txt -l 50", "Find copied passages in each line");
    declare.example("psidx mem isolates.psidx -f genes.fa --share --matrix",
                    "See which genomes hold each gene");
  }

  Columns columns() const override {
    if (gives_shares_) return breakdown_.columns({{"copied"}, {"length"}, {"share", Column::Type::share}});
    if (breakdown_.grouping()) {
      throw ArgumentError("only shares come by source or by record: give " + option("share") + ", or " +
                          option("source") + " for the stretches in one source");
    }
    return {{"label", Column::Type::pattern}, {"start"}, {"end"}, {"count"}};
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    if (const std::optional<Grouping> grouping = breakdown_.grouping()) {
      shares_by(*grouping, index(), batch.patterns, options(), [&](std::span<const QueryShare> shares) {
        found(Rows().add_columns(shares, &QueryShare::query, &QueryShare::group, &QueryShare::copied,
                                 &QueryShare::length, &QueryShare::share));
      });
    } else {
      found(rows_of_matches(maximal_matches(index(), batch.patterns, options())));
    }
    return {};
  }

  /// A source may lie in several shards, whose shares do not add up.
  Division division() const override { return breakdown_.grouping() ? Division::none : Division::by_worker; }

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

  void begin() override { breakdown_.begin(); }

  void present(const Batch& batch, const Rows& rows) override {
    if (breakdown_.grouping()) return breakdown_.present(batch, rows, 4);
    if (!gives_shares_) return give(rows, batch);
    give(shares_of(batch.patterns, matches_in(rows), index().content() != Content::text), batch);
  }

  void end_batch(const Batch& batch, const Totals& /*totals*/) override { breakdown_.end_batch(batch); }

  void end() override {
    breakdown_.end("Shares in " + index().path().string() + ", in matches of " +
                   std::to_string(matching_.min_length) + " or more");
  }

 private:
  MaximalMatchOptions options() const {
    MaximalMatchOptions all = matching_;
    all.threads = environment().threads;
    all.raw_bytes = rules().raw_bytes;
    all.keep_whole = all.keep_whole || gives_shares_;
    all.sources = chosen();
    return all;
  }

  MaximalMatchOptions matching_;
  bool gives_shares_ = false;
  Breakdown breakdown_{*this, Column::Type::shares};

  std::optional<PatternChecker> to_letters_;
};

const Registration<MemQuery> mem_query("mem", "Find the longest stretches of a query that occur");

}  // namespace
}  // namespace psidx::service
