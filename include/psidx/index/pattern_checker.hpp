#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "psidx/index/hits.hpp"

namespace psidx {

class Index;
namespace detail {
class Collection;
class PatternCheck;
}  // namespace detail

/// Makes patterns fit to be sought in an index, and gathers what there is to say of them.
///
/// Each search of an `Index` runs a checker of its own, and reports when it is done. Keep one to hear of each
/// kind of trouble once over many batches, or to see what is sought:
///
///     PatternChecker checker(index, {.on_notice = print});
///     for (auto batch : batches) use(index.count_many(checker.check(batch)));
///     checker.report();
///
/// Patterns for text are never altered.
class PatternChecker {
 public:
  using Patterns = std::span<const std::string_view>;

  /// `options` are those of the search to come, with `strict` and `on_notice` for the checker.
  PatternChecker(const Index& index, const SearchOptions& options);
  PatternChecker(PatternChecker&&) noexcept;
  PatternChecker& operator=(PatternChecker&&) noexcept;
  ~PatternChecker();

  /// The patterns as they will be sought: letters and classes, or `blank_pattern` for one that can match
  /// nothing. They last as long as `patterns` do, and until the next call. Messages use `labels`, if given.
  /// Throws ArgumentError for an empty pattern, and under `strict` for a doubtful one, with its place among
  /// all that the checker has seen.
  Patterns check(Patterns patterns, Patterns labels = {});

  /// Tells `on_notice` of each kind of trouble since the last report: the first pattern that had it, how many
  /// did, and the remedy.
  void report();

  /// For psidx itself.
  detail::PatternCheck& inner() { return *check_; }

 private:
  std::shared_ptr<const detail::Collection> collection_;
  std::unique_ptr<detail::PatternCheck> check_;
};

}  // namespace psidx
