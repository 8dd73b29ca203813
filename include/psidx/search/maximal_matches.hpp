#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"

namespace psidx {

struct MaximalMatchOptions {
  /// At least 1.
  std::uint64_t min_length = 20;
  Strand strand = Strand::both;
  /// As in SearchOptions.
  unsigned threads = 0;
  bool strict = false;
  NoticeHandler on_notice = {};
  bool normalize = true;
  bool skip_bad = false;
  bool raw_bytes = false;
  /// A query that occurs whole is a match, even if it is shorter than `min_length`.
  bool keep_whole = false;
  /// Matches are maximal, and are counted, within these.
  SourceChoice sources = {};
};

/// A stretch of a query that occurs in the index and lies in no longer such stretch: 0-based, half-open.
struct MaximalMatch {
  std::uint64_t query = 0;  ///< Its place in the batch.
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  /// What `Index::count` gives for the stretch.
  std::uint64_t count = 0;

  friend bool operator==(const MaximalMatch&, const MaximalMatch&) = default;
};

/// The maximal matches of each query, by query and then by start. They are also known as super-maximal exact
/// matches. The time is about linear in the queries' lengths plus the matches' lengths. An empty query is an
/// ArgumentError. What a `PatternChecker` drops is passed over, but `start` and `end` are places in the query
/// as it was given. Each letter matches only itself, so a query may hold no class, and no count.
[[nodiscard]] std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries,
                                                        const MaximalMatchOptions& options = {});

/// The same, but leaves what there is to say of the queries with `checker`, which was made for this index.
/// Messages use `labels`, if there are any.
[[nodiscard]] std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries,
                                                        Index::Patterns labels, PatternChecker& checker,
                                                        const MaximalMatchOptions& options);

[[nodiscard]] inline std::vector<MaximalMatch> maximal_matches(const Index& index, std::string_view query,
                                                               const MaximalMatchOptions& options = {}) {
  return maximal_matches(index, Index::Patterns(&query, 1), options);
}

/// Makes the matches of a whole index out of those of all its parts (`Index::part`), given in any order. It
/// sorts them, sums the counts of equal stretches, and drops each that lies in another.
void keep_maximal(std::vector<MaximalMatch>& matches);

/// How much of a query lies in its maximal matches with one source or record.
struct QueryShare {
  std::uint64_t query = 0;  ///< Its place in the batch.
  std::uint64_t group = 0;
  /// Both count the query's letters, or in text its bytes.
  std::uint64_t copied = 0;
  std::uint64_t length = 0;

  [[nodiscard]] double share() const {
    return length == 0 ? 0 : static_cast<double>(copied) / static_cast<double>(length);
  }
  friend bool operator==(const QueryShare&, const QueryShare&) = default;
};

/// Streams, by query and then by group, the shares that are not zero, each as in an index of its group alone.
/// A query that occurs whole counts, however short it is. The time grows with the number of places at which a
/// match of `min_length` starts or ends.
void shares_by(Grouping grouping, const Index& index, Index::Patterns queries,
               const MaximalMatchOptions& options,
               const std::function<void(std::span<const QueryShare>)>& handler);

}  // namespace psidx
