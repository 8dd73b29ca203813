#pragma once

#include <span>
#include <vector>

#include "search/seed_verify/suffix_filter.hpp"

namespace psidx::detail {

/// Finds in the index the places that are worth comparing with some probes. See suffix_filter.hpp for the
/// method.
///
/// All the searches of a batch go left in step, depth first. Each ends at the probe's start, or sooner where
/// so much has matched that the few rows left are likely to be hits.
class CandidateSearch {
 public:
  /// It gives a probe up where a scan would be cheaper; or, if `leaves_repeats`, as soon as the probe has
  /// many more candidates than chance would give it.
  CandidateSearch(const Shard& shard, const LetterTable& letters, const Tolerance& tolerance,
                  bool leaves_repeats);

  /// Returns false, and finds nothing, if the probes together have more candidates than one alone may.
  bool run(std::span<const StrandProbe> probes);

  [[nodiscard]] bool is_given_up(u64 probe) const { return tasks_[probe].is_given_up; }
  /// Positions, in order. Each hit within a record starts within the tolerance's slack of one in that record.
  [[nodiscard]] std::span<const u64> candidates(u64 probe) const { return tasks_[probe].candidates; }

 private:
  struct Task {
    StrandProbe probe;
    const SuffixFilter* filter = nullptr;
    u64 steps = 0;
    u64 rows = 0;
    u64 most_rows = 0;
    bool is_given_up = false;
    std::vector<u64> candidates;
  };

  /// The rows at which a probe matches from `position` up to where the search started.
  struct Node {
    RowRange rows;
    u64 position = 0;
    u32 task = 0;
    u8 search = 0;
    u8 errors = 0;
    /// How many more symbols than letters it has read.
    std::int8_t shift = 0;
    /// The last symbol read was part of a bulge, which may yet grow.
    bool is_in_bulge = false;
  };

  /// Rows that lie `offset` after a candidate.
  struct SeedHit {
    RowRange rows;
    u32 task = 0;
    std::int64_t offset = 0;
  };

  [[nodiscard]] u64 most_rows(const Task& task) const;
  void begin_searches();
  void step();
  void descend(const Node& parent, Symbol symbol, RowRange rows);
  void add_gaps(const Node& parent, Symbol symbol, RowRange rows);
  void add_with_bulges(const Node& node);
  void add(const Node& node);
  void add_seed_hit(const Node& node);
  void locate_seed_hits();

  [[nodiscard]] u64 forced_run(const Task& task, const Node& node) const;
  [[nodiscard]] static bool allows_errors(const Task& task, const Node& node, u32 count);
  [[nodiscard]] bool allows_bulge(const Task& task, const Node& node) const;

  const Shard* shard_;
  Comparer comparer_;
  const Tolerance* tolerance_;
  SuffixFilterPlanner planner_;
  bool leaves_repeats_;
  u64 most_rows_;
  u64 most_steps_;
  /// Chance alone seldom matches so many letters.
  u64 trusted_length_;

  std::vector<Task> tasks_;
  std::vector<Node> stack_;
  std::vector<SeedHit> seed_hits_;
  u64 held_ = 0;

  // One step's work.
  std::vector<Node> narrowed_from_;
  std::vector<RowRange> narrowed_;
  std::vector<std::string_view> narrowed_by_;
  std::vector<Node> branched_from_;
  std::vector<RowRange> branched_;
  std::vector<Branch> branches_;
};

}  // namespace psidx::detail
