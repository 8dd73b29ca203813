#pragma once

#include "search/matcher/matcher.hpp"

namespace psidx::detail {

class ExactMatcher final : public Matcher {
 public:
  explicit ExactMatcher(Strand strand) : strand_(strand) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override;
  [[nodiscard]] u64 patterns_per_task() const override { return 4096; }
  [[nodiscard]] bool is_exact(std::string_view /*pattern*/) const override { return true; }

 private:
  Strand strand_;
};

}  // namespace psidx::detail
