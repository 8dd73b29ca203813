#pragma once

#include <optional>
#include <span>
#include <vector>

#include "index/shard/collection.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::detail {

/// Finds the maximal matches of checked queries: in the chosen sources as one, or in each group of them.
///
/// With a grouping, a match's `query` is a key that stands for both its query and its group. Keys sort by
/// query first, and `keep_maximal` keeps the groups apart.
class MatchFinder {
 public:
  MatchFinder(const Collection& collection, const MaximalMatchOptions& options,
              std::optional<Grouping> grouping = std::nullopt);

  /// By key and start. `skipped` is in order. With a grouping, it is for a few thousand queries at most.
  [[nodiscard]] std::vector<MaximalMatch> find(Index::Patterns queries, std::span<const u64> skipped) const;

  [[nodiscard]] u64 query_of(u64 key) const { return key / group_count_; }
  [[nodiscard]] u64 group_of(u64 key) const { return key % group_count_; }

 private:
  [[nodiscard]] u64 key_of(u64 query, u64 group) const { return query * group_count_ + group; }

  [[nodiscard]] std::vector<u64> count(Index::Patterns stretches) const;
  [[nodiscard]] std::vector<MaximalMatch> find_as_written(Index::Patterns queries, u64 min_length) const;
  [[nodiscard]] std::vector<MaximalMatch> find_in_all_forms(Index::Patterns queries) const;
  /// Adds the matches in each shard, and keeps those that are maximal. `places` numbers the queries.
  void search_shards(Index::Patterns queries, std::span<const u64> places, u64 min_length,
                     std::vector<MaximalMatch>& matches) const;

  const Collection& collection_;
  const MaximalMatchOptions& options_;
  std::optional<Grouping> grouping_;
  u64 group_count_ = 1;
};

/// Cuts queries into tasks for a search by groups, whose matches may be many.
std::vector<Range> query_tasks(Index::Patterns queries);

}  // namespace psidx::detail
