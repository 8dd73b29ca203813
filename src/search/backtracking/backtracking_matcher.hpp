#pragma once

#include "search/matcher/matcher.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// Matches with substitutions, IUPAC codes, or no regard to case, on whole ranges of rows.
class BacktrackingMatcher final : public Matcher {
 public:
  /// The tolerance has no gaps and no bulge.
  BacktrackingMatcher(Strand strand, Spelling spelling, Tolerance tolerance,
                      Cutoff cutoff = Cutoff::repeatable);

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override;
  [[nodiscard]] u64 patterns_per_task() const override;

 private:
  void stream(const Shard& shard, std::span<const std::string_view> patterns, u32 first_pattern, u64 enough,
              const MatchSink& sink) const;

  Strand strand_;
  Spelling spelling_;
  Tolerance tolerance_;
  Cutoff cutoff_;
};

}  // namespace psidx::detail
