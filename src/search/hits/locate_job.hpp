#pragma once

#include "index/shard/collection.hpp"
#include "search/context/hit_contexts.hpp"
#include "search/hits/hit_set.hpp"
#include "search/pattern/circles.hpp"

namespace psidx::detail {

/// The hits of one pattern in one shard, or some of them.
struct HitGroup {
  u64 pattern = 0;
  u64 member = 0;
  u64 hit_count = 0;
  /// Empty if the hits are located already.
  std::span<const Match> matches;
  /// As for `Window`.
  std::string_view exact_pattern = {};
};

/// One thread's share of a `locate`: from a few thousand rows to hits in order, with their contexts.
class LocateJob {
 public:
  /// How many hits, of patterns of this size, make a job.
  static u64 capacity(u64 pattern_size, const std::optional<Flanks>& context);

  void clear();
  /// Groups come in the order of the output.
  void add(const HitGroup& group);
  /// Makes this a job of one group, whose hits are the next `group.hit_count` of `hits`, or all that are
  /// left.
  void take(HitGroup group, HitSet& hits);
  [[nodiscard]] u64 hit_count() const { return hit_count_; }

  void run(const Collection& collection, const SearchOptions& options, const CircleSet& circles);
  [[nodiscard]] HitBatch result() const { return {hits_, contexts_}; }

 private:
  /// A group, and where in the output its hits go.
  struct Placed {
    HitGroup group;
    u64 first_hit = 0;
  };

  void locate(const Csa& csa, std::span<const Placed> groups, bool keep_rows, HitOrder order);
  void make_hits(const Collection::Member& member, std::span<const Placed> groups, const CircleSet& circles,
                 bool has_context);
  void read_contexts(const Shard& shard, std::span<const Placed> groups);

  std::vector<Placed> groups_;
  u64 hit_count_ = 0;
  std::vector<Hit> hits_;
  std::vector<ContextView> contexts_;
  /// The bytes of the contexts, for each shard.
  std::vector<std::vector<char>> texts_;

  // For the shard at hand.
  std::vector<RowRange> ranges_;
  std::vector<u64> keys_;
  std::vector<Shape> shapes_;
  std::vector<Row> rows_;
  std::vector<u64> positions_;
  HitContexts reader_;
  KeySorter sorter_;
};

}  // namespace psidx::detail
