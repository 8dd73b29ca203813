/// The way from a pattern as it was given to the bytes that a matcher sees, in two steps:
///
///     5'-GAC [CT]AT-3'    PatternCheck    GAC[CT]AT    for_each_spelled    GAC\x90AT
#pragma once

#include <deque>
#include <functional>

#include "input/pasted_sequence.hpp"
#include "match/forecast.hpp"
#include "match/pattern_troubles.hpp"
#include "match/spelling.hpp"
#include "shard/collection.hpp"

namespace psidx::detail {

/// What stands behind a `PatternChecker`.
class PatternCheck {
 public:
  using Patterns = std::span<const std::string_view>;

  /// Throws ArgumentError for `il` outside protein.
  PatternCheck(const Collection& collection, const SearchOptions& options);

  /// As `PatternChecker::check`.
  Patterns check(Patterns patterns, Patterns labels = {}, bool are_reads = false);
  [[nodiscard]] std::span<const u64> skipped() const { return skipped_; }
  /// Whether the last batch came out with no class and no blank, so that a matcher can take it as it is.
  [[nodiscard]] bool is_all_letters() const { return is_all_letters_; }

  /// For maximal matches, which go on past what can match nothing: the next query's pieces, or nothing if it
  /// is to be sought as it is. A file's name has no pieces.
  std::optional<PastedSequence> check_query(std::string_view query, std::string_view label);

  void report() { troubles_.report(); }

 private:
  /// The sorts of byte in `pattern` that call for a closer look, as bits.
  [[nodiscard]] u8 survey(std::string_view pattern) const;
  /// Returns what to seek in the pattern's place, if that is something else.
  std::optional<std::string_view> examine(const PatternName& pattern, u8 sorts);
  void warn_of_chance_hits(Patterns checked, Patterns labels);
  void add_text_troubles(const SearchOptions& options, Patterns patterns, Patterns labels);
  void add_dropped(const PatternName& pattern, const PastedSequence::Findings& findings);
  void add_doubtful(const PatternName& pattern, std::string_view letters, Trouble code_trouble);
  bool is_file_name(const PatternName& pattern, u8 sorts);
  std::string_view kept_signs();

  const Collection* collection_;
  Content content_;
  bool has_codes_;
  PatternTroubles troubles_;
  /// Kept only if the troubles are heard.
  std::optional<SearchOptions> options_;
  /// Kept while it may have a warning to give.
  std::optional<ChanceForecast> forecast_;
  u64 seen_ = 0;
  std::vector<u64> skipped_;
  std::optional<std::string> kept_signs_;

  bool is_all_letters_ = true;
  std::vector<std::string_view> checked_;
  /// Made on first need, since an empty deque allocates. Its strings never move.
  std::optional<std::deque<std::string>> rewritten_;
};

/// `first` is the place of `patterns` in the whole batch.
using SpelledHandler =
    std::function<void(u64 first, std::span<const std::string_view> patterns, const Spelling& spelling)>;

/// Hands checked patterns on with one byte for each position, in order: all at once, or in several calls if
/// they have more classes than one `Spelling` holds. A blank becomes more bytes that match nothing than any
/// search forgives.
void for_each_spelled(const Collection& collection, const SearchOptions& options,
                      std::span<const std::string_view> checked, const SpelledHandler& take);

}  // namespace psidx::detail
