#pragma once

#include "shard/collection.hpp"
#include "match/matcher.hpp"

namespace psidx::detail {

/// The searching members of `Index`, for any way of matching. Of the options, it reads those that are not the
/// matcher's: `max_hits`, `context` and `threads`.
class Query {
 public:
  /// Throws ArgumentError for the reverse strand of what is not DNA.
  Query(const Collection& collection, const Matcher& matcher, const SearchOptions& options);

  [[nodiscard]] std::vector<u64> count(Index::Patterns patterns) const;
  void count(PatternReader& reader, const Index::CountHandler& handler) const;
  void count_by_record(Index::Patterns patterns, const Index::RecordCountHandler& handler) const;
  u64 locate(Index::Patterns patterns, const Index::HitHandler& handler) const;

 private:
  /// How many patterns from the front make one task.
  [[nodiscard]] u64 task_size(Index::Patterns patterns) const;
  /// Cuts the patterns into tasks, and refuses an empty one.
  [[nodiscard]] std::vector<Range> tasks(Index::Patterns patterns) const;
  void count_task(Index::Patterns patterns, std::span<u64> counts) const;

  const Collection* collection_;
  const Matcher* matcher_;
  SearchOptions options_;
};

}  // namespace psidx::detail
