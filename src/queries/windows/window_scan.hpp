#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/parallel.hpp"
#include "index/shard/unpacker.hpp"
#include "queries/windows/reverse_strand.hpp"
#include "queries/windows/window_text.hpp"

namespace psidx::detail {

/// The windows that start at some consecutive positions, each with all its places.
struct WindowBlock {
  [[nodiscard]] u64 size() const { return starts.size(); }
  /// Its places on the forward strand, which are empty if no window starts here.
  [[nodiscard]] RowRange forward(u64 window) const { return groups[window]; }
  /// Those of its reverse complement, which are empty if one strand is searched.
  [[nodiscard]] RowRange reverse(u64 window) const {
    return reverse_groups.empty() ? RowRange{} : reverse_groups[window];
  }
  /// A palindrome's site is one.
  [[nodiscard]] u64 places(u64 window) const {
    return forward(window).size() + (reverse(window) == forward(window) ? 0 : reverse(window).size());
  }
  /// The least row of all its places, which stands for the window and its reverse complement.
  [[nodiscard]] Row first_row(u64 window) const {
    return reverse(window).empty() ? forward(window).begin
                                   : std::min(forward(window).begin, reverse(window).begin);
  }
  /// True at just one place of each window.
  [[nodiscard]] bool is_representative(u64 window) const {
    return !forward(window).empty() && rows[margin() + window] == first_row(window);
  }
  /// Where the first window starts in `text`.
  [[nodiscard]] u64 margin() const { return starts.begin - text_start; }

  Range starts;
  /// All the windows' bytes, and a few more on each side, from position `text_start` on. A terminator is 0.
  std::string text;
  u64 text_start = 0;
  /// For each byte of `text`.
  std::vector<Row> rows;
  std::vector<RowRange> groups;
  std::vector<RowRange> reverse_groups;
};

/// The pass that all questions about the whole text share. It groups the rows by their windows, and then
/// walks the text, where each position's row tells its group.
class WindowScan {
 public:
  struct Settings {
    u64 length = 0;
    bool has_both_strands = false;
    /// 0 for what is available.
    u64 memory = 0;
    unsigned threads = 0;
  };

  /// Bytes that a scan cannot do without. They include a bit a row for the caller.
  static u64 least_memory(const Shard& shard, u64 length);
  /// `memory`, or else what is available.
  static u64 memory_limit(u64 memory);

  /// The collection has one shard, which has windows. Throws MemoryError.
  WindowScan(const Collection& collection, const Settings& settings, ProgressMeter& progress);

  /// What is left of the memory, for the caller.
  [[nodiscard]] u64 spare_memory() const { return plan_.spare - unpacked_.bytes; }
  /// Stretches, in order, outside which no window has two places. Where such windows are few, locating them
  /// spares most of the walk.
  [[nodiscard]] std::vector<Range> stretches_with_repeats() const;
  /// Hands on the windows that start in each stretch, in order.
  void run(std::span<const Range> stretches, const std::function<void(const WindowBlock&)>& take) const;
  void run(const std::function<void(const WindowBlock&)>& take) const;

 private:
  struct Plan {
    unsigned threads = 1;
    u64 block_size = 0;
    u64 spare = 0;
  };

  static Plan plan(const Collection& collection, const Settings& settings);
  void fill(WindowBlock& block) const;

  const Shard& shard_;
  u64 length_;
  ProgressMeter& progress_;
  Plan plan_;
  ThreadLimit threads_;
  UnpackedForPass unpacked_;
  WindowGroups groups_;
  std::optional<ReverseStrand> reverse_;
};

}  // namespace psidx::detail
