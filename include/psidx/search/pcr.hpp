/// In-silico PCR: what pairs of primers would amplify.
///
///     for (const Product& product : amplify(index, {"GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT"}))
///       std::cout << index.extract(product.region()) << '\n';
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"

namespace psidx {

/// Both are written from 5' to 3'.
struct PrimerPair {
  std::string_view forward;
  std::string_view reverse;
};

struct PcrOptions {
  /// Substitutions allowed in each primer, up to 6.
  unsigned mismatches = 0;
  /// So many bases at each primer's 3' end must match.
  std::uint64_t clamp = 0;
  /// The sizes of a product, primers and their tails included.
  std::uint64_t min_size = 0;
  std::uint64_t max_size = 5000;
  /// The rest are as in SearchOptions. Progress counts pairs.
  Circles circular = {};
  unsigned threads = 0;
  bool strict = false;
  NoticeHandler on_notice = {};
  SearchProgressHandler on_progress = {};
  /// A pair with a primer that cannot be read is no error. It keeps its place in the batch, and has no sites.
  bool skip_bad = false;
  /// Only so many bases at each primer's 3' end bind. The rest is a tail, which becomes part of the product.
  std::optional<std::uint64_t> anneal = std::nullopt;
  /// An IUPAC code matches each of its bases. If this is false, it matches only its own letter.
  bool iupac = true;
  /// Only these are searched.
  SourceChoice sources = {};
};

/// From a site of either primer on the forward strand to a site of either on the reverse strand, both
/// included. Where both primers fit a site, the pairing with the fewest mismatches stands for all.
struct Product {
  std::uint64_t pair = 0;  ///< Its place in the batch.
  std::uint64_t record = 0;
  std::uint64_t start = 0;
  /// Past the record's length if the product crosses the origin of a circle.
  std::uint64_t end = 0;
  /// Of the two primers together.
  unsigned mismatches = 0;
  /// The primer at each end: 'F' or 'R'.
  char left = 'F';
  char right = 'R';
  /// The record is a circle.
  bool circular = false;
  /// The primers' bases that `anneal` keeps from binding. They lie before `start` and after `end`.
  std::uint64_t left_tail = 0;
  std::uint64_t right_tail = 0;

  [[nodiscard]] std::uint64_t size() const { return left_tail + (end - start) + right_tail; }
  [[nodiscard]] char strand() const { return left == 'R' && right == 'F' ? '-' : '+'; }
  /// For `Index::extract`, which then gives the product on its strand, less any tails.
  [[nodiscard]] Region region() const { return {record, start, end, strand() == '-', circular}; }

  friend bool operator==(const Product&, const Product&) = default;
};

/// What was found for one pair. Sites are counted on both strands.
struct PairSummary {
  std::uint64_t forward_sites = 0;
  std::uint64_t reverse_sites = 0;
  std::uint64_t products = 0;

  friend bool operator==(const PairSummary&, const PairSummary&) = default;
};

using ProductHandler = std::function<void(std::span<const Product>)>;

/// Streams the products by pair, record, start and end, and returns a summary for each pair. Time is linear
/// in the sites and the products. Throws ArgumentError for an index that is not DNA, for options that
/// cannot be, and for a primer that cannot be read.
std::vector<PairSummary> amplify_many(const Index& index, std::span<const PrimerPair> pairs,
                                      const PcrOptions& options, const ProductHandler& handler);
[[nodiscard]] std::vector<Product> amplify(const Index& index, PrimerPair pair,
                                           const PcrOptions& options = {});

/// The whole product, where `bases` are those of its region.
[[nodiscard]] std::string with_tails(const Product& product, PrimerPair pair, std::string_view bases);

/// For each pair, the greatest `anneal` that gives a product with no mismatch. It is 0 if none does that is
/// long enough to rule out chance. Less than a primer's length, it tells of a tail.
[[nodiscard]] std::vector<std::uint64_t> longest_annealing(const Index& index,
                                                           std::span<const PrimerPair> pairs,
                                                           const PcrOptions& options = {});

/// Whether a pair of primers amplifies in one source or record, and if not, why.
struct PcrOutcome {
  enum class Status : std::uint8_t {
    ok,
    mismatch,  ///< The two sites would give a product, if the primers bound there.
    apart,     ///< Both primers have sites, but none face each other at a size in range.
    no_site,   ///< A primer has none.
  };

  std::uint64_t pair = 0;  ///< Its place in the batch.
  std::uint64_t group = 0;
  Status status = Status::no_site;
  std::uint64_t products = 0;
  /// How many products there are of each size.
  std::map<std::uint64_t, std::uint64_t> sizes = {};
  /// Each primer's best site within three mismatches, or as many as are allowed, from 5' to 3': a dot where
  /// it matches, and else the site's letter. Empty if it has none. Under `mismatch`, they are the best two
  /// that face each other.
  std::string forward = {};
  std::string reverse = {};

  friend bool operator==(const PcrOutcome&, const PcrOutcome&) = default;
};

/// "ok", "mismatch", "apart" or "no_site".
std::string_view to_string(PcrOutcome::Status status);

/// Streams an outcome for each pair and group, in that order. Throws as `amplify_many` does.
void pcr_outcomes_by(Grouping grouping, const Index& index, std::span<const PrimerPair> pairs,
                     const PcrOptions& options,
                     const std::function<void(std::span<const PcrOutcome>)>& handler);

}  // namespace psidx
