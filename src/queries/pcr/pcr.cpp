#include "psidx/search/pcr.hpp"

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "queries/pcr/primer_sites.hpp"

namespace psidx {

std::vector<PairSummary> amplify_many(const Index& index, std::span<const PrimerPair> pairs,
                                      const PcrOptions& options, const ProductHandler& handler) {
  if (detail::needs_check(index)) return detail::checked_call(index, amplify_many, pairs, options, handler);
  using namespace detail;
  constexpr u64 products_at_once = 4096;
  const PrimerSearch search(Handle::collection(index), pairs, options);
  std::vector<PairSummary> summaries(pairs.size());
  std::vector<Product> products;
  Amplification amplification(search, options, [&](const Product& product) {
    ++summaries[product.pair].products;
    products.push_back(product);
    if (products.size() < products_at_once) return;
    handler(products);
    products.clear();
  });
  search.for_each_part([&](const SpelledPairs& part) {
    search.find_sites(part, [&](u64 pair, u64 record, const PrimerSite& site, bool is_reverse) {
      ++(site.primer == 'F' ? summaries[pair].forward_sites : summaries[pair].reverse_sites);
      amplification.add(pair, record, site, is_reverse);
    });
  });
  amplification.finish();
  if (!products.empty()) handler(products);
  return summaries;
}

std::vector<Product> amplify(const Index& index, PrimerPair pair, const PcrOptions& options) {
  std::vector<Product> all;
  amplify_many(index, {&pair, 1}, options, [&](std::span<const Product> products) {
    all.insert(all.end(), products.begin(), products.end());
  });
  return all;
}

}  // namespace psidx
