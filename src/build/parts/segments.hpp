#pragma once

/// Passing over a part from right to left, on hundreds of lanes at once: by Ψ⁻¹ from its samples, or by its
/// text. A lane goes along one segment, and the cache misses of the lanes overlap.

#include <functional>
#include <vector>

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// The `length` positions before `position`.
struct Segment {
  u64 position = 0;
  /// Its row, if it is to be walked.
  Row row = 0;
  u64 length = 0;
};

/// Segments that go side by side, on one thread. They are ordered longest first, so the lanes that are still
/// going are always the first.
class Lanes {
 public:
  Lanes(std::span<const Segment> segments, std::span<const u32> chosen)
      : segments_(segments), chosen_(chosen), symbols_(chosen.size()) {}

  /// The lanes that took the last step; before the first, all of them.
  [[nodiscard]] u64 size() const { return symbols_.size(); }
  [[nodiscard]] u64 steps() const { return steps_; }
  [[nodiscard]] u32 segment_index(u64 lane) const { return chosen_[lane]; }
  [[nodiscard]] const Segment& segment(u64 lane) const { return segments_[chosen_[lane]]; }
  /// The symbols that the last step passed.
  [[nodiscard]] std::span<const Symbol> symbols() const { return symbols_; }

 protected:
  /// Counts a step, and returns the symbols to fill in: one for each lane that has not finished.
  std::span<Symbol> begin_step();

 private:
  std::span<const Segment> segments_;
  std::span<const u32> chosen_;
  u64 steps_ = 0;
  std::vector<Symbol> symbols_;
};

/// Lanes that walk a closed part's Ψ⁻¹, and so know their rows.
class WalkingLanes : public Lanes {
 public:
  /// `ends` holds the position of each terminator of the text that the part belongs to.
  WalkingLanes(Lanes lanes, const PartialCsa& part, std::span<const u64> ends);

  /// Moves each lane that has not finished one position left, and returns whether there was any.
  bool step();
  [[nodiscard]] Row row(u64 lane) const { return rows_[lane]; }

 private:
  static constexpr Row unknown = ~Row{0};

  Row row_of_next_terminator(u64 lane);

  const PartialCsa* part_;
  std::span<const u64> ends_;
  std::vector<Row> rows_;
  /// The row of the terminator that each lane passed last.
  std::vector<Row> terminators_;
};

/// Lanes that read the text, which costs no cache miss.
class ReadingLanes : public Lanes {
 public:
  ReadingLanes(Lanes lanes, const TextSpool& text, const WholeText& whole);

  bool step();

 private:
  const TextSpool* text_;
  const WholeText* whole_;
  /// For each lane, the symbols that its next steps will pass.
  std::vector<Label> windows_;
};

/// Long segments that cover a closed part but for its last position, in text order. Each ends where the one
/// before starts. The part's samples have not moved.
std::vector<Segment> segments_to_walk(const PartialCsa& part);
/// The same for a stretch of the text.
std::vector<Segment> segments_to_read(Range text);

/// Divides the segments among `Lanes`, and calls `go` for each of those, in parallel.
void for_each_lane_group(std::span<const Segment> segments, const std::function<void(Lanes)>& go);

}  // namespace psidx::detail
