#include "queries/pcr/product_sweep.hpp"

#include <algorithm>
#include <tuple>

namespace psidx::detail {

ProductSweep::ProductSweep(const PcrOptions& options, Handler handler)
    : min_size_(std::min(options.min_size, 2 * max_size)),
      max_size_(std::min(options.max_size, 2 * max_size)),
      handler_(std::move(handler)) {}

void ProductSweep::begin(u64 pair, u64 record, u64 circle_size) {
  pair_ = pair;
  record_ = record;
  circle_size_ = circle_size;
  longest_site_ = 0;
}

void ProductSweep::add(const PrimerSite& site, bool is_reverse) {
  while (!lefts_.empty() && lefts_.front().start + max_size_ <= site.start) close_first_start();
  longest_site_ = std::max(longest_site_, site.end - site.start + site.tail);
  if (!is_reverse) return lefts_.push_back(site);
  if (!lefts_.empty()) rights_.push_back(site);
  if (circle_size_ > 0 && site.start < max_size_) past_origin_.push_back(site);
}

void ProductSweep::finish() {
  while (!lefts_.empty()) close_first_start();
  past_origin_.clear();
}

/// Hands on the products that start at the first of the waiting sites, which both primers may share.
void ProductSweep::close_first_start() {
  products_.clear();
  for (const u64 start = lefts_.front().start; !lefts_.empty() && lefts_.front().start == start;
       lefts_.pop_front()) {
    add_products(lefts_.front(), rights_, 0);
    if (circle_size_ > 0) add_products(lefts_.front(), past_origin_, circle_size_);
  }
  while (!rights_.empty() && (lefts_.empty() || rights_.front().start < lefts_.front().start))
    rights_.pop_front();
  // Primers that are alike bind at the same sites, but make one product.
  const auto extent = [](const Product& one) { return std::pair(one.end, one.size()); };
  std::ranges::sort(products_, {}, [&](const Product& one) {
    return std::tuple(extent(one), one.mismatches, one.left == one.right, one.left);
  });
  products_.erase(std::ranges::unique(products_, {}, extent).begin(), products_.end());
  for (const Product& product : products_) handler_(product);
}

/// With a shift, it takes the sites that can be reached only by going round the circle, each at its first
/// passing.
void ProductSweep::add_products(const PrimerSite& left, const std::deque<PrimerSite>& rights, u64 shift) {
  const auto is_too_near = [&](const PrimerSite& right) {
    return right.start + shift + left.end - left.start + left.tail + longest_site_ < left.start + min_size_;
  };
  for (auto right = std::ranges::partition_point(rights, is_too_near);
       right != rights.end() && right->start + shift < left.start + max_size_; ++right) {
    const auto follows = [&](u64 offset) {
      return right->start + offset >= left.start && right->end + offset >= left.end;
    };
    if (follows(0) != (shift == 0)) continue;
    u64 offset = shift;
    while (!follows(offset)) offset += shift;
    const Product product{pair_,
                          record_,
                          left.start,
                          right->end + offset,
                          left.mismatches + right->mismatches,
                          left.primer,
                          right->primer,
                          circle_size_ > 0,
                          left.tail,
                          right->tail};
    if (product.size() >= min_size_ && product.size() <= max_size_) products_.push_back(product);
  }
}

}  // namespace psidx::detail
