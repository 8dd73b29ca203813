#include "match/seeded_matcher.hpp"

#include <algorithm>

#include "match/candidate_search.hpp"
#include "match/search_plan.hpp"
#include "match/text_check.hpp"

namespace psidx::detail {
namespace {

/// An even number, so that a pattern's two strands stay together.
constexpr u64 probes_in_batch = 256;
constexpr u64 located_at_once = 4096;

/// Patterns with their PAMs, on each strand.
class GuideProbes {
 public:
  GuideProbes(std::span<const std::string_view> patterns, Content content, Strand strand,
              const Tolerance& tolerance)
      : strands_(with_pams(patterns, tolerance), content, strand) {
    const bool pam_is_first = tolerance.pam_side == PamSide::five_prime;
    for (u64 i = 0; i < strands_.all().size(); ++i) {
      const std::string_view bytes = strands_.all()[i];
      const u64 begin = pam_is_first ? tolerance.pam.size() : 0;
      const u64 own_size = bytes.size() - tolerance.pam.size();
      const Range free{begin, begin + own_size - std::min(own_size, tolerance.clamp)};
      const Range mirrored{bytes.size() - free.end, bytes.size() - free.begin};
      probes_.push_back({bytes, strands_.match(i, {}).reverse ? mirrored : free});
      longest_ = std::max<u64>(longest_, bytes.size());
    }
  }

  [[nodiscard]] const Probes& strands() const { return strands_; }
  [[nodiscard]] std::span<const StrandProbe> all() const { return probes_; }
  [[nodiscard]] u64 longest() const { return longest_; }

 private:
  std::span<const std::string_view> with_pams(std::span<const std::string_view> patterns,
                                              const Tolerance& tolerance) {
    if (tolerance.pam.empty()) return patterns;
    for (const std::string_view guide : patterns) {
      joined_.emplace_back(guide).insert(tolerance.pam_side == PamSide::five_prime ? 0 : guide.size(),
                                         tolerance.pam);
    }
    views_.assign(joined_.begin(), joined_.end());
    return views_;
  }

  std::vector<std::string> joined_;
  std::vector<std::string_view> views_;
  Probes strands_;
  std::vector<StrandProbe> probes_;
  u64 longest_ = 0;
};

/// One call of `SeededMatcher::match`.
class SeededSearch {
 public:
  SeededSearch(const Shard& shard, const SeededMatcher::Settings& settings, const GuideProbes& probes,
               const Junctions* junctions, u64 enough, const MatchSink& sink)
      : shard_(shard),
        settings_(settings),
        probes_(probes),
        junctions_(junctions),
        enough_(enough),
        sink_(sink),
        letters_(shard.csa, settings.spelling, probes.strands().all()),
        comparer_(shard.csa.alphabet(), letters_),
        search_(shard, letters_, settings.tolerance, most_candidates()),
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
      if (junctions_ != nullptr) {
        junctions_->add_starts(probes_.all()[probe], comparer_, settings_.tolerance, starts_);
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

  /// Past about one in 128 positions, a scan is cheaper. So they take half a bit a symbol.
  [[nodiscard]] u64 most_candidates() const {
    constexpr u64 few = 4096;
    return hands_over() ? few << settings_.tolerance.errors : few + shard_.csa.size() / 128;
  }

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
    if (++count > enough_ && hands_over()) is_common_[match.pattern] = true;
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
  const SeededMatcher::Settings& settings_;
  const GuideProbes& probes_;
  const Junctions* junctions_;
  u64 enough_;
  const MatchSink& sink_;

  LetterTable letters_;
  Comparer comparer_;
  CandidateSearch search_;
  TextCheck check_;
  /// These two are by pattern.
  std::vector<u64> counts_;
  std::vector<bool> is_common_;
  std::vector<Range> starts_;
  std::vector<Match> matches_;
};

}  // namespace

u64 SeededMatcher::patterns_per_task() const {
  constexpr std::array<u64, max_budget + 1> by_errors{1024, 256, 128, 64, 32, 8, 4};
  const Tolerance& tolerance = settings_.tolerance;
  return ceil_div(by_errors[tolerance.errors], u64{1} << 2 * tolerance.bulge);
}

std::shared_ptr<const Junctions> SeededMatcher::junctions(const Shard& shard, u64 reach) const {
  if (settings_.circles.empty()) return nullptr;
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const Junctions>& kept = junctions_[&shard];
  if (!kept || kept->reach() < reach)
    kept = std::make_shared<Junctions>(shard, settings_.circles, reach + reach / 4);
  return kept;
}

void SeededMatcher::match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
                          const MatchSink& sink) const {
  const GuideProbes probes(patterns, shard.content, settings_.strand, settings_.tolerance);
  const auto origins = junctions(shard, probes.longest() + settings_.tolerance.slack());
  SeededSearch search(shard, settings_, probes, origins.get(), enough, sink);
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
