// The members of Index that search.

#include "match/choice.hpp"
#include "psidx/index/index.hpp"
#include "query/query.hpp"

namespace psidx {

using detail::Query;

std::uint64_t Index::count(std::string_view pattern, const SearchOptions& options) const {
  return count_many({&pattern, 1}, options).front();
}

std::vector<std::uint64_t> Index::count_many(Patterns patterns, const SearchOptions& options) const {
  return Query(*collection_, *matcher_for(*collection_, options, {content(), options}), options)
      .count(patterns);
}

void Index::count_many(PatternReader& patterns, const SearchOptions& options,
                       const CountHandler& handler) const {
  const auto next_batch = [&](Patterns& labels, Patterns& batch) {
    if (!patterns.next()) return false;
    labels = patterns.labels();
    batch = patterns.patterns();
    return true;
  };
  Query(*collection_, *matcher_for(*collection_, options, {content(), options}), options)
      .count(next_batch, handler);
}

void Index::count_by_record(Patterns patterns, const SearchOptions& options,
                            const RecordCountHandler& handler) const {
  Query(*collection_, *matcher_for(*collection_, options, {content(), options}), options)
      .count_by_record(patterns, handler);
}

std::vector<Hit> Index::locate(std::string_view pattern, const SearchOptions& options) const {
  SearchOptions hits_only = options;
  hits_only.context.reset();
  std::vector<Hit> hits;
  locate_many({&pattern, 1}, hits_only,
              [&](const HitBatch& batch) { hits.insert(hits.end(), batch.hits.begin(), batch.hits.end()); });
  return hits;
}

std::uint64_t Index::locate_many(Patterns patterns, const SearchOptions& options,
                                 const HitHandler& handler) const {
  return Query(*collection_, *matcher_for(*collection_, options, {content(), options}), options)
      .locate(patterns, handler);
}

}  // namespace psidx
