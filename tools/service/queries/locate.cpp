#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "psidx/search/hit_plot.hpp"
#include "psidx/search/sam.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

std::string bulge_name(std::uint64_t cell) {
  const auto bulge = static_cast<int>(cell);
  return bulge == 0 ? "." : (bulge > 0 ? "DNA:" : "RNA:") + std::to_string(std::abs(bulge));
}

std::vector<Hit> hits_in(const Rows& rows) {
  return rows.items(&Hit::record, &Hit::start, &Hit::end, &Hit::pattern, &Hit::mismatches, &Hit::strand);
}

class LocateQuery final : public PatternSearch {
 public:
  void declare(Declaration& declare) override {
    declare_search(declare);
    context_.declare(declare, "N", "Show N bytes on each side of a hit", "Show N bytes before, or upstream",
                     "Show N bytes after, or downstream");
    declare.flag("--chars", search_.chars, "Count context in characters of UTF-8, and not in bytes")
        .only({Content::text});
    declare.number("--max-hits", "N", search_.max_hits, "Print at most N hits of each pattern");
    static constexpr std::pair<std::string_view, HitOrder> orders[] = {{"position", HitOrder::position},
                                                                       {"context", HitOrder::context}};
    declare.choice("--order", search_.order, orders,
                   "List each pattern's hits by their place (the default), or by the text that follows");
    declare.flag("--sam", gives_sam_, "Print SAM, with a row for each pattern that has no hit too")
        .excludes("--plot")
        .only({Content::dna});
    declare_show(declare);
    declare.flag("plot", draws_, "Also draw the hits' density along the records");
    declare.is_served = true;
    declare.describe(
        "Prints BED6: record, start, end, label, mismatches and strand, 0-based and half-open, in forward "
        "coordinates. Hits come by pattern, record and start. Context adds the columns left, match and "
        "right, "
        "which are reverse-complemented for a hit on the - strand. With --edits, the fifth column is the "
        "edit "
        "distance. --bulges adds a last column: ., DNA:n or RNA:n.");
    declare.example("psidx locate genome.psidx GATTACA -C 10", "Show each hit with ten bases on each side");
    declare.example("psidx locate genome.psidx -f primers.fa -m 2 > sites.bed", "Allow two substitutions");
    declare.example("psidx locate genome.psidx -f reads.fq --edits 4 --best --sam", "Map reads");
    declare.example("psidx locate genome.psidx -f guides.txt --pam NGG -m 4", "List where guides may cut");
    declare.example("psidx locate books.psidx -i 'white whale' --max-hits 5", "Look at a few hits in text");
  }

  Columns columns() const override {
    Columns all = hit_columns(record_column(), context_.flanks().has_value());
    if (search_.bulges > 0) all.push_back({"bulge", Column::Type::number, bulge_name});
    return all;
  }

  /// The total is how many patterns have more hits than `max_hits`.
  Totals search(const Batch& batch, const RowHandler& found) const override {
    return {find(batch.patterns, 0, options(), found)};
  }

  bool gives_text() const override { return gives_sam_; }
  bool needs_qualities() const override { return gives_sam_; }

  void begin() override {
    if (draws_) plot_.emplace(index());
    if (!gives_sam_) return;
    if (shows_more())
      throw ArgumentError(option("show") + " adds a column, which SAM has no place for; leave it out");
    if (!environment().takes_text)
      throw ArgumentError(option("sam") + " and " + option("json") +
                          " are two formats; give one or the other");
    sam_.emplace(
        index(), options(), [this](std::string_view text) { sink().take_text(text); },
        environment().on_notice);
  }

  /// Left to search for itself, the writer of SAM need not hold a whole batch's hits.
  Totals answer(const Batch& batch) override {
    const bool has_window = window().offset > 0 || window().limit != RowWindow().limit;
    if (has_window && search_.order == HitOrder::context && !plot_) return answer_window(batch);
    return sam_ ? Totals{sam_->write(batch.labels, batch.patterns, batch.qualities)} : Query::answer(batch);
  }

  void present(const Batch& batch, const Rows& rows) override {
    if (sam_) return sam_->write(batch.labels, batch.patterns, batch.qualities, hits_in(rows));
    give(rows, batch);
    if (plot_) plot_->add(hits_in(rows));
  }

  void end_batch(const Batch& batch, const Totals& totals) override {
    if (pattern_count_ == 0 && !batch.labels.empty()) first_label_ = batch.labels.front();
    pattern_count_ += batch.labels.size();
    patterns_cut_ += totals.front();
  }

  void end() override {
    if (plot_) sink().take_picture(plot_->svg(sink().spelled(title())));
    note_more_hits(sink(), patterns_cut_, search_.max_hits);
  }

 private:
  /// The patterns are those of the batch from `first` on.
  std::uint64_t find(Strings patterns, std::uint64_t first, const SearchOptions& all,
                     const RowHandler& found) const {
    return index().locate_many(patterns, all, [&](const HitBatch& more) {
      Rows rows;
      rows.add_columns(
          more.hits, &Hit::record, &Hit::start, &Hit::end,
          [first](const Hit& hit) { return first + hit.pattern; }, &Hit::mismatches, &Hit::strand);
      if (all.context)
        rows.add_columns(more.contexts, &ContextView::left, &ContextView::match, &ContextView::right);
      if (all.bulges > 0) rows.add_columns(more.hits, &Hit::bulge);
      found(rows);
    });
  }

  /// Locates only the hits in the window, and one more if there is one. Counts tell which those are.
  Totals answer_window(const Batch& batch) const {
    SearchOptions some = options();
    const std::vector<std::uint64_t> counts = index().count_many(batch.patterns, some);
    std::uint64_t cut = 0;
    for (std::size_t pattern = 0; pattern < counts.size(); ++pattern) {
      const std::uint64_t hits = std::min(counts[pattern], search_.max_hits);
      cut += hits < counts[pattern] ? 1 : 0;
      some.skip_hits = std::min(hits, window().offset);
      window().offset -= some.skip_hits;
      if (some.skip_hits == hits) continue;
      some.max_hits = std::min(hits - some.skip_hits - 1, window().limit) + 1;
      find(batch.patterns.subspan(pattern, 1), pattern, some, [&](const Rows& rows) { give(rows, batch); });
    }
    return {cut};
  }

  SearchOptions options() const override {
    SearchOptions all = PatternSearch::options();
    all.reads = all.reads || gives_sam_;
    all.context = context_.flanks();
    return all;
  }

  Message title() const {
    Message line = pattern_count_ == 1 ? first_label_ : fmt::format("{} patterns", pattern_count_);
    if (!search_.pam.empty()) line += " beside " + search_.pam;
    line += " in " + index().path().string() + with_differences(search_);
    if (search_.max_hits != SearchOptions{}.max_hits)
      line += " (" + option("max_hits", search_.max_hits) + ")";
    return line;
  }

  ContextOptions context_;
  bool gives_sam_ = false;
  bool draws_ = false;

  std::optional<SamWriter> sam_;
  std::optional<HitPlot> plot_;
  std::string first_label_;
  std::uint64_t pattern_count_ = 0;
  std::uint64_t patterns_cut_ = 0;
};

const Registration<LocateQuery> locate_query("locate", "List where patterns occur, with context");

}  // namespace
}  // namespace psidx::service
