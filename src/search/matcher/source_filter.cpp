#include "search/matcher/source_filter.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

/// Locates the matches in one shard, some thousand rows at a time, and hands on the rows that are chosen.
class ChosenRows {
 public:
  ChosenRows(const Collection::Member& member, const SourceChoice& sources, u64 enough, const MatchSink& sink)
      : member_(member), sources_(sources), enough_(enough), sink_(sink) {}

  void add(Match match) {
    // A limit on hits keeps the first rows, so those past it need not be located.
    for (kept_of_last_ = 0; !match.rows.empty() && kept_of_last_ <= enough_;) {
      Match& piece = waiting_.emplace_back(match);
      piece.rows.end = piece.rows.begin + std::min(match.rows.size(), rows_at_once - waiting_rows_);
      match.rows.begin = piece.rows.end;
      waiting_rows_ += piece.rows.size();
      if (waiting_rows_ == rows_at_once) kept_of_last_ += flush();
    }
  }

  /// Returns how many rows of the last piece were chosen.
  u64 flush() {
    poll_progress();
    locate_waiting();
    const u64* located = positions_.data();
    u64 kept = 0;
    chosen_.clear();
    for (const Match& piece : waiting_) {
      kept = 0;
      for (Row row = piece.rows.begin; row < piece.rows.end; ++row) {
        const u64 position = piece.is_located ? row : *located++;
        if (!sources_.has(member_.first_record + member_.shard.csa.string_at(position))) continue;
        ++kept;
        Match& one = chosen_.emplace_back(piece);
        // A position saves locating it again, but under a limit the rows decide which hits are kept.
        one.is_located = piece.is_located || enough_ == ~u64{0};
        one.rows.begin = one.is_located ? position : row;
        one.rows.end = one.rows.begin + 1;
      }
    }
    waiting_.clear();
    waiting_rows_ = 0;
    if (!chosen_.empty()) sink_(chosen_);
    return kept;
  }

 private:
  static constexpr u64 rows_at_once = 4096;

  void locate_waiting() {
    ranges_.clear();
    u64 rows = 0;
    for (const Match& piece : waiting_) {
      if (!piece.is_located) rows += ranges_.emplace_back(piece.rows).size();
    }
    positions_.resize(rows);
    member_.shard.csa.locate(ranges_, positions_);
  }

  const Collection::Member& member_;
  const SourceChoice& sources_;
  u64 enough_;
  const MatchSink& sink_;

  std::vector<Match> waiting_;
  u64 waiting_rows_ = 0;
  u64 kept_of_last_ = 0;
  std::vector<RowRange> ranges_;
  std::vector<u64> positions_;
  std::vector<Match> chosen_;
};

class SourceFilter final : public Matcher {
 public:
  SourceFilter(const Collection& collection, SourceChoice sources, std::unique_ptr<Matcher> matcher)
      : collection_(&collection), sources_(std::move(sources)), matcher_(std::move(matcher)) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override {
    const Collection::Member& member = *std::ranges::find(
        collection_->members(), &shard, [](const Collection::Member& one) { return &one.shard; });
    const SourceChoice::Run records{member.first_record, member.first_record + shard.record_count()};
    if (!sources_.has_any(records)) return;
    if (sources_.has_all(records)) return matcher_->match(shard, patterns, enough, sink);
    ChosenRows rows(member, sources_, enough, sink);
    matcher_->match(shard, patterns, ~u64{0}, [&](std::span<const Match> matches) {
      for (const Match& one : matches) rows.add(one);
    });
    rows.flush();
  }

  /// Locating takes many times as long as an exact search.
  [[nodiscard]] u64 patterns_per_task() const override {
    constexpr u64 most = 256;
    return std::min(matcher_->patterns_per_task(), most);
  }

 private:
  const Collection* collection_;
  SourceChoice sources_;
  std::unique_ptr<Matcher> matcher_;
};

}  // namespace

std::unique_ptr<Matcher> within_sources(const Collection& collection, const SourceChoice& sources,
                                        std::unique_ptr<Matcher> matcher) {
  if (sources.is_all()) return matcher;
  sources.check(collection.fingerprint());
  return std::make_unique<SourceFilter>(collection, sources, std::move(matcher));
}

}  // namespace psidx::detail
