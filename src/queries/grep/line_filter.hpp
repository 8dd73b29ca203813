#pragma once

#include <deque>
#include <string>
#include <vector>

#include "queries/grep/line_matcher.hpp"

namespace psidx::detail {

/// Takes lines in order, once it is known which match, and passes those on with their context.
class LineFilter {
 public:
  using Handler = std::function<void(const GrepLine&)>;

  /// Where a line stands. The lines of a record that was itself a line all have its number.
  struct Place {
    u64 record = 0;
    u64 number = 0;
    bool is_numbered_on = false;
    /// In the record.
    u64 offset = 0;
  };

  /// `matcher` finds the parts of a line that match.
  LineFilter(LineMatcher& matcher, const GrepOptions& options, const Handler& handler)
      : matcher_(matcher), options_(options), handler_(handler) {}

  void begin_file(std::string_view path);
  /// Says that the next line does not follow on from the last.
  void skip();
  void take_match(Place place, std::string_view line);
  /// Takes lines that do not match: one or more, with a newline between each two.
  void take_others(Place first, std::string_view lines);
  /// Takes the lines from `first` up to `end` as empty ones that never match.
  void take_blanks(u64 record, u64 first, u64 end);

  [[nodiscard]] u64 match_count() const { return match_count_; }
  /// Whether the file has had `max_count` matches, and their context.
  [[nodiscard]] bool is_file_finished() const { return matches_allowed_ == 0 && context_due_ == 0; }

 private:
  struct HeldLine {
    Place place;
    std::string text;
  };

  void take_other(Place place, std::string_view line);
  void report(Place place, std::string_view line, bool is_match);

  LineMatcher& matcher_;
  const GrepOptions& options_;
  const Handler& handler_;

  std::string path_;
  u64 matches_allowed_ = 0;
  /// The last lines, in case the next one matches.
  std::deque<HeldLine> held_;
  u64 context_due_ = 0;
  bool is_after_gap_ = true;
  u64 match_count_ = 0;
  std::vector<std::string_view> parts_;
};

}  // namespace psidx::detail
