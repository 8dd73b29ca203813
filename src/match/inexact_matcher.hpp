#pragma once

#include "match/letter_table.hpp"
#include "match/matcher.hpp"

namespace psidx::detail {

/// Matches with substitutions, IUPAC codes, or no regard to case.
class InexactMatcher final : public Matcher {
 public:
  /// There are at most `max_budget` mismatches.
  InexactMatcher(const SearchOptions& options, Spelling spelling);

  /// A pattern that is left off gives the same matches in any batch.
  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override;
  [[nodiscard]] u64 patterns_per_task() const override;

 private:
  void stream(const Shard& shard, std::span<const std::string_view> patterns, u32 first_pattern, u64 enough,
              const MatchSink& sink) const;

  Strand strand_;
  Spelling spelling_;
  u32 budget_;
};

}  // namespace psidx::detail
