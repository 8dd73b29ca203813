#pragma once

#include <deque>
#include <string>
#include <vector>

#include "psidx/search/grep.hpp"

namespace psidx::detail {

/// grep proper: takes lines in order, and passes on those that match, with their context.
class LineFilter {
 public:
  using Handler = std::function<void(const GrepLine&)>;

  LineFilter(Index::Patterns patterns, const GrepOptions& options, Handler handler);

  /// Says that the next line does not follow on from the last, and which file it is in.
  void restart(std::string_view path);
  void take(std::uint64_t record, std::uint64_t number, std::string_view text);
  /// Takes the lines from `first` up to `end` as empty ones that never match.
  void take_blanks(std::uint64_t record, std::uint64_t first, std::uint64_t end);

  [[nodiscard]] std::uint64_t match_count() const { return match_count_; }

 private:
  struct HeldLine {
    std::uint64_t record = 0;
    std::uint64_t number = 0;
    std::string text;
  };

  bool find_matches(std::string_view text);
  void take_other(std::uint64_t record, std::uint64_t number, std::string_view text);
  void report(std::uint64_t record, std::uint64_t number, std::string_view text, bool is_match);

  std::vector<std::string> patterns_;
  bool matches_all_ = false;
  GrepOptions options_;
  Handler handler_;

  std::string path_;
  /// The last lines, in case the next one matches.
  std::deque<HeldLine> held_;
  std::uint64_t context_due_ = 0;
  bool is_after_gap_ = true;
  std::uint64_t match_count_ = 0;

  std::string folded_;
  std::vector<std::size_t> next_starts_;
  std::vector<std::string_view> matches_;
};

}  // namespace psidx::detail
