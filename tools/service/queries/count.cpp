#include <algorithm>
#include <utility>

#include "psidx/search/count_by_source.hpp"
#include "service/queries/breakdown.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class CountQuery final : public PatternSearch {
 public:
  void declare(Declaration& declare) override {
    declare_search(declare);
    declare.number("--max-count", "N", search_.max_count,
                   "Stop at N hits of a pattern, or of one in a record or source, and print N", 1);
    breakdown_.declare(declare);
    declare_show(declare);
    declare.is_served = true;
    declare.describe(
        "Prints each pattern's label and count, in the order given. Overlapping occurrences all count. DNA "
        "is "
        "searched on both strands, and a site that matches on both counts twice. By source, --best is judged "
        "within each.");
    declare.example("psidx count genome.psidx GATTACA", "Count on both strands");
    declare.example("psidx count genome.psidx -f reads.fq.gz", "Count each read");
    declare.example("psidx count genome.psidx -f primers.csv --column sequence", "Count a sheet's primers");
    declare.example("psidx count genome.psidx -f probes.fa -m 2 --max-count 2",
                    "See which probes are unique");
    declare.example("psidx count samples.psidx --by-record -m 1 ACGTTGCAAGGCTTAA",
                    "See which records hold it");
    declare.example("psidx count isolates.psidx -f probes.fa --matrix --plot probes.svg",
                    "Tabulate probes by genome");
  }

  Columns columns() const override {
    if (shows_more() && (breakdown_.grouping() != Grouping::record || breakdown_.is_matrix())) {
      throw ArgumentError(option("show") + " tells of a row's record, so it needs " + option("by_record") +
                          ", and no " + option("matrix"));
    }
    return breakdown_.columns({{"count"}});
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    if (breakdown_.grouping() == Grouping::source) {
      count_by_source(index(), batch.patterns, options(), [&](std::span<const SourceCount> counts) {
        found(Rows().add_columns(counts, &SourceCount::pattern, &SourceCount::source, &SourceCount::count));
      });
    } else if (breakdown_.grouping()) {
      index().count_by_record(batch.patterns, options(), [&](std::span<const RecordCount> counts) {
        found(Rows().add_columns(counts, &RecordCount::pattern, &RecordCount::record, &RecordCount::count));
      });
    } else {
      found(count_rows(index().count_many(batch.patterns, options())));
    }
    return {};
  }

  void join(Rows& rows) const override {
    if (breakdown_.grouping()) return join_groups(rows);
    std::vector<std::uint64_t> sums;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::uint64_t pattern = rows[0].numbers[row];
      if (pattern >= sums.size()) sums.resize(pattern + 1);
      sums[pattern] = std::min(sums[pattern] + rows[1].numbers[row], search_.max_count);
    }
    rows = count_rows(std::move(sums));
  }

  /// The short cut refuses wrong options even if there is no pattern, and so must this.
  void validate() const override {
    if (!breakdown_.grouping()) static_cast<void>(index().count_many({}, options()));
  }

  /// A count is so quick that to check a pattern twice would show, and so would waiting for the reader.
  bool answer_unchecked(const Unchecked& patterns, PatternChecker& checker) override {
    if (breakdown_.grouping()) return false;
    if (PatternReader* const* const reader = std::get_if<PatternReader*>(&patterns)) {
      index().count_many(**reader, checker, options(),
                         [&](Strings labels, std::span<const std::uint64_t> counts) {
                           give(count_rows({counts.begin(), counts.end()}), {.labels = labels});
                         });
      return true;
    }
    const auto& batch = std::get<Batch>(patterns);
    if (!batch.labels.empty() || rules().skip_bad) return false;
    SearchOptions checking = options();
    checking.reads = checking.reads || batch.are_reads;
    checking.strict = rules().strict;
    checking.on_notice = environment().on_notice;
    give(count_rows(index().count_many(batch.patterns, checking)), {.labels = batch.patterns});
    return true;
  }

  void begin() override { breakdown_.begin(); }
  void present(const Batch& batch, const Rows& rows) override { breakdown_.present(batch, rows, 2); }
  void end_batch(const Batch& batch, const Totals& /*totals*/) override { breakdown_.end_batch(batch); }
  void end() override { breakdown_.end("Counts in " + index().path().string() + with_differences(search_)); }

 private:
  /// A source may lie in several parts.
  void join_groups(Rows& rows) const {
    Query::join(rows);
    std::vector<SourceCount> sums;
    for (const SourceCount& part :
         rows.items(&SourceCount::pattern, &SourceCount::source, &SourceCount::count)) {
      if (sums.empty() || sums.back().pattern != part.pattern || sums.back().source != part.source)
        sums.push_back({part.pattern, part.source, 0});
      sums.back().count = std::min(sums.back().count + part.count, search_.max_count);
    }
    rows = {};
    rows.add_columns(sums, &SourceCount::pattern, &SourceCount::source, &SourceCount::count);
  }

  Breakdown breakdown_{*this, Column::Type::counts};
};

const Registration<CountQuery> count_query("count", "Count the occurrences of patterns");

}  // namespace
}  // namespace psidx::service
