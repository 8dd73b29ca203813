#include <algorithm>
#include <cstdlib>
#include <vector>

#include "api/handle.hpp"
#include "index/shard/groups.hpp"
#include "psidx/search/count_by_source.hpp"

namespace psidx {
namespace detail {
namespace {

using SourceCountHandler = std::function<void(std::span<const SourceCount>)>;

/// Adds up hits that come by pattern and record. In each source, only those with the fewest differences
/// count.
class SourceTally {
 public:
  SourceTally(const Index& index, u64 max_count, const SourceCountHandler& handler)
      : sources_(Handle::collection(index), Grouping::source), max_count_(max_count), handler_(handler) {}

  void add(u64 pattern, u64 record, u64 hits, u64 differences) {
    KnownRecord& known = known_[record % known_records];
    if (known.record != record) known = {record, sources_.group_of(record)};
    const u64 source = known.source;
    if (counts_.empty() || counts_.back().pattern != pattern || counts_.back().source != source) {
      if (counts_.size() == counts_at_once) flush();
      counts_.push_back({pattern, source, 0});
      fewest_ = differences;
    }
    u64& count = counts_.back().count;
    if (differences < fewest_) count = 0;
    fewest_ = std::min(fewest_, differences);
    if (differences == fewest_) count = std::min(count + hits, max_count_);
  }

  void flush() {
    if (!counts_.empty()) handler_(counts_);
    counts_.clear();
  }

 private:
  static constexpr u64 counts_at_once = 4096;
  static constexpr u64 known_records = 8192;

  struct KnownRecord {
    u64 record = ~u64{0};
    u64 source = 0;
  };

  GroupFinder sources_;
  /// Each pattern visits the same records again, and to find a source costs half as much as to locate a hit.
  std::vector<KnownRecord> known_ = std::vector<KnownRecord>(known_records);
  u64 max_count_;
  const SourceCountHandler& handler_;
  std::vector<SourceCount> counts_;
  u64 fewest_ = 0;
};

}  // namespace
}  // namespace detail

void count_by_source(const Index& index, Index::Patterns patterns, const SearchOptions& options,
                     const std::function<void(std::span<const SourceCount>)>& handler) {
  detail::SourceTally tally(index, options.max_count, handler);
  if (detail::Handle::collection(index).sources().size() == 1) {  // Nothing needs locating.
    const std::vector<std::uint64_t> totals = index.count_many(patterns, options);
    for (std::uint64_t pattern = 0; pattern < totals.size(); ++pattern) {
      if (totals[pattern] > 0) tally.add(pattern, 0, totals[pattern], 0);
    }
  } else if (options.best) {
    SearchOptions every_hit = options;
    every_hit.order = HitOrder::position;
    every_hit.skip_hits = 0;
    every_hit.best = false;
    every_hit.max_hits = SearchOptions{}.max_hits;
    every_hit.context.reset();
    index.locate_many(patterns, every_hit, [&](const HitBatch& batch) {
      for (const Hit& hit : batch.hits)
        tally.add(hit.pattern, hit.record, 1, hit.mismatches + std::abs(hit.bulge));
    });
  } else {
    index.count_by_record(patterns, options, [&](std::span<const RecordCount> counts) {
      for (const auto& [pattern, record, count] : counts) tally.add(pattern, record, count, 0);
    });
  }
  tally.flush();
}

}  // namespace psidx
