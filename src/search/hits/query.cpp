#include "search/hits/query.hpp"

#include "base/parallel.hpp"
#include "psidx/error.hpp"
#include "search/hits/search_progress.hpp"

namespace psidx::detail {
namespace {

constexpr u64 every_row = ~u64{0};

/// Strings that outlive the batch that they came in.
class KeptStrings {
 public:
  std::span<const std::string_view> keep(std::span<const std::string_view> strings) {
    u64 total = 0;
    for (const std::string_view string : strings) total += string.size();
    bytes_.resize(total);
    views_.resize(strings.size());
    char* next = bytes_.data();
    for (u64 i = 0; i < strings.size(); ++i) {
      views_[i] = {next, strings[i].size()};
      next += strings[i].copy(next, strings[i].size());
    }
    return views_;
  }

 private:
  std::vector<char> bytes_;
  std::vector<std::string_view> views_;
};

}  // namespace

Query::Query(const Collection& collection, const Matcher& matcher, const SearchOptions& options,
             std::vector<std::unique_ptr<Matcher>> count_levels)
    : collection_(&collection),
      matcher_(&matcher),
      count_levels_(std::move(count_levels)),
      options_(options),
      circles_(collection, options.circular) {}

u64 Query::task_size(Patterns patterns) const {
  // Long patterns fill a task sooner, but it takes a few dozen to hide the memory's latency.
  const u64 most = std::min<u64>(matcher_->patterns_per_task(), patterns.size());
  const u64 most_bytes = 64 * matcher_->patterns_per_task();
  constexpr u64 fewest = 32;
  u64 size = 0;
  for (u64 bytes = 0; size < most && (size < fewest || bytes < most_bytes); ++size) {
    if (patterns[size].empty()) throw ArgumentError("a pattern is empty, and so would match everywhere");
    bytes += patterns[size].size();
  }
  return size;
}

std::vector<Range> Query::tasks(Patterns patterns) const {
  collection_->expect_work(patterns.size());
  std::vector<Range> tasks;
  for (u64 begin = 0; begin < patterns.size(); begin = tasks.back().end) {
    tasks.push_back({begin, begin + task_size(patterns.subspan(begin))});
  }
  return tasks;
}

void Query::count_task(Patterns patterns, std::span<u64> counts) const {
  if (options_.max_count != every_row) return count_task_up_to_max(patterns, counts);
  std::ranges::fill(counts, 0);
  matcher_->match_all(*collection_, patterns, every_row,
                      [counts](u64 /*member*/, std::span<const Match> matches) {
                        for (const Match& match : matches) counts[match.pattern] += match.rows.size();
                      });
}

std::vector<u64> Query::count(Patterns patterns) const {
  std::vector<u64> counts(patterns.size());
  const std::vector<Range> parts = tasks(patterns);
  SearchProgress progress(options_.on_progress);
  progress.expect(patterns.size());
  for_each_task(parts.size(), options_.threads, [&](u64 task) {
    const Range part = parts[task];
    count_task(patterns.subspan(part.begin, part.size()), std::span(counts).subspan(part.begin, part.size()));
    progress.advance(part.size());
  });
  return counts;
}

void Query::count(const BatchSource& next_batch, const CountHandler& handler) const {
  struct Job {
    Patterns labels;
    Patterns patterns;
    std::vector<u64> counts;
    KeptStrings kept_labels;
    KeptStrings kept_patterns;
  };
  Patterns labels;
  Patterns patterns;
  SearchProgress progress(options_.on_progress);
  const auto prepare = [&](Job& job) {
    if (patterns.empty()) {
      if (!next_batch(labels, patterns)) return false;
      collection_->expect_work(patterns.size());
      progress.expect(patterns.size());
    }
    const u64 size = task_size(patterns);
    job.labels = labels.first(size);
    job.patterns = patterns.first(size);
    labels = labels.subspan(size);
    patterns = patterns.subspan(size);
    if (options_.threads != 1) {  // The source will move on while the job is under way.
      const bool are_same = std::ranges::equal(job.labels, job.patterns, [](auto label, auto pattern) {
        return label.data() == pattern.data() && label.size() == pattern.size();
      });
      job.patterns = job.kept_patterns.keep(job.patterns);
      job.labels = are_same ? job.patterns : job.kept_labels.keep(job.labels);
    }
    job.counts.resize(size);
    return true;
  };
  run_in_order<Job>(
      options_.threads, prepare, [&](Job& job) { count_task(job.patterns, job.counts); },
      [&](const Job& job) {
        handler(job.labels, job.counts);
        progress.advance(job.counts.size());
      });
}

void Query::count_by_record(Patterns patterns, const RecordCountHandler& handler) const {
  std::vector<RecordCount> counts;
  if (collection_->record_count() == 1) {  // Nothing needs locating.
    const std::vector<u64> totals = count(patterns);
    for (u64 pattern = 0; pattern < totals.size(); ++pattern) {
      if (totals[pattern] > 0) counts.push_back({.pattern = pattern, .record = 0, .count = totals[pattern]});
    }
    if (!counts.empty()) handler(counts);
    return;
  }
  u64 next = 0;
  for (const u64 pattern : patterns_that_fill_every_record(patterns)) {
    count_hits_by_record(patterns.subspan(next, pattern - next), next, handler);
    next = pattern + 1;
    for (const Collection::Member& member : collection_->searched_members()) {
      counts.clear();
      for (u64 record = 0; record < member.shard.record_count(); ++record)
        counts.push_back(
            {.pattern = pattern, .record = member.first_record + record, .count = options_.max_count});
      if (!counts.empty()) handler(counts);
    }
  }
  count_hits_by_record(patterns.subspan(next), next, handler);
}

void Query::count_hits_by_record(Patterns patterns, u64 first, const RecordCountHandler& handler) const {
  std::vector<RecordCount> counts;
  const Query every_hit(
      *collection_, *matcher_,
      {.threads = options_.threads, .circular = options_.circular, .on_progress = options_.on_progress});
  every_hit.locate(patterns, [&](const HitBatch& batch) {
    for (const Hit& hit : batch.hits) {
      const u64 pattern = first + hit.pattern;
      if (counts.empty() || counts.back().pattern != pattern || counts.back().record != hit.record)
        counts.push_back({.pattern = pattern, .record = hit.record, .count = 0});
      if (counts.back().count < options_.max_count) ++counts.back().count;
    }
    if (counts.size() < 2) return;
    handler(std::span(counts).first(counts.size() - 1));  // The last may go on in the next batch.
    counts.erase(counts.begin(), counts.end() - 1);
  });
  if (!counts.empty()) handler(counts);
}

}  // namespace psidx::detail
