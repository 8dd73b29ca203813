#include "search/seed_verify/seed_verify_matcher.hpp"

#include <algorithm>

#include "search/backtracking/search_plan.hpp"
#include "search/matcher/strand_probes.hpp"
#include "search/seed_verify/candidate_search.hpp"
#include "search/seed_verify/verifier.hpp"

namespace psidx::detail {
namespace {

/// An even number, so that a pattern's two strands stay together.
constexpr u64 probes_in_batch = 256;
constexpr u64 located_at_once = 4096;

/// One call of `SeedVerifyMatcher::match`.
class SeedVerifySearch {
 public:
  SeedVerifySearch(const Shard& shard, const SeedVerifyMatcher::Settings& settings,
                   const StrandProbes& probes, const OriginIndex* origin_index, u64 enough,
                   const MatchSink& sink)
      : shard_(shard),
        settings_(settings),
        probes_(probes),
        origin_index_(origin_index),
        enough_(enough),
        sink_(sink),
        letters_(shard.csa, settings.spelling, probes.strands().all()),
        comparer_(shard.csa.alphabet(), letters_),
        search_(shard, letters_, settings.tolerance, hands_over()),
        check_(shard, comparer_, settings.tolerance, settings.circles, probes.all(),
               [this](u64 probe, const Site& site, bool crosses) { keep(probe, site, crosses); }),
        counts_(probes.all().size()),
        is_common_(probes.all().size()) {}

  void run(Range batch) {
    if (!settings_.is_for_origins && !search_.run(probes_.all().subspan(batch.begin, batch.size()))) {
      const u64 middle = batch.begin + 2 * ceil_div(batch.size(), 4);
      run({batch.begin, middle});
      return run({middle, batch.end});
    }
    for (u64 probe = batch.begin; probe < batch.end && hands_over(); ++probe) {
      if (search_.is_given_up(probe - batch.begin)) is_common_[pattern_of(probe)] = true;
    }
    for (u64 probe = batch.begin; probe < batch.end; ++probe) {
      const u64 pattern = pattern_of(probe);
      if (is_common_[pattern]) continue;
      starts_.clear();
      if (!settings_.is_for_origins) add_starts_within_records(probe - batch.begin);
      if (origin_index_ != nullptr) {
        origin_index_->add_starts(probes_.all()[probe], comparer_, settings_.tolerance, starts_);
        std::ranges::sort(starts_, {}, &Range::begin);
      }
      check_.add(probe, starts_, [this, pattern] { return counts_[pattern] <= enough_; });
    }
    check_.flush();
    std::erase_if(matches_, [this](const Match& match) { return is_common_[match.pattern]; });
    hand_on();
  }

  [[nodiscard]] bool is_common(u64 pattern) const { return is_common_[pattern]; }

 private:
  [[nodiscard]] bool hands_over() const { return settings_.for_common_patterns != nullptr; }
  [[nodiscard]] u64 pattern_of(u64 probe) const { return probes_.strands().match(probe, {}).pattern; }

  void add_starts_within_records(u64 task) {
    const Csa& csa = shard_.csa;
    if (search_.is_given_up(task)) {
      for (u64 record = 0; record < csa.string_count(); ++record) {
        if (const Range all = csa.string(record); !all.empty()) starts_.push_back(all);
      }
      return;
    }
    const u64 slack = settings_.tolerance.slack();
    Range record;
    for (const u64 position : search_.candidates(task)) {
      if (position - record.begin >= record.size()) record = csa.string(csa.string_at(position));
      starts_.push_back(
          {position - std::min(slack, position - record.begin), std::min(record.end, position + slack + 1)});
    }
  }

  void keep(u64 probe, const Site& site, bool crosses_origin) {
    Match match = probes_.strands().match(probe, {site.start, site.start + 1}, static_cast<u8>(site.errors));
    u64& count = counts_[match.pattern];
    if (count > enough_ || (settings_.is_for_origins && !crosses_origin)) return;
    if (++count > enough_ && hands_over() && settings_.cutoff == Cutoff::repeatable)
      is_common_[match.pattern] = true;
    match.length = site.length;
    match.bulge = static_cast<std::int8_t>(site.bulge);
    match.is_located = true;
    matches_.push_back(match);
    // A pattern that may yet be handed over has few matches, which wait.
    if (matches_.size() >= located_at_once && !hands_over()) hand_on();
  }

  void hand_on() {
    sink_(matches_);
    matches_.clear();
  }

  const Shard& shard_;
  const SeedVerifyMatcher::Settings& settings_;
  const StrandProbes& probes_;
  const OriginIndex* origin_index_;
  u64 enough_;
  const MatchSink& sink_;

  LetterTable letters_;
  Comparer comparer_;
  CandidateSearch search_;
  Verifier check_;
  /// These two are by pattern.
  std::vector<u64> counts_;
  std::vector<bool> is_common_;
  std::vector<Range> starts_;
  std::vector<Match> matches_;
};

}  // namespace

u64 SeedVerifyMatcher::patterns_per_task() const {
  constexpr std::array<u64, max_budget + 1> by_errors{1024, 256, 128, 64, 32, 8, 4};
  const Tolerance& tolerance = settings_.tolerance;
  return ceil_div(by_errors[tolerance.errors], u64{1} << 2 * tolerance.bulge);
}

std::shared_ptr<const OriginIndex> SeedVerifyMatcher::origin_index(const Shard& shard, u64 reach) const {
  if (settings_.circles.empty()) return nullptr;
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const OriginIndex>& kept = origin_index_[&shard];
  if (!kept || kept->reach() < reach)
    kept = std::make_shared<OriginIndex>(shard, settings_.circles, reach + reach / 4);
  return kept;
}

void SeedVerifyMatcher::match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
                              const MatchSink& sink) const {
  const StrandProbes probes(patterns, shard.content, settings_.strand, settings_.tolerance);
  const auto origins = origin_index(shard, probes.longest() + settings_.tolerance.slack());
  SeedVerifySearch search(shard, settings_, probes, origins.get(), enough, sink);
  for (u64 first = 0; first < probes.all().size(); first += probes_in_batch) {
    search.run({first, std::min<u64>(first + probes_in_batch, probes.all().size())});
  }

  Selection common;
  for (u32 pattern = 0; pattern < patterns.size(); ++pattern) {
    if (search.is_common(pattern)) common.add(pattern, patterns[pattern]);
  }
  if (common.patterns().empty()) return;
  settings_.for_common_patterns->match(shard, common.patterns(), enough, [&](std::span<const Match> matches) {
    sink(common.renumbered(matches));
  });
}

}  // namespace psidx::detail
