#include "search/exact/unicode_matcher.hpp"

#include "base/unicode.hpp"
#include "search/matcher/combined_matchers.hpp"
#include "search/pattern/spelling.hpp"
#include "search/pattern/variants.hpp"

namespace psidx::detail {
namespace {

class UnicodeMatcher final : public Matcher {
 public:
  explicit UnicodeMatcher(Equivalence equivalence) : equivalence_(equivalence) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 /*enough*/,
             const MatchSink& sink) const override {
    std::vector<Variants> batch;
    batch.reserve(patterns.size());
    for (const std::string_view pattern : patterns) batch.push_back(variants_of(pattern, equivalence_));
    std::vector<Match> matches;
    for (const VariantRows& found : find_variants(shard.csa, batch)) {
      Match& match = matches.emplace_back();
      match.length = found.length;
      match.rows = found.rows;
      match.pattern = found.source;
    }
    sink(matches);
  }

  [[nodiscard]] u64 patterns_per_task() const override { return 1024; }

 private:
  Equivalence equivalence_;
};

}  // namespace

std::unique_ptr<Matcher> with_unicode(std::unique_ptr<Matcher> matcher, const SearchOptions& options) {
  const Equivalence equivalence{options.ignore_case, options.normalize};
  if (!equivalence.ignore_case && !equivalence.normalize) return matcher;
  const auto has_one_way = [equivalence](std::string_view pattern) {
    return is_plain(pattern, Content::text) || (!equivalence.ignore_case && !has_other_forms(pattern));
  };
  return either_of(has_one_way, std::move(matcher), std::make_unique<UnicodeMatcher>(equivalence));
}

}  // namespace psidx::detail
