#include <algorithm>
#include <utility>

#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class CountQuery final : public PatternSearch {
 public:
  void declare(Declaration& declare) override {
    declare_search(declare);
    declare.flag("--by-record", by_record_, "Print label, record and count for each record with a hit");
    declare.number("--max-count", "N", search_.max_count,
                   "Stop at N hits of a pattern, or of one in a record, and print N", 1);
    declare.describe(
        "Prints each pattern's label and count, in the order given. Overlapping occurrences all count. DNA "
        "is "
        "searched on both strands, and a site that matches on both counts twice.");
    declare.example("psidx count genome.psidx GATTACA", "Count on both strands");
    declare.example("psidx count genome.psidx -f reads.fq.gz", "Count each read");
    declare.example("psidx count genome.psidx -f primers.csv --column sequence", "Count a sheet's primers");
    declare.example("psidx count genome.psidx -f probes.fa -m 2 --max-count 2",
                    "See which probes are unique");
    declare.example("psidx count samples.psidx --by-record -m 1 ACGTTGCAAGGCTTAA",
                    "See which records hold it");
  }

  Columns columns() const override {
    if (by_record_) return {{"label", Column::Type::pattern}, record_column(), {"count"}};
    return {{"label", Column::Type::pattern}, {"count"}};
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    if (by_record_) {
      index().count_by_record(batch.patterns, options(), [&](std::span<const RecordCount> counts) {
        found(Rows().add_columns(counts, &RecordCount::pattern, &RecordCount::record, &RecordCount::count));
      });
    } else {
      found(count_rows(index().count_many(batch.patterns, options())));
    }
    return {};
  }

  void join(Rows& rows) const override {
    if (by_record_) return Query::join(rows);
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
    if (!by_record_) static_cast<void>(index().count_many({}, options()));
  }

  /// A count is so quick that to check a pattern twice would show, and so would waiting for the reader.
  bool answer_unchecked(const Unchecked& patterns, PatternChecker& checker) override {
    if (by_record_) return false;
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

 private:
  bool by_record_ = false;
};

const Registration<CountQuery> count_query("count", "Count the occurrences of patterns");

}  // namespace
}  // namespace psidx::service
