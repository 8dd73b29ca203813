#pragma once

#include <string_view>

#include "base/progress_meter.hpp"
#include "store/array.hpp"

namespace psidx::detail {

/// The distinct windows of a text of fewer than 2^32 symbols, each at one of its positions.
struct DistinctWindows {
  u64 length = 0;
  /// The text, and for both strands its reverse complement after it.
  Buffer<char> text;
  /// A bit for each position of the text, set where one of the windows stands.
  Buffer<u64> starts;
  /// For each position of the text. At a start, how often the window occurs on the forward strand, or 0 for
  /// one occurrence of a window that is passed over, but that others may match.
  Buffer<u32> weights;

  [[nodiscard]] u64 size() const { return weights.size(); }
  [[nodiscard]] bool is_start(u64 position) const {
    return (starts[position / 64] >> position % 64 & 1) != 0;
  }
  void add(u64 position, u32 weight) const {
    starts[position / 64] |= u64{1} << position % 64;
    weights[position] = weight;
  }
};

struct JoinOptions {
  /// Fewer than the length.
  u32 mismatches = 0;
  /// A count may stop anywhere from here on.
  u64 max_count = 0;
  /// Bytes to sort in. Sixteen for each window are enough to do so in one pass.
  u64 room = 0;
};

/// At each start, how many occurrences in the text are within so many mismatches of that window.
///
/// Cut into m + 1 parts, two windows within m mismatches agree in one. So for each part, windows are sorted
/// by it, and compared only with those that share it. A large group is cut again by the other columns, if
/// that saves comparisons. A pair counts at the first part in which it agrees.
Buffer<u64> count_with_mismatches(const DistinctWindows& windows, const JoinOptions& options,
                                  ProgressMeter& progress);

}  // namespace psidx::detail
