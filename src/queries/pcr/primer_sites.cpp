#include "queries/pcr/primer_sites.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "search/backtracking/search_plan.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx::detail {
namespace {

std::string_view without_tail(std::string_view primer, u64 tail) {
  for (; tail > 0 && !primer.empty(); --tail) take_position(primer);
  return primer;
}

constexpr char primer_separator = '\n';
/// Added to the mismatches of a site of the reverse primer, to tell it from one of the forward primer.
constexpr u8 reverse_primer_mark = max_budget + 1;

std::pair<std::string_view, std::string_view> primers_in(std::string_view pair) {
  const u64 separator = pair.find(primer_separator);
  return {pair.substr(0, separator), pair.substr(separator + 1)};
}

/// Matches both primers of each pair.
class PairMatcher final : public Matcher {
 public:
  explicit PairMatcher(std::unique_ptr<Matcher> primers) : primers_(std::move(primers)) {}

  void match(const Shard& shard, Patterns pairs, u64 enough, const MatchSink& sink) const override {
    std::vector<std::string_view> primers;
    for (const std::string_view pair : pairs) {
      const auto [forward, reverse] = primers_in(pair);
      primers.insert(primers.end(), {forward, reverse});
    }
    std::vector<Match> marked;
    primers_->match(shard, primers, enough, [&](std::span<const Match> matches) {
      marked.assign(matches.begin(), matches.end());
      for (Match& match : marked) {
        if (match.pattern % 2 == 1) match.mismatches += reverse_primer_mark;
        match.pattern /= 2;
      }
      sink(marked);
    });
  }
  [[nodiscard]] u64 patterns_per_task() const override { return ceil_div(primers_->patterns_per_task(), 2); }

 private:
  std::unique_ptr<Matcher> primers_;
};

SearchOptions search_for_primers(const Collection& collection, const PcrOptions& options) {
  if (collection.content() != Content::dna) {
    collection.refuse(
        fmt::format("PCR is for DNA, and this index holds {}", to_string(collection.content())));
  }
  if (options.min_size > options.max_size) {
    throw ArgumentError(message("{} is above {}, so there can be no product",
                                option("min_size", std::to_string(options.min_size)),
                                option("max_size", std::to_string(options.max_size))));
  }
  if (options.anneal && *options.anneal <= options.mismatches) {
    throw ArgumentError(message("with {} a primer would bind everywhere; give more bases, such as 18",
                                option("anneal", std::to_string(*options.anneal))));
  }
  return {.mismatches = options.mismatches,
          .iupac = options.iupac,
          .threads = options.threads,
          .strict = options.strict,
          .on_notice = options.on_notice,
          .circular = options.circular,
          .on_progress = options.on_progress,
          .skip_bad = options.skip_bad,
          .sources = options.sources};
}

}  // namespace

std::pair<std::string_view, std::string_view> SpelledPairs::primers(u64 place) const {
  return primers_in(patterns[place]);
}

PrimerSearch::PrimerSearch(const Collection& collection, std::span<const PrimerPair> pairs,
                           const PcrOptions& options)
    : collection_(collection), search_(search_for_primers(collection, options)), clamp_(options.clamp) {
  bind(pairs, options.anneal);
  circles_ = CircleSet(collection, options.circular);
}

void PrimerSearch::bind(std::span<const PrimerPair> pairs, std::optional<u64> anneal) {
  std::vector<std::string_view> typed;
  // An empty read has no hits, but an empty primer is a mistake.
  for (const auto& [forward, reverse] : pairs) {
    for (const std::string_view primer : {forward, reverse})
      typed.push_back(primer == blank_pattern ? "" : primer);
  }
  PatternCheck check(collection_, search_);
  const std::span<const std::string_view> primers = check.check(typed);
  const auto tail = [&](std::string_view primer) {
    return anneal ? std::max(position_count(primer), *anneal) - *anneal : 0;
  };
  for (u64 pair = 0; pair < pairs.size(); ++pair) {
    const std::string_view forward = primers[2 * pair];
    const std::string_view reverse = primers[2 * pair + 1];
    if (forward == blank_pattern || reverse == blank_pattern) continue;
    const auto& origin = pairs_.emplace_back(BindingPair{pair, tail(forward), tail(reverse)});
    patterns_.push_back(fmt::format("{}{}{}", without_tail(forward, origin.forward_tail), primer_separator,
                                    without_tail(reverse, origin.reverse_tail)));
  }
  check.report();
}

void PrimerSearch::for_each_part(const std::function<void(const SpelledPairs&)>& take) const {
  for_each_spelled(collection_, search_, std::vector<std::string_view>(patterns_.begin(), patterns_.end()),
                   [&](u64 first, Patterns part, const Spelling& spelling) {
                     take({std::span(pairs_).subspan(first, part.size()), part, &spelling});
                   });
}

void PrimerSearch::find_sites(const SpelledPairs& pairs, const SiteHandler& take) const {
  find(pairs, search_, clamp_, take);
}

void PrimerSearch::find_near_sites(const SpelledPairs& pairs, unsigned mismatches,
                                   const SiteHandler& take) const {
  SearchOptions tolerant = search_;
  tolerant.mismatches = mismatches;
  tolerant.on_progress = {};
  find(pairs, tolerant, 0, take);
}

void PrimerSearch::find(const SpelledPairs& pairs, const SearchOptions& options, u64 clamp,
                        const SiteHandler& take) const {
  const PairMatcher matcher(matcher_for_primers(collection_, options, *pairs.spelling, clamp));
  Query(collection_, matcher, options).locate(pairs.patterns, [&](const HitBatch& batch) {
    for (const Hit& hit : batch.hits) {
      const BindingPair& origin = pairs.pairs[hit.pattern];
      const bool is_forward = hit.mismatches < reverse_primer_mark;
      take(origin.pair, hit.record,
           {hit.start, hit.end, hit.mismatches % reverse_primer_mark, is_forward ? 'F' : 'R',
            is_forward ? origin.forward_tail : origin.reverse_tail},
           hit.strand == '-');
    }
  });
}

u64 PrimerSearch::circle_size(u64 record) const {
  if (circles_.empty()) return 0;
  const Collection::Place place = collection_.place_of(record);
  return circles_.contains(collection_.members()[place.member].shard, place.record)
             ? collection_.length(record)
             : 0;
}

}  // namespace psidx::detail
