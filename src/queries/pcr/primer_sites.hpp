/// Where pairs of primers bind. A pair is searched as one pattern, so that the sites of both come as one
/// stream, in order.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "queries/pcr/product_sweep.hpp"
#include "search/hits/query.hpp"
#include "search/pattern/spelling.hpp"

namespace psidx::detail {

struct BindingPair {
  /// Its place in the caller's batch.
  u64 pair = 0;
  u64 forward_tail = 0;
  u64 reverse_tail = 0;
};

/// Some pairs, as a matcher takes them.
struct SpelledPairs {
  std::span<const BindingPair> pairs;
  /// For each, what binds of both primers.
  Patterns patterns;
  const Spelling* spelling = nullptr;

  [[nodiscard]] SpelledPairs part(u64 first, u64 count) const {
    return {pairs.subspan(first, count), patterns.subspan(first, count), spelling};
  }
  /// What binds of a pair's forward and reverse primer, with a byte for each base.
  [[nodiscard]] std::pair<std::string_view, std::string_view> primers(u64 place) const;
};

class PrimerSearch {
 public:
  /// Gets the sites by pair, record and start.
  using SiteHandler = std::function<void(u64 pair, u64 record, const PrimerSite& site, bool is_reverse)>;

  /// Checks the index, the options and the primers, and leaves out the pairs that `skip_bad` lets it.
  PrimerSearch(const Collection& collection, std::span<const PrimerPair> pairs, const PcrOptions& options);

  /// In order, and most often all at once.
  void for_each_part(const std::function<void(const SpelledPairs&)>& take) const;
  /// The sites that the options allow.
  void find_sites(const SpelledPairs& pairs, const SiteHandler& take) const;
  /// Those within so many mismatches, wherever these lie.
  void find_near_sites(const SpelledPairs& pairs, unsigned mismatches, const SiteHandler& take) const;

  /// 0 for a record that is no circle.
  [[nodiscard]] u64 circle_size(u64 record) const;

 private:
  void bind(std::span<const PrimerPair> pairs, std::optional<u64> anneal);
  void find(const SpelledPairs& pairs, const SearchOptions& options, u64 clamp,
            const SiteHandler& take) const;

  const Collection& collection_;
  SearchOptions search_;
  u64 clamp_;
  CircleSet circles_;
  std::vector<BindingPair> pairs_;
  std::vector<std::string> patterns_;
};

/// From a stream of sites, of any pairs and records, to products.
class Amplification {
 public:
  Amplification(const PrimerSearch& search, const PcrOptions& options, ProductSweep::Handler handler)
      : search_(search), sweep_(options, std::move(handler)) {}

  void add(u64 pair, u64 record, const PrimerSite& site, bool is_reverse) {
    if (std::pair(pair, record) != current_) {
      sweep_.finish();
      current_ = {pair, record};
      sweep_.begin(pair, record, search_.circle_size(record));
    }
    sweep_.add(site, is_reverse);
  }
  void finish() { sweep_.finish(); }

 private:
  const PrimerSearch& search_;
  std::pair<u64, u64> current_{UINT64_MAX, 0};
  ProductSweep sweep_;
};

}  // namespace psidx::detail
