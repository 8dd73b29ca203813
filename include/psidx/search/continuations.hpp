#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "psidx/index/index.hpp"

namespace psidx {

struct ContinuationOptions {
  /// In characters of UTF-8. A byte that is not valid UTF-8 is one.
  std::uint64_t length = 1;
  /// Only the commonest so many of each pattern are given; 0 for all.
  std::uint64_t top = 10;
  /// Looks at what precedes the pattern.
  bool before = false;
  /// A hit on the reverse strand is continued along that strand.
  Strand strand = Strand::forward;

  // As in SearchOptions.
  std::optional<bool> iupac = std::nullopt;
  bool il = false;
  bool ignore_case = false;
  bool normalize = true;
  unsigned threads = 0;
  bool strict = false;
  NoticeHandler on_notice = {};
  bool skip_bad = false;
  bool raw_bytes = false;
};

/// A string that follows a pattern, or precedes it, at so many of its hits.
struct Continuation {
  std::uint64_t pattern = 0;  ///< Its place in the batch.
  /// Shorter than asked for, or even empty, where a record ends. Of sequences, in capitals and with T for U.
  std::string text;
  std::uint64_t count = 0;

  friend bool operator==(const Continuation&, const Continuation&) = default;
};

/// By pattern, then by falling count, then in the order of their bytes. Nothing is located: the time follows
/// the number of distinct continuations, and not that of the hits.
[[nodiscard]] std::vector<Continuation> continuations(const Index& index, Index::Patterns patterns,
                                                      const ContinuationOptions& options = {});

}  // namespace psidx
