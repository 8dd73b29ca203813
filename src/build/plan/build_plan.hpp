#pragma once

/// The one place that decides which route sorts the text, and how it is divided. The steps only follow the
/// result, and every plan gives the same bytes.

#include <optional>

#include "build/plan/memory_plan.hpp"
#include "build/sort/blocks/blockwise_sort.hpp"
#include "build/sort/parse/parse_sort.hpp"

namespace psidx::detail {

enum class SortRoute { pairs, plain_blocks, compressed_blocks };

struct SortingPlan {
  /// If it is set, prefix-free parsing is tried before the route.
  std::optional<ParsingPlan> parsing = {};
  SortRoute route = SortRoute::compressed_blocks;
  /// The most coded bytes in a block, of pairs or plain.
  u64 block_capacity = 0;
  /// Compressed blocks are planned a round at a time, since their room depends on how well Ψ compresses.
  RoundPlanner rounds = {};
  /// As in `WholeText`.
  bool keeps_plain_bwt = false;
  u64 walking_memory = 0;
};

struct BuildPlan {
  /// The distance between samples, until the size of Ψ is known.
  u64 spacing = 1;
  SortingPlan sorting = {};
  StrictRuns::Encoder interim_encoder = StrictRuns::Encoder::smallest;
  /// The most indexes that are merged in a row. More are merged in groups first.
  u64 merge_fan_in = 2;
};

/// Throws MemoryError if no plan can fit.
BuildPlan plan_build(const MemoryPlan& memory);

/// The share of that plan for parsing, which is given up if more than `most_to_sort` symbols would be left.
ParsingPlan plan_parsing(u64 memory, u64 most_to_sort, u64 symbol_count, unsigned threads);

}  // namespace psidx::detail
