#include "psidx/search/pcr.hpp"

#include <fmt/format.h>

#include "psidx/search/gel_plot.hpp"
#include "service/format/escape.hpp"
#include "service/queries/common.hpp"
#include "service/queries/pcr_summary.hpp"

namespace psidx::service {
namespace {

/// A product's members, as they pass from a search to its presentation. Calls `use` with them.
template <class Use>
auto with_product_members(Use use) {
  return use(&Product::record, &Product::start, &Product::end, &Product::pair, &Product::mismatches,
             &Product::left, &Product::right, &Product::circular, &Product::left_tail, &Product::right_tail);
}

std::vector<PrimerPair> paired(Strings primers) {
  std::vector<PrimerPair> pairs;
  for (std::size_t i = 0; i + 1 < primers.size(); i += 2) pairs.push_back({primers[i], primers[i + 1]});
  return pairs;
}

bool both_bind(const PairSummary& summary) { return summary.forward_sites > 0 && summary.reverse_sites > 0; }

Message cause_of_no_product(const PairSummary& summary, std::uint64_t annealing, const PcrOptions& options) {
  if (both_bind(summary))
    return fmt::format("no two face each other at a size from {} to {}", options.min_size, options.max_size);
  if (annealing == 0) return option("mismatches") + " allows mismatches";
  return "but their 3' ends do amplify: give " + option("anneal", annealing) +
         " if the rest is a tail, or else " + option("mismatches");
}

class PcrQuery final : public Query {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "PRIMER");
    declare.takes_pairs = true;
    declare.number("-m,--mismatches", "K", amplifying_.mismatches,
                   "Allow up to K substitutions in each primer; 6 at most");
    declare.number("--clamp", "N", amplifying_.clamp, "The last N bases of each primer must match");
    declare.number("--anneal", "N", amplifying_.anneal,
                   "Only the last N bases of each primer bind; the rest is a tail, as for cloning");
    declare.number("--min-size", "N", amplifying_.min_size, "Leave out products of fewer than N bases");
    declare.number("--max-size", "N", amplifying_.max_size,
                   "Leave out products of more than N bases (default: 5000)");
    declare_iupac(declare, iupac_);
    declare_circular(declare, amplifying_.circular);
    declare.flag("--fasta", gives_bases_, "Print the products' sequences, on their strands")
        .keyword("sequences");
    declare_sources(declare);
    declare.flag(
        "--summary", summarizes_,
        "Print a row for each pair and source: label, source, status (ok, mismatch, apart or no_site), "
        "products, sizes, and each primer's best site");
    declare.flag("--by-record", by_record_, "With --summary, print a row for each record");
    declare.flag("plot", draws_, "Also draw the products as a gel");
    declare.is_served = true;
    declare.describe(
        "A product runs from a site of either primer on + to a site of either on -, primers included. Prints "
        "record, start, end, label, mismatches, strand, size, and the primer at the left and at the right "
        "end: "
        "F or R. The strand is - for R F. Positions are 0-based and half-open.");
    declare.example("psidx pcr genome.psidx GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT --fasta",
                    "Print what a pair amplifies");
    declare.example("psidx pcr genome.psidx -f pairs.tsv -m 2 --clamp 3 --plot gel.svg",
                    "Look for stray products, and draw a gel");
    declare.example("psidx pcr isolates.psidx -f pairs.tsv --summary",
                    "See which genomes amplify, and why not");
  }

  bool gives_text() const override { return gives_bases_; }
  /// A source may lie in several shards.
  Division division() const override { return summarizes_ ? Division::none : Division::by_worker; }

  Columns columns() const override {
    if (summarizes_) return PcrSummary::columns(group_column(grouping()));
    Columns all = hit_columns(record_column(), false);
    all.insert(all.end(), {{"size"}, letter_column("left"), letter_column("right")});
    if (gives_bases_) all.push_back({"sequence", Column::Type::text});
    return all;
  }

  /// The totals are each pair's summary.
  Totals search(const Batch& batch, const RowHandler& found) const override {
    if (summarizes_) {
      PcrSummary::search(index(), grouping(), paired(batch.patterns), options(), found);
      return {};
    }
    const auto take = [&](std::span<const Product> products) {
      with_product_members([&](auto... members) { found(Rows().add_columns(products, members...)); });
    };
    Totals totals;
    for (const auto& [forward, reverse, products] :
         amplify_many(index(), paired(batch.patterns), options(), take))
      totals.insert(totals.end(), {forward, reverse, products});
    return totals;
  }

  std::optional<SearchOptions> checked_for() const override {
    return SearchOptions{.mismatches = amplifying_.mismatches,
                         .iupac = iupac_.value_or(true),
                         .circular = amplifying_.circular};
  }

  /// With no pairs this checks the index and the options, which the primers' own troubles should not hide.
  void begin() override {
    amplify_many(index(), {}, options(), {});
    if (by_record_ && !summarizes_) throw ArgumentError(option("by_record") + " needs " + option("summary"));
    if (!summarizes_) return;
    if (gives_bases_)
      throw ArgumentError(option("summary") +
                          " lists no products, so it has no sequences; give one or the other");
    if (!by_record_) note_if_sources_are_unknown();
    gel_.call_lanes(by_record_ ? "record" : "source");
  }

