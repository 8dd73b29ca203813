#include "search/matcher/combined_matchers.hpp"

#include <algorithm>
#include <functional>

namespace psidx::detail {
namespace {

class UnionMatcher final : public Matcher {
 public:
  UnionMatcher(std::unique_ptr<Matcher> one, std::unique_ptr<Matcher> other)
      : one_(std::move(one)), other_(std::move(other)) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override {
    one_->match(shard, patterns, enough, sink);
    other_->match(shard, patterns, enough, sink);
  }
  [[nodiscard]] u64 patterns_per_task() const override {
    return std::min(one_->patterns_per_task(), other_->patterns_per_task());
  }

 private:
  std::unique_ptr<Matcher> one_;
  std::unique_ptr<Matcher> other_;
};

class EitherMatcher final : public Matcher {
 public:
  EitherMatcher(std::function<bool(std::string_view)> is_usual, std::unique_ptr<Matcher> usual,
                std::unique_ptr<Matcher> other)
      : is_usual_(std::move(is_usual)), usual_(std::move(usual)), other_(std::move(other)) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override {
    if (std::ranges::all_of(patterns, std::cref(is_usual_)))
      return usual_->match(shard, patterns, enough, sink);
    Selection usual;
    Selection others;
    for (u32 place = 0; place < patterns.size(); ++place)
      (is_usual_(patterns[place]) ? usual : others).add(place, patterns[place]);
    const auto search = [&](const Matcher& matcher, Selection& some) {
      if (some.patterns().empty()) return;
      matcher.match(shard, some.patterns(), enough,
                    [&](std::span<const Match> found) { sink(some.renumbered(found)); });
    };
    search(*usual_, usual);
    search(*other_, others);
  }
  [[nodiscard]] u64 patterns_per_task() const override { return usual_->patterns_per_task(); }
  [[nodiscard]] bool is_exact(std::string_view pattern) const override {
    return (is_usual_(pattern) ? usual_ : other_)->is_exact(pattern);
  }

 private:
  std::function<bool(std::string_view)> is_usual_;
  std::unique_ptr<Matcher> usual_;
  std::unique_ptr<Matcher> other_;
};

class BestMatcher final : public Matcher {
 public:
  BestMatcher(const Collection& collection, std::vector<std::unique_ptr<Matcher>> levels)
      : collection_(&collection), levels_(std::move(levels)) {}

  /// The other shards are asked only whether they have a match.
  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override {
    climb(patterns, [&](const Matcher& level, Patterns pending, const auto& settle) {
      for (const Collection::Member& member : collection_->searched_members()) {
        const bool is_wanted = &member.shard == &shard;
        level.match(member.shard, pending, is_wanted ? enough : 0, [&](std::span<const Match> matches) {
          const std::span<const Match> settled = settle(matches);
          if (is_wanted) sink(settled);
        });
      }
    });
  }

  void match_all(const Collection& collection, std::span<const std::string_view> patterns, u64 enough,
                 const MemberSink& sink) const override {
    climb(patterns, [&](const Matcher& level, Patterns pending, const auto& settle) {
      level.match_all(collection, pending, enough,
                      [&](u64 member, std::span<const Match> matches) { sink(member, settle(matches)); });
    });
  }

  [[nodiscard]] u64 patterns_per_task() const override {
    return std::min(levels_.front()->patterns_per_task(), 4 * levels_.back()->patterns_per_task());
  }

 private:
  using Patterns = std::span<const std::string_view>;

  /// Calls `search` with each level, the patterns that have no match yet, and a function that takes note of
  /// their matches and numbers them as in `patterns`.
  template <class Search>
  void climb(Patterns patterns, Search search) const {
    std::vector<bool> is_settled(patterns.size());
    for (const auto& level : levels_) {
      Selection pending;
      for (u32 pattern = 0; pattern < patterns.size(); ++pattern) {
        if (!is_settled[pattern]) pending.add(pattern, patterns[pattern]);
      }
      if (pending.patterns().empty()) return;
      search(*level, pending.patterns(), [&](std::span<const Match> matches) {
        const std::span<const Match> renumbered = pending.renumbered(matches);
        for (const Match& match : renumbered) is_settled[match.pattern] = true;
        return renumbered;
      });
    }
  }

  const Collection* collection_;
  std::vector<std::unique_ptr<Matcher>> levels_;
};

}  // namespace

std::unique_ptr<Matcher> union_of(std::unique_ptr<Matcher> one, std::unique_ptr<Matcher> other) {
  return std::make_unique<UnionMatcher>(std::move(one), std::move(other));
}

std::unique_ptr<Matcher> either_of(std::function<bool(std::string_view pattern)> is_usual,
                                   std::unique_ptr<Matcher> usual, std::unique_ptr<Matcher> other) {
  return std::make_unique<EitherMatcher>(std::move(is_usual), std::move(usual), std::move(other));
}

std::unique_ptr<Matcher> first_to_match(const Collection& collection,
                                        std::vector<std::unique_ptr<Matcher>> levels) {
  return std::make_unique<BestMatcher>(collection, std::move(levels));
}

}  // namespace psidx::detail
