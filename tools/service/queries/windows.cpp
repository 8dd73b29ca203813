// The questions about the whole text: repeats, kmers and mappability.

#include "psidx/search/windows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "psidx/index/region_reader.hpp"
#include "psidx/search/hit_plot.hpp"
#include "psidx/search/spectrum_plot.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

template <class Options>
class WindowQuery : public Query {
 public:
  /// A window's places may lie in any shard.
  Division division() const override { return Division::none; }

 protected:
  void declare_length(Declaration& declare) {
    declare.number("-k,--length", "K", options_.k, "The length of a window; it must be given", 1)
        .keyword("k");
  }
  void declare_shared(Declaration& declare, std::string_view plot_help) {
    static constexpr std::pair<std::string_view, Strand> strands[] = {{"both", Strand::both},
                                                                      {"forward", Strand::forward}};
    declare.choice("--strand", options_.strand, strands, "The strands of DNA that count (default: both)")
        .only({Content::dna});
    declare.add(Parameter::Type::number, "--memory", "SIZE",
                "Work within SIZE, such as 512M or 8G (default: what is available)",
                [this](const Value& value) { options_.memory = parse_size(std::get<std::string>(value)); });
    declare.flag("plot", draws_, plot_help);
  }

  Options options() const {
    Options all = options_;
    all.threads = environment().threads;
    all.on_progress = environment().on_stage;
    return all;
  }

  Options options_;
  bool draws_ = false;
};

class RepeatsQuery final : public WindowQuery<RepeatOptions> {
 public:
  void declare(Declaration& declare) override {
    declare.number("-l,--length", "LENGTH", options_.length, "The shortest repeat (default: 100)", 1);
    declare.flag("--later", options_.later, "Pass over each window's first place, so that one copy is left");
    declare_shared(declare, "Also draw the repeats along the records");
    declare.describe(
        "Prints, as BED, the maximal stretches that are covered by windows of LENGTH symbols that occur "
        "twice or "
        "more. In DNA, a window with any letter but A, C, G and T is passed over.");
    declare.example("psidx repeats corpus.psidx -l 200 --later", "List the passages to cut from a data set");
    declare.example("psidx repeats genome.psidx -l 500 --plot repeats.svg", "See where long repeats lie");
  }

  Columns columns() const override { return {record_column(), {"start"}, {"end"}}; }

  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    repeats(index(), options(), [&](std::span<const Region> regions) {
      found(Rows().add_columns(regions, &Region::record, &Region::start, &Region::end));
    });
    return {};
  }

  void begin() override {
    if (draws_) plot_.emplace(index(), "repeated " + symbol_noun());
  }

  void present(const Batch& batch, const Rows& rows) override {
    give(rows, batch);
    stretches_ += rows.size();
    for (const Region& region : rows.items(&Region::record, &Region::start, &Region::end)) {
      covered_ += region.end - region.start;
      if (plot_) plot_->cover(region);
    }
  }

  void end() override {
    const std::string kind = options_.later ? "Later copies of repeats" : "Repeats";
    if (plot_) sink().take_picture(plot_->svg(fmt::format("{} of {} or more", kind, options_.length)));
    if (!environment().on_notice) return;
    const std::uint64_t symbols = index().info().symbols;
    sink().take_note(fmt::format(
        "{} of {} {}s ({:.2f}%) lie in {} stretch{}", covered_, symbols, symbol_noun(),
        100 * static_cast<double>(covered_) / static_cast<double>(std::max<std::uint64_t>(symbols, 1)),
        stretches_, stretches_ == 1 ? "" : "es"));
  }

 private:
  std::string symbol_noun() const {
    if (index().content() == Content::text) return "byte";
    return index().content() == Content::dna ? "base" : "residue";
  }

  std::optional<HitPlot> plot_;
  std::uint64_t stretches_ = 0;
  std::uint64_t covered_ = 0;
};

class KmersQuery final : public WindowQuery<KmerOptions> {
 public:
  void declare(Declaration& declare) override {
    declare_length(declare);
    declare.number("--top", "N", options_.top, "Print the N commonest; 0 for all (default: 10)");
    declare.flag("--histogram", gives_histogram_, "Print count and kmers: how many windows have each count")
        .excludes("--top");
    declare.number("--min-count", "N", options_.min_count, "Leave out windows that occur fewer times");
    declare_shared(declare, "Also draw the histogram");
    declare.describe(
        "Prints kmer and count for the commonest windows of K symbols: by falling count, then in byte order. "
        "In DNA, a window and its reverse complement are one, as for jellyfish count -C, and one with any "
        "letter "
        "but A, C, G and T is passed over.");
    declare.example("psidx kmers genome.psidx -k 31", "List the ten commonest 31-mers");
    declare.example("psidx kmers reads.psidx -k 21 --histogram --plot spectrum.svg", "Draw a k-mer spectrum");
  }

