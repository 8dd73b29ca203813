#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "search/matcher/matcher.hpp"
#include "search/seed_verify/origin_index.hpp"

namespace psidx::detail {

/// Finds candidates in the index, and compares them with the text. So it serves what rows alone cannot tell:
/// edits, bulges, letters that must match, and hits across the origin of a circle. Its matches are located.
///
/// Memory is bounded by the size of the index, and time by that of a scan, which takes over from a search
/// that has too many candidates.
class SeedVerifyMatcher final : public Matcher {
 public:
  struct Settings {
    Strand strand = Strand::both;
    Spelling spelling;
    Tolerance tolerance;
    CircleSet circles = {};
    /// Leaves the hits within records to another matcher.
    bool is_for_origins = false;
    /// If set, it gets the patterns that have many candidates or more than enough hits, in place of a scan.
    std::unique_ptr<Matcher> for_common_patterns = nullptr;
    /// Under `any`, enough hits are no reason to hand a pattern over.
    Cutoff cutoff = Cutoff::repeatable;
  };

  explicit SeedVerifyMatcher(Settings settings) : settings_(std::move(settings)) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override;
  [[nodiscard]] u64 patterns_per_task() const override;

 private:
  /// Null if there are no circles.
  [[nodiscard]] std::shared_ptr<const OriginIndex> origin_index(const Shard& shard, u64 reach) const;

  Settings settings_;
  mutable std::mutex mutex_;
  mutable std::map<const Shard*, std::shared_ptr<const OriginIndex>> origin_index_;
};

}  // namespace psidx::detail
