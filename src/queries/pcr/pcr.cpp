// A pair of primers is searched as one pattern, so that the sites of both come as one stream, in order.

#include "psidx/search/pcr.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "queries/pcr/product_sweep.hpp"
#include "search/backtracking/search_plan.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"
#include "search/pattern/spelling.hpp"

namespace psidx {
namespace detail {
namespace {

std::string_view without_tail(std::string_view primer, u64 tail) {
  for (; tail > 0 && !primer.empty(); --tail) take_position(primer);
  return primer;
}

constexpr char primer_separator = '\n';
/// Added to the mismatches of a site of the reverse primer, to tell it from one of the forward primer.
constexpr u8 reverse_primer_mark = max_budget + 1;
constexpr u64 products_at_once = 4096;

/// Matches both primers of each pair.
class PairMatcher final : public Matcher {
 public:
  explicit PairMatcher(std::unique_ptr<Matcher> primers) : primers_(std::move(primers)) {}

  void match(const Shard& shard, Patterns pairs, u64 enough, const MatchSink& sink) const override {
    std::vector<std::string_view> primers;
    for (const std::string_view pair : pairs) {
      const u64 separator = pair.find(primer_separator);
      primers.insert(primers.end(), {pair.substr(0, separator), pair.substr(separator + 1)});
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

/// The pairs that are to be sought.
struct BindingPairs {
  struct Origin {
    u64 pair = 0;
    u64 forward_tail = 0;
    u64 reverse_tail = 0;
  };

  /// What binds of both primers, as one pattern.
  std::vector<std::string> patterns;
  std::vector<Origin> origins;
};

BindingPairs binding_pairs(const Collection& collection, std::span<const PrimerPair> pairs,
                           const SearchOptions& options, std::optional<u64> anneal) {
  std::vector<std::string_view> typed;
  // An empty read has no hits, but an empty primer is a mistake.
  for (const auto& [forward, reverse] : pairs) {
    for (const std::string_view primer : {forward, reverse})
      typed.push_back(primer == blank_pattern ? "" : primer);
  }
  PatternCheck check(collection, options);
  const std::span<const std::string_view> primers = check.check(typed);
  const auto tail = [&](std::string_view primer) {
    return anneal ? std::max(position_count(primer), *anneal) - *anneal : 0;
  };
  BindingPairs binding;
  for (u64 pair = 0; pair < pairs.size(); ++pair) {
    const std::string_view forward = primers[2 * pair];
    const std::string_view reverse = primers[2 * pair + 1];
    if (forward == blank_pattern || reverse == blank_pattern) continue;
    const auto& origin =
        binding.origins.emplace_back(BindingPairs::Origin{pair, tail(forward), tail(reverse)});
    binding.patterns.push_back(fmt::format("{}{}{}", without_tail(forward, origin.forward_tail),
                                           primer_separator, without_tail(reverse, origin.reverse_tail)));
  }
  check.report();
  return binding;
}

/// From the stream of sites to products, in batches, and summaries.
class Amplification {
 public:
  Amplification(const Collection& collection, u64 pair_count, const PcrOptions& options,
                const ProductHandler& handler)
      : collection_(collection),
        circles_(collection, options.circular),
        handler_(handler),
        summaries_(pair_count),
        sweep_(options, [this](const Product& product) { keep(product); }) {}

  void add(const BindingPairs::Origin& origin, const Hit& hit) {
    const u64 pair = origin.pair;
    if (std::pair(pair, hit.record) != current_) {
      sweep_.finish();
      current_ = {pair, hit.record};
      sweep_.begin(pair, hit.record, circle_size(hit.record));
    }
    const bool is_forward = hit.mismatches < reverse_primer_mark;
    ++(is_forward ? summaries_[pair].forward_sites : summaries_[pair].reverse_sites);
    sweep_.add({hit.start, hit.end, hit.mismatches % reverse_primer_mark, is_forward ? 'F' : 'R',
                is_forward ? origin.forward_tail : origin.reverse_tail},
               hit.strand == '-');
  }

  std::vector<PairSummary> finish() {
    sweep_.finish();
    if (!products_.empty()) handler_(products_);
    return std::move(summaries_);
  }

 private:
  [[nodiscard]] u64 circle_size(u64 record) const {
    if (circles_.empty()) return 0;
    const Collection::Place place = collection_.place_of(record);
    return circles_.contains(collection_.members()[place.member].shard, place.record)
               ? collection_.length(record)
               : 0;
  }

  void keep(const Product& product) {
    ++summaries_[product.pair].products;
    products_.push_back(product);
    if (products_.size() < products_at_once) return;
    handler_(products_);
    products_.clear();
  }

  const Collection& collection_;
  CircleSet circles_;
  const ProductHandler& handler_;
  std::vector<PairSummary> summaries_;
  std::vector<Product> products_;
  std::pair<u64, u64> current_{UINT64_MAX, 0};
  ProductSweep sweep_;
};

}  // namespace
}  // namespace detail

std::vector<PairSummary> amplify_many(const Index& index, std::span<const PrimerPair> pairs,
                                      const PcrOptions& options, const ProductHandler& handler) {
  if (detail::needs_check(index)) return detail::checked_call(index, amplify_many, pairs, options, handler);
  using namespace detail;
  const Collection& collection = Handle::collection(index);
  if (index.content() != Content::dna) {
    collection.refuse(fmt::format("PCR is for DNA, and this index holds {}", to_string(index.content())));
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
  const SearchOptions search{.mismatches = options.mismatches,
                             .iupac = options.iupac,
                             .threads = options.threads,
                             .strict = options.strict,
                             .on_notice = options.on_notice,
                             .circular = options.circular,
                             .on_progress = options.on_progress,
                             .skip_bad = options.skip_bad};
  const BindingPairs binding = binding_pairs(collection, pairs, search, options.anneal);
  Amplification amplification(collection, pairs.size(), options, handler);
  for_each_spelled(
      collection, search, std::vector<std::string_view>(binding.patterns.begin(), binding.patterns.end()),
      [&](u64 first, Patterns part, const Spelling& spelling) {
        const PairMatcher matcher(matcher_for_primers(collection, search, spelling, options.clamp));
        Query(collection, matcher, search).locate(part, [&](const HitBatch& batch) {
          for (const Hit& hit : batch.hits) amplification.add(binding.origins[first + hit.pattern], hit);
        });
      });
  return amplification.finish();
}

std::vector<Product> amplify(const Index& index, PrimerPair pair, const PcrOptions& options) {
  std::vector<Product> all;
  amplify_many(index, {&pair, 1}, options, [&](std::span<const Product> products) {
    all.insert(all.end(), products.begin(), products.end());
  });
  return all;
}

}  // namespace psidx
