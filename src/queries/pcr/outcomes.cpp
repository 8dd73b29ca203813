// Which sources amplify, and why the others do not. One search finds the products, and a more tolerant one
// the sites that come near.

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <vector>

#include "api/handle.hpp"
#include "index/shard/groups.hpp"
#include "psidx/search/pcr.hpp"
#include "queries/pcr/primer_sites.hpp"

namespace psidx {
namespace detail {
namespace {

using PcrOutcomeHandler = std::function<void(std::span<const PcrOutcome>)>;

constexpr unsigned near_mismatches = 3;
constexpr u64 pairs_summed_at_once = 32;
constexpr u64 outcomes_at_once = 2048;

/// What one pair has in one group.
struct PairFindings {
  struct Site {
    Region region;
    unsigned mismatches = 0;
  };

  std::map<u64, u64> sizes;
  /// The best of the forward primer, and of the reverse.
  std::array<std::optional<Site>, 2> best;
  /// The best that near sites of the two primers would give.
  std::optional<Product> nearest;
};

class OutcomeReport {
 public:
  OutcomeReport(const Index& index, Grouping grouping, const PrimerSearch& search, const PcrOptions& options,
                const PcrOutcomeHandler& handler)
      : index_(index),
        search_(search),
        options_(options),
        handler_(handler),
        finder_(Handle::collection(index), grouping),
        groups_(options.sources.runs(index, grouping)) {}

  void report(const SpelledPairs& pairs) {
    findings_.clear();
    find_products(pairs);
    find_near_sites(pairs);
    for (u64 place = 0; place < pairs.pairs.size(); ++place) {
      const auto [forward, reverse] = pairs.primers(place);
      primers_ = {forward, reverse};
      for (const auto& [first, end] : groups_) {
        for (u64 group = first; group < end; ++group) {
          add_outcome(pairs.pairs[place].pair, group);
          if (outcomes_.size() == outcomes_at_once) flush(*pairs.spelling);
        }
      }
      flush(*pairs.spelling);
    }
  }

 private:
  PairFindings& findings_of(u64 pair, u64 record) { return findings_[{pair, finder_.group_of(record)}]; }

  void find_products(const SpelledPairs& pairs) {
    Amplification amplification(search_, options_, [this](const Product& product) {
      ++findings_of(product.pair, product.record).sizes[product.size()];
    });
    search_.find_sites(pairs, [&](u64 pair, u64 record, const PrimerSite& site, bool is_reverse) {
      amplification.add(pair, record, site, is_reverse);
    });
    amplification.finish();
  }

  void find_near_sites(const SpelledPairs& pairs) {
    const auto keep_nearest = [this](const Product& product) {
      std::optional<Product>& nearest = findings_of(product.pair, product.record).nearest;
      if (!nearest || product.mismatches < nearest->mismatches) nearest = product;
    };
    // Each strand's products are sought apart, so that none is of one primer alone.
    Amplification on_plus(search_, options_, keep_nearest);
    Amplification on_minus(search_, options_, keep_nearest);
    const auto take = [&](u64 pair, u64 record, const PrimerSite& site, bool is_reverse) {
      auto& best = findings_of(pair, record).best[site.primer == 'F' ? 0 : 1];
      if (!best || site.mismatches < best->mismatches)
        best = {region_of(record, site.start, site.end - site.start, is_reverse), site.mismatches};
      ((site.primer == 'F') != is_reverse ? on_plus : on_minus).add(pair, record, site, is_reverse);
    };
    search_.find_near_sites(pairs, std::max(near_mismatches, options_.mismatches), take);
    on_plus.finish();
    on_minus.finish();
  }

  [[nodiscard]] Region region_of(u64 record, u64 start, u64 size, bool is_reverse) const {
    const u64 circle = search_.circle_size(record);
    if (circle > 0) start %= circle;
    return {record, start, start + size, is_reverse, circle > 0};
  }

  /// A primer's site in a product of both.
  [[nodiscard]] Region site_in(const Product& product, u64 primer) const {
    const u64 size = primers_[primer].size();
    const bool is_left = (product.left == 'F') == (primer == 0);
    return region_of(product.record, is_left ? product.start : product.end - size, size, !is_left);
  }

  void add_outcome(u64 pair, u64 group) {
    using enum PcrOutcome::Status;
    PcrOutcome& outcome = outcomes_.emplace_back(PcrOutcome{.pair = pair, .group = group});
    const auto found = findings_.find({pair, group});
    if (found == findings_.end()) return;
    auto& [sizes, best, nearest] = found->second;
    const auto& [forward, reverse] = best;
    for (const auto& [size, count] : sizes) outcome.products += count;
    outcome.sizes = std::move(sizes);
    outcome.status = outcome.products > 0 ? ok : nearest ? mismatch : forward && reverse ? apart : no_site;
    const bool are_best =
        nearest && forward && reverse && nearest->mismatches == forward->mismatches + reverse->mismatches;
    for (const u64 primer : {0, 1}) {
      const auto& site = best[primer];
      if (!site) continue;
      regions_.push_back(nearest && (are_best || outcome.status == mismatch) ? site_in(*nearest, primer)
                                                                             : site->region);
      owners_.emplace_back(outcomes_.size() - 1, primer);
    }
  }

  void flush(const Spelling& spelling) {
    const auto draw = [&](std::size_t region, std::string_view letters, bool /*is_last*/) {
      const auto [outcome, primer] = owners_[region];
      std::string& drawn = primer == 0 ? outcomes_[outcome].forward : outcomes_[outcome].reverse;
      for (const char letter : letters.substr(0, primers_[primer].size() - drawn.size())) {
        const bool is_match = spelling.matches(to_dna(primers_[primer][drawn.size()]), to_dna(letter));
        drawn += is_match ? '.' : to_capital(letter);
      }
    };
    index_.extract_many(regions_, draw, options_.threads);
    if (!outcomes_.empty()) handler_(outcomes_);
    outcomes_.clear();
    regions_.clear();
    owners_.clear();
  }

  const Index& index_;
  const PrimerSearch& search_;
  const PcrOptions& options_;
  const PcrOutcomeHandler& handler_;
  GroupFinder finder_;
  std::vector<SourceChoice::Run> groups_;
  /// By pair and group.
  std::map<std::pair<u64, u64>, PairFindings> findings_;

  // For the pair at hand.
  std::array<std::string_view, 2> primers_;
  std::vector<PcrOutcome> outcomes_;
  /// The sites that are still to be read, and the outcome and primer that each is for.
  std::vector<Region> regions_;
  std::vector<std::pair<u64, u64>> owners_;
};

}  // namespace
}  // namespace detail

std::string_view to_string(PcrOutcome::Status status) {
  constexpr std::array<std::string_view, 4> names{"ok", "mismatch", "apart", "no_site"};
  return names.at(static_cast<std::size_t>(status));
}

void pcr_outcomes_by(Grouping grouping, const Index& index, std::span<const PrimerPair> pairs,
                     const PcrOptions& options,
                     const std::function<void(std::span<const PcrOutcome>)>& handler) {
  using namespace detail;
  const PrimerSearch search(Handle::collection(index), pairs, options);
  OutcomeReport outcomes(index, grouping, search, options, handler);
  search.for_each_part([&](const SpelledPairs& part) {
    for (u64 first = 0; first < part.pairs.size(); first += pairs_summed_at_once)
      outcomes.report(part.part(first, std::min<u64>(pairs_summed_at_once, part.pairs.size() - first)));
  });
}

}  // namespace psidx