  Columns columns() const override {
    if (gives_histogram_) return {{"count"}, {"kmers"}};
    return {{"kmer", Column::Type::text}, {"count"}};
  }

  /// The totals are the histogram, two numbers to a bin.
  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    const auto give_kmers = [&](std::span<const Kmer> some) {
      found(Rows().add_columns(some, &Kmer::text, &Kmer::count));
    };
    const std::vector<KmerBin> bins =
        gives_histogram_ ? kmer_histogram(index(), options()) : kmers(index(), options(), give_kmers);
    if (gives_histogram_) found(Rows().add_columns(bins, &KmerBin::count, &KmerBin::kmers));
    Totals totals;
    for (const KmerBin& bin : bins) totals.insert(totals.end(), {bin.count, bin.kmers});
    return totals;
  }

  void end_batch(const Batch& /*batch*/, const Totals& totals) override {
    for (std::size_t i = 0; i + 1 < totals.size(); i += 2) histogram_.push_back({totals[i], totals[i + 1]});
  }

  void end() override {
    if (draws_)
      sink().take_picture(spectrum_svg(histogram_, fmt::format("The spectrum of {}-mers", options_.k)));
  }

 private:
  bool gives_histogram_ = false;

  std::vector<KmerBin> histogram_;
};

class MappabilityQuery final : public WindowQuery<MappabilityOptions> {
 public:
  void declare(Declaration& declare) override {
    declare.texts("region", "REGION", regions_, "Only the windows that start here: name, or name:from-to")
        .operands();
    declare_length(declare);
    declare.number("-m,--mismatches", "MISMATCHES", options_.mismatches,
                   "Count hits with so many mismatches, up to 4 (default: 0)");
    declare.number("--max-count", "N", options_.max_count, "Stop counting at N, and print N", 1);
    declare_shared(declare, "Also draw the unique windows along the records");
    declare.describe(
        "Prints bedGraph: record, start, end and count for each run of starts whose windows of K symbols "
        "have "
        "the same number of hits. 1 means unique. In DNA, a window with any letter but A, C, G and T has no "
        "row.");
    declare.example("psidx mappability genome.psidx -k 100 -m 2 > k100.bedgraph",
                    "Make a track for reads of 100");
    declare.example("psidx mappability genome.psidx -k 24 -m 2 --max-count 2 chr1:5001-6000",
                    "Look for unique probes in a region");
  }

  Columns columns() const override { return {record_column(), {"start"}, {"end"}, {"count"}}; }

  void validate() const override { static_cast<void>(regions()); }

  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    MappabilityOptions all = options();
    all.regions = regions();
    mappability(index(), all, [&](std::span<const MappabilityRun> runs) {
      found(Rows().add_columns(runs, &MappabilityRun::record, &MappabilityRun::start, &MappabilityRun::end,
                               &MappabilityRun::count));
    });
    return {};
  }

  void begin() override {
    if (!draws_) return;
    if (options_.max_count == 1) {
      throw ArgumentError(option("plot") + " draws the unique windows, and " + option("max_count", 1) +
                          " cannot tell them; give " + option("max_count", 2));
    }
    plot_.emplace(index(), "unique window");
  }

  void present(const Batch& batch, const Rows& rows) override {
    give(rows, batch);
    if (!plot_) return;
    for (const MappabilityRun& run : rows.items(&MappabilityRun::record, &MappabilityRun::start,
                                                &MappabilityRun::end, &MappabilityRun::count)) {
      if (run.count == 1) plot_->cover({run.record, run.start, run.end});
    }
  }

  void end() override {
    if (!plot_) return;
    sink().take_picture(plot_->svg(fmt::format("Unique windows of {}{}", options_.k,
                                               with_differences({.mismatches = options_.mismatches}))));
  }

 private:
  std::vector<Region> regions() const {
    RegionReader reader(index(), {.on_notice = environment().on_notice});
    std::vector<Region> parsed;
    parsed.reserve(regions_.size());
    for (const std::string& region : regions_) parsed.push_back(reader.parse(region).whole);
    reader.finish();
    return parsed;
  }

  std::vector<std::string> regions_;

  std::optional<HitPlot> plot_;
};

const Registration<RepeatsQuery> repeats_query("repeats", "List the stretches that occur more than once");
const Registration<KmersQuery> kmers_query("kmers", "List the commonest k-mers, or their spectrum");
const Registration<MappabilityQuery> mappability_query("mappability", "Count the hits of every window");

}  // namespace
}  // namespace psidx::service