  void present(const Batch& batch, const Rows& found) override {
    if (summarizes_) {
      if (draws_) summary_.draw(found, group_column(grouping()), gel_);
      summary_.add(found);
      return give(found, batch);
    }
    const auto products = with_product_members([&](auto... members) { return found.items(members...); });
    if (draws_) {
      add_lanes(batch);
      gel_.add(products, first_lane_);
    }
    if (!gives_bases_) return give(rows_of(products), batch);

    std::vector<Region> regions(products.size());
    std::ranges::transform(products, regions.begin(), &Product::region);
    std::string bases;
    const auto take = [&](std::size_t i, std::string_view piece, bool is_last) {
      bases += piece;
      if (!is_last) return;
      const Product& product = products[i];
      const PrimerPair pair{batch.patterns[2 * product.pair], batch.patterns[2 * product.pair + 1]};
      present_with_bases(batch, product, with_tails(product, pair, bases));
      bases.clear();
    };
    index().extract_many(regions, take, environment().threads);
  }

  void end_batch(const Batch& batch, const Totals& totals) override {
    if (summarizes_) return summary_.end_batch(batch);
    add_lanes(batch);
    first_lane_ = gel_.lane_count();
    if (environment().on_notice) note_pairs_with_no_product(batch, totals);
  }

  void end() override {
    for (const std::string& note : summary_.notes()) sink().take_note(note);
    if (!draws_) return;
    sink().take_picture(gel_.svg(sink().spelled("PCR on " + index().path().string() +
                                                with_differences({.mismatches = amplifying_.mismatches}))));
  }

 private:
  Grouping grouping() const { return by_record_ ? Grouping::record : Grouping::source; }

  PcrOptions options() const {
    PcrOptions all = amplifying_;
    all.iupac = iupac_.value_or(true);
    all.threads = environment().threads;
    all.on_progress = environment().on_progress;
    all.sources = chosen();
    return all;
  }

  /// Unless the batch has them already.
  void add_lanes(const Batch& batch) {
    for (const std::string_view label : batch.labels.subspan(gel_.lane_count() - first_lane_))
      gel_.add_lane(label);
  }

  static Rows rows_of(std::span<const Product> products) {
    Rows rows;
    rows.add_columns(products, &Product::record, &Product::start, &Product::end, &Product::pair,
                     &Product::mismatches, &Product::strand, &Product::size, &Product::left, &Product::right);
    return rows;
  }

  void present_with_bases(const Batch& batch, const Product& product, std::string_view bases) const {
    if (!environment().takes_text)
      return give(rows_of({&product, 1}).add_columns(Strings(&bases, 1), std::identity()), batch);
    constexpr std::size_t width = 60;
    std::string fasta =
        printable(fmt::format(">{}:{}-{}{} {} {}bp", index().name(product.record), product.start + 1,
                              product.end, product.strand() == '-' ? "/rc" : "", batch.labels[product.pair],
                              product.size())) +
        '\n';
    for (std::size_t done = 0; done < bases.size(); done += width)
      fasta.append(bases.substr(done, width)) += '\n';
    sink().take_text(fasta);
  }

  void note_pairs_with_no_product(const Batch& batch, const Totals& totals) const {
    const std::vector<PrimerPair> pairs = paired(batch.patterns);
    const auto summary_of = [&](std::size_t pair) {
      return PairSummary{totals[3 * pair], totals[3 * pair + 1], totals[3 * pair + 2]};
    };
    std::vector<PrimerPair> unbound;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      if (summary_of(i).products == 0 && !both_bind(summary_of(i))) unbound.push_back(pairs[i]);
    }
    const std::vector<std::uint64_t> annealing = longest_annealing(index(), unbound, options());
    const auto sites = [](std::uint64_t count) {
      return fmt::format("{} site{}", count, count == 1 ? "" : "s");
    };
    for (std::size_t i = 0, tried = 0; i < pairs.size(); ++i) {
      const PairSummary summary = summary_of(i);
      if (summary.products > 0) continue;
      sink().take_note(
          fmt::format("{} has no product: the forward primer has {}, and the reverse primer has {}; ",
                      batch.labels[i], sites(summary.forward_sites), sites(summary.reverse_sites)) +
          cause_of_no_product(summary, both_bind(summary) ? 0 : annealing[tried++], amplifying_));
    }
  }

  PcrOptions amplifying_;
  std::optional<bool> iupac_;
  bool gives_bases_ = false;
  bool summarizes_ = false;
  bool by_record_ = false;
  bool draws_ = false;

  PcrSummary summary_;
  GelPlot gel_;
  /// That of the present batch's first pair.
  std::uint64_t first_lane_ = 0;
};

const Registration<PcrQuery> pcr_query("pcr", "List what pairs of primers would amplify");

}  // namespace
}  // namespace psidx::service
