#pragma once

#include <deque>

#include "base/word.hpp"
#include "psidx/search/pcr.hpp"

namespace psidx::detail {

/// Where a primer binds.
struct PrimerSite {
  u64 start = 0;
  u64 end = 0;
  unsigned mismatches = 0;
  char primer = 'F';
  /// How many of the primer's bases lie outside the site.
  u64 tail = 0;
};

/// Pairs the sites of one record into products as they stream by. It holds only those within a product's
/// reach.
class ProductSweep {
 public:
  using Handler = std::function<void(const Product&)>;

  ProductSweep(const PcrOptions& options, Handler handler);

  /// `circle_size` is 0 for a record that is no circle.
  void begin(u64 pair, u64 record, u64 circle_size);
  /// Sites come by their starts, with the forward strand first.
  void add(const PrimerSite& site, bool is_reverse);
  void finish();

 private:
  void close_first_start();
  void add_products(const PrimerSite& left, const std::deque<PrimerSite>& rights, u64 shift);

  u64 min_size_;
  u64 max_size_;
  Handler handler_;

  u64 pair_ = 0;
  u64 record_ = 0;
  u64 circle_size_ = 0;
  u64 longest_site_ = 0;
  /// Sites on the forward strand whose products may not all have been seen.
  std::deque<PrimerSite> lefts_;
  /// Sites on the reverse strand that can end those products, and those that can end one across the origin.
  std::deque<PrimerSite> rights_;
  std::deque<PrimerSite> past_origin_;
  std::vector<Product> products_;
};

}  // namespace psidx::detail
