#include "queries/grep/line_filter.hpp"

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {

void LineFilter::begin_file(std::string_view path) {
  path_ = path;
  matches_allowed_ = options_.max_count;
  skip();
}

void LineFilter::skip() {
  held_.clear();
  context_due_ = 0;
  is_after_gap_ = true;
}

void LineFilter::take_match(Place place, std::string_view line) {
  if (matches_allowed_ == 0) return take_other(place, line);
  for (const HeldLine& held : held_) report(held.place, held.text, false);
  held_.clear();
  report(place, line, true);
  ++match_count_;
  --matches_allowed_;
  context_due_ = options_.after;
}

void LineFilter::take_others(Place first, std::string_view lines) {
  // Returns whether any line is left.
  const auto take_first = [&] {
    const u64 end = lines.find('\n');
    take_other(first, lines.substr(0, end));
    first.number += first.is_numbered_on ? 1 : 0;
    first.offset += end + 1;
    lines.remove_prefix(end + 1);
    return end != std::string_view::npos;
  };
  while (context_due_ > 0) {
    if (!take_first()) return;
  }
  if (options_.before == 0) return skip();

  // Only the last few can be context.
  u64 cut = lines.size();
  for (u64 kept = 0; kept < options_.before && cut != std::string_view::npos; ++kept) {
    cut = lines.substr(0, cut).rfind('\n');
  }
  if (cut != std::string_view::npos) {
    skip();
    first.number += first.is_numbered_on ? count_newlines(lines.substr(0, cut + 1)) : 0;
    first.offset += cut + 1;
    lines.remove_prefix(cut + 1);
  }
  for (bool has_more = true; has_more;) has_more = take_first();
}

void LineFilter::take_blanks(u64 record, u64 first, u64 end) {
  for (u64 number = first; number < end; ++number) {
    if (context_due_ == 0 && end - 1 - number > options_.before) number = end - 1 - options_.before;
    take_other({record, number}, {});
  }
}

void LineFilter::take_other(Place place, std::string_view line) {
  if (context_due_ > 0) {
    --context_due_;
    report(place, line, false);
  } else if (options_.before == 0) {
    is_after_gap_ = true;
  } else {
    if (held_.size() == options_.before) {
      held_.pop_front();
      is_after_gap_ = true;
    }
    held_.push_back({place, std::string(line)});
  }
}

void LineFilter::report(Place place, std::string_view line, bool is_match) {
  GrepLine reported{
      place.record, path_, place.number, line, {}, is_match, std::exchange(is_after_gap_, false)};
  if (place.is_numbered_on) reported.offset = place.offset;
  if (is_match && options_.finds_matches) {
    matcher_.find_parts(line, parts_);
    reported.matches = parts_;
  }
  handler_(reported);
}

}  // namespace psidx::detail
