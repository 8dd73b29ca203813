/// The way from a pattern as it was given to the bytes that a matcher sees, in two steps:
///
///     5'-GAC [CT]AT-3'    PatternCheck    GAC[CT]AT    for_each_spelled    GAC\x90AT
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "index/shard/collection.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "search/options/chance_hits.hpp"
#include "search/pattern/spelling.hpp"

namespace psidx::detail {

/// `first` is the place of `patterns` in the whole batch.
using SpelledHandler =
    std::function<void(u64 first, std::span<const std::string_view> patterns, const Spelling& spelling)>;

/// What stands behind a `PatternChecker`.
class PatternCheck {
 public:
  using Patterns = std::span<const std::string_view>;

  /// Throws ArgumentError for `il` outside protein, and for the reverse strand outside DNA.
  PatternCheck(const Collection& collection, const SearchOptions& options);

  /// As `PatternChecker::check`.
  Patterns check(Patterns patterns, Patterns labels = {}, bool are_reads = false);
  /// The same for maximal matches, which need each letter to have a place in its query as typed.
  Patterns check_queries(Patterns queries, Patterns labels);
  [[nodiscard]] PastedSequence parse(std::string_view typed, bool is_read = false);

  /// These three tell of the last batch. A matcher can take it as it is if it is all letters.
  [[nodiscard]] std::span<const u64> skipped() const { return skipped_; }
  [[nodiscard]] bool is_all_letters() const { return is_all_letters_; }
  /// As `for_each_spelled`, but the parts may leave out patterns that were skipped.
  void for_each_part(Patterns checked, const SearchOptions& options, const SpelledHandler& take) const;

  void report();

 private:
  enum class Role : u8 { pattern, read, query };

  /// What there is to say of the first of some patterns, and how many they are.
  struct Tally {
    Message first;
    u64 count = 0;
  };

  Patterns check_as(Role role, Patterns patterns, Patterns labels);
  /// Each of these three returns a clause that says why the pattern cannot be sought, or nothing.
  [[nodiscard]] Message read_sequence(u64 place, Role role);
  [[nodiscard]] Message problem_of_text(std::string_view pattern) const;
  [[nodiscard]] Message problem_of_guide(std::string_view checked) const;
  void refuse_or_skip(u64 place, const Message& problem);
  void replace(u64 place, std::string pattern);
  void warn_of_chance_hits();
  [[nodiscard]] Patterns checked() const { return checked_.empty() ? typed_ : checked_; }
  /// "pattern 2, 'GACY',".
  [[nodiscard]] std::string name(u64 place) const;

  const Collection* collection_;
  Content content_;
  SearchOptions options_;
  /// Kept while it may have a warning to give.
  std::optional<ChanceHits> chance_hits_;
  /// The signs and odd letters that the index holds, found on first need.
  std::string extra_letters_;
  u64 seen_ = 0;
  Tally rewritten_tally_;
  Tally skipped_tally_;

  // The last batch.
  Patterns typed_;
  Patterns labels_;
  bool is_all_letters_ = true;
  std::vector<u64> skipped_;
  /// Empty unless a pattern was replaced.
  std::vector<std::string_view> checked_;
  /// Made on first need, since an empty deque allocates. Its strings never move.
  std::optional<std::deque<std::string>> rewritten_;
};

/// Hands checked patterns on with one byte for each position, in order: all at once, or in several calls if
/// they have more classes than one `Spelling` holds. A blank becomes more bytes that match nothing than any
/// search forgives.
void for_each_spelled(const Collection& collection, const SearchOptions& options,
                      std::span<const std::string_view> checked, const SpelledHandler& take);

}  // namespace psidx::detail
