#pragma once

#include "queries/grep/passages.hpp"

namespace psidx::detail {

/// Text that has been read. Its first and last lines may be cut short.
struct TextPiece {
  const PlacedRecord* record = nullptr;
  Range offsets;
  std::string_view text;
  /// How many the record has before it. Known only under `LineNeed::text_and_number`.
  u64 newlines = 0;
};

/// Reads one thread's share of the passages, all of one shard, or as much of each as holds its lines.
///
/// A passage reaches to checkpoints, and is several times as long as a usual line. That is worth saving where
/// each byte costs a step of Ψ⁻¹. So a narrow window opens on each hit, and all widen together, in rounds,
/// until each holds its lines and a checkpoint from which to number them.
class PassageReader {
 public:
  /// It has room for so many bytes of passages.
  static constexpr u64 capacity = u64{1} << 18;

  void clear();
  [[nodiscard]] bool empty() const { return slices_.empty(); }
  [[nodiscard]] bool has_room_for(const Passage& passage) const;
  /// Takes all of the passage and returns true, or takes as much as fits off its front.
  bool take(Passage& passage);

  /// A record of the shard that it reads. It is not empty.
  [[nodiscard]] const PlacedRecord& first_record() const { return slices_.front().record; }
  /// How many stretches it will read, and how many symbols at the least.
  [[nodiscard]] u64 window_count() const { return hit_windows_.size(); }
  [[nodiscard]] u64 least_symbols() const;

  /// In order. The pieces of a passage that was taken in parts adjoin.
  std::span<const TextPiece> read(const GrepOptions& options, LineNeed need);

 private:
  struct Slice {
    PlacedRecord record;
    Range offsets;
    /// Where in `text_` it starts.
    u64 place = 0;
  };

  /// All in offsets of the record.
  struct HitWindow {
    u64 slice = 0;
    Range hits;
    Range window;
    bool is_wide_enough = false;
  };

  void open_hit_window(HitWindow hit_window);
  [[nodiscard]] Range widened(const HitWindow& hit_window, u64 reach, const GrepOptions& options,
                              LineNeed need) const;
  void widen_all(u64 reach, const GrepOptions& options, LineNeed need);
  void want(const Slice& slice, Range offsets);
  void read_wanted();
  [[nodiscard]] std::string_view text_of(const Slice& slice, Range offsets) const {
    return {text_.data() + slice.place + (offsets.begin - slice.offsets.begin), offsets.size()};
  }

  std::vector<Slice> slices_;
  u64 size_ = 0;
  std::vector<HitWindow> hit_windows_;
  std::vector<char> text_;
  std::vector<TextPiece> pieces_;

  // The next round's reading: positions, and where in `text_` they belong.
  std::vector<Range> wanted_;
  std::vector<u64> wanted_places_;
  std::vector<char> scratch_;
};

}  // namespace psidx::detail
