#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "psidx/index/hits.hpp"

namespace psidx {

class Index;
namespace detail {
class Collection;
class PatternCheck;
}  // namespace detail

/// Reads patterns as docs/patterns.md says, and refuses those that it cannot read.
///
/// Each search of an `Index` runs a checker of its own, and reports when it is done. Keep one to get one
/// report for many batches, or to see what is sought:
///
///     PatternChecker checker(index, {.on_notice = print});
///     for (auto batch : batches) use(index.count_many(checker.check(batch)));
///     checker.report();
///
/// Patterns for text are never altered.
class PatternChecker {
 public:
  using Patterns = std::span<const std::string_view>;

  /// `options` are those of the search to come, with `strict`, `skip_bad` and `on_notice` for the checker.
  PatternChecker(const Index& index, const SearchOptions& options);
  PatternChecker(PatternChecker&&) noexcept;
  PatternChecker& operator=(PatternChecker&&) noexcept;
  ~PatternChecker();

  /// The patterns as they will be sought: letters and classes, or `blank_pattern` for an empty read. An N
  /// (in protein, an X) that matches only itself is the byte 0x15. They
  /// last as long as `patterns` do, and until the next call. `are_reads` is `SearchOptions::reads` for this
  /// batch. Throws an ArgumentError with the pattern's label, and its place among all that the checker has
  /// seen.
  Patterns check(Patterns patterns, Patterns labels = {}, bool are_reads = false);
  /// The places in the last batch of the patterns that `skip_bad` passed over, in order.
  [[nodiscard]] std::span<const std::uint64_t> skipped() const;
  /// `column` has an entry for each pattern of the last batch, such as its label. Leaves out each group of
  /// `group_size` entries in which a pattern was skipped.
  [[nodiscard]] std::vector<std::string_view> without_skipped(Patterns column,
                                                              std::size_t group_size = 1) const;

  /// Tells `on_notice` how patterns were read since the last report, and how many were skipped.
  void report();

  /// For psidx itself.
  detail::PatternCheck& inner() { return *check_; }

 private:
  std::shared_ptr<const detail::Collection> collection_;
  std::unique_ptr<detail::PatternCheck> check_;
};

}  // namespace psidx
