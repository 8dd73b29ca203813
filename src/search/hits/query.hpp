#pragma once

#include <memory>
#include <vector>

#include "index/shard/collection.hpp"
#include "search/matcher/matcher.hpp"
#include "search/pattern/circles.hpp"

namespace psidx::detail {

using Patterns = std::span<const std::string_view>;
/// Gives the next batch, which is not empty and lasts until the next call, or returns false.
using BatchSource = std::function<bool(Patterns& labels, Patterns& patterns)>;
using CountHandler = std::function<void(Patterns labels, std::span<const u64> counts)>;
using RecordCountHandler = std::function<void(std::span<const RecordCount>)>;
using HitHandler = std::function<void(const HitBatch&)>;

/// The searching members of `Index`, for any way of matching. Of the options, it reads those that are not the
/// matcher's: `max_hits`, `max_count`, `threads`, `on_progress` and those of context and order.
class Query {
 public:
  /// The last argument, from `count_levels_for`, makes counts stop sooner.
  Query(const Collection& collection, const Matcher& matcher, const SearchOptions& options,
        std::vector<std::unique_ptr<Matcher>> count_levels = {});

  [[nodiscard]] std::vector<u64> count(Patterns patterns) const;
  void count(const BatchSource& next_batch, const CountHandler& handler) const;
  void count_by_record(Patterns patterns, const RecordCountHandler& handler) const;
  u64 locate(Patterns patterns, const HitHandler& handler) const;

 private:
  /// How many patterns from the front make one task.
  [[nodiscard]] u64 task_size(Patterns patterns) const;
  /// Cuts the patterns into tasks, and refuses an empty one.
  [[nodiscard]] std::vector<Range> tasks(Patterns patterns) const;
  void count_task(Patterns patterns, std::span<u64> counts) const;
  [[nodiscard]] u64 locate_in_context_order(Patterns patterns, const HitHandler& handler) const;
  /// `count_by_record` from the hits. The patterns are numbered from `first` on.
  void count_hits_by_record(Patterns patterns, u64 first, const RecordCountHandler& handler) const;

  // Under `max_count`.
  void count_task_up_to_max(Patterns patterns, std::span<u64> counts) const;
  /// How many hits are located to learn whether so many records all have `max_count`.
  [[nodiscard]] u64 rows_to_fill(u64 records) const;
  /// It may fail to see it.
  [[nodiscard]] bool fills_every_record(std::string_view pattern) const;
  /// Of those that have very many hits, in order.
  [[nodiscard]] std::vector<u64> patterns_that_fill_every_record(Patterns patterns) const;

  const Collection* collection_;
  const Matcher* matcher_;
  std::vector<std::unique_ptr<Matcher>> count_levels_;
  SearchOptions options_;
  CircleSet circles_;
};

}  // namespace psidx::detail
