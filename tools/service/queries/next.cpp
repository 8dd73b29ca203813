#include "psidx/search/continuations.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class NextQuery final : public Query {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "PATTERN");
    declare.number("-n,--length", "LENGTH", options_.length,
                   "How many characters make a continuation (default: 1)", 1);
    declare.number("--top", "K", options_.top, "Print the K commonest; 0 for all (default: 10)");
    declare.flag("--before", options_.before, "Look at what precedes the pattern");
    declare_strand(declare, options_.strand, "The strands of DNA to look at (default: forward)");
    declare_iupac(declare, options_.iupac);
    declare.flag("--il", options_.il, "In protein, let I and L in the pattern match each other")
        .only({Content::protein});
    declare.flag("-i,--ignore-case", options_.ignore_case, "Ignore the pattern's case, in any script")
        .only({Content::text});
    declare_normalize(declare, options_.normalize);
    declare.is_served = true;
    declare.describe(
        "Prints label, continuation and count for the commonest strings that follow each pattern: by falling "
        "count, then in byte order. One that a record's end cuts short counts as it is, and an empty one "
        "prints as a dot.");
    declare.example("psidx next corpus.psidx 'the capital of ' -n 6", "See how a phrase goes on");
    declare.example("psidx next genome.psidx GATTACA --before --top 0", "Count each base before a motif");
  }

  Columns columns() const override {
    return {{"label", Column::Type::pattern}, {"continuation", Column::Type::context}, {"count"}};
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    ContinuationOptions options = options_;
    options.threads = environment().threads;
    options.raw_bytes = rules().raw_bytes;
    found(Rows().add_columns(continuations(index(), batch.patterns, options), &Continuation::pattern,
                             &Continuation::text, &Continuation::count));
    return {};
  }

  /// The commonest of all need not be among the commonest of any shard.
  Division division() const override { return Division::none; }

  std::optional<SearchOptions> checked_for() const override {
    return SearchOptions{.strand = options_.strand,
                         .iupac = options_.iupac,
                         .ignore_case = options_.ignore_case,
                         .il = options_.il,
                         .normalize = options_.normalize,
                         .reads = rules().reads};
  }

 private:
  ContinuationOptions options_;
};

const Registration<NextQuery> next_query("next", "Count what follows or precedes patterns");

}  // namespace
}  // namespace psidx::service
