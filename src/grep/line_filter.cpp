#include "grep/line_filter.hpp"

#include <algorithm>
#include <utility>

#include "records/letters.hpp"

namespace psidx::detail {

LineFilter::LineFilter(Index::Patterns patterns, const GrepOptions& options, Handler handler)
    : options_(options), handler_(std::move(handler)) {
  for (const std::string_view pattern : patterns) {
    if (pattern.empty()) {
      matches_all_ = true;
      continue;
    }
    patterns_.emplace_back(pattern);
    if (options.ignore_case) to_small.apply(patterns_.back());
  }
  // Of the patterns that match at one place, the first is then the longest.
  std::ranges::sort(patterns_, std::greater{}, &std::string::size);
}

void LineFilter::restart(std::string_view path) {
  path_ = path;
  held_.clear();
  context_due_ = 0;
  is_after_gap_ = true;
}

void LineFilter::take(u64 record, u64 number, std::string_view text) {
  if (!find_matches(text)) {
    take_other(record, number, text);
    return;
  }
  for (const HeldLine& line : held_) report(line.record, line.number, line.text, false);
  held_.clear();
  report(record, number, text, true);
  ++match_count_;
  context_due_ = options_.after;
}

void LineFilter::take_blanks(u64 record, u64 first, u64 end) {
  for (u64 number = first; number < end; ++number) {
    if (context_due_ == 0 && end - 1 - number > options_.before) number = end - 1 - options_.before;
    take_other(record, number, {});
  }
}

bool LineFilter::find_matches(std::string_view text) {
  std::string_view searched = text;
  if (options_.ignore_case) {
    folded_ = text;
    to_small.apply(folded_);
    searched = folded_;
  }
  matches_.clear();
  next_starts_.clear();
  for (const std::string& pattern : patterns_) next_starts_.push_back(searched.find(pattern));
  for (;;) {
    const auto first = std::ranges::min_element(next_starts_);
    if (first == next_starts_.end() || *first == std::string_view::npos) break;
    matches_.push_back(
        text.substr(*first, patterns_[static_cast<std::size_t>(first - next_starts_.begin())].size()));
    const std::size_t end = *first + matches_.back().size();
    for (std::size_t i = 0; i < patterns_.size(); ++i) {
      if (next_starts_[i] < end) next_starts_[i] = searched.find(patterns_[i], end);
    }
  }
  return matches_all_ || !matches_.empty();
}

void LineFilter::take_other(u64 record, u64 number, std::string_view text) {
  if (context_due_ > 0) {
    --context_due_;
    report(record, number, text, false);
  } else if (options_.before == 0) {
    is_after_gap_ = true;
  } else {
    if (held_.size() == options_.before) {
      held_.pop_front();
      is_after_gap_ = true;
    }
    held_.push_back({record, number, std::string(text)});
  }
}

void LineFilter::report(u64 record, u64 number, std::string_view text, bool is_match) {
  GrepLine line{record, path_, number, text, {}, is_match, std::exchange(is_after_gap_, false)};
  if (is_match) line.matches = matches_;
  handler_(line);
}

}  // namespace psidx::detail
