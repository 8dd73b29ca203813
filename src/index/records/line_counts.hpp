#pragma once

#include "index/records/growing_set.hpp"

namespace psidx::detail {

/// How many newlines a record has before each multiple of `spacing` bytes. A line number is the nearest of
/// these, corrected by the newlines in between.
///
/// Checkpoint k of the record that starts at position p has slot p / spacing + k. Records' checkpoints are at
/// least `spacing` apart, so none share a slot, but for each one's checkpoint 0, which adds nothing. A slot
/// holds its own number plus all the newlines counted up to it, so that the slots ascend strictly. Those
/// after the last newline are left out. Space: 0.02 bits a symbol for lines of 30 bytes.
class LineCounts {
 public:
  static constexpr u64 spacing = 256;

  class Builder {
   public:
    /// The next bytes of the record that starts at position `record_start`, from `offset` in it on.
    void add(u64 record_start, u64 offset, std::string_view bytes);
    /// Copies the checkpoints of `record`, which now starts at `record_start`.
    void copy(const LineCounts& counts, Range record, u64 record_start);
    [[nodiscard]] u64 bytes() const { return slots_.bytes(); }
    [[nodiscard]] LineCounts finish() const;

   private:
    void add_checkpoint(u64 slot, u64 newlines);

    GrowingSet slots_;
    u64 total_ = 0;
    u64 since_checkpoint_ = 0;
  };

  /// The newlines in the first `checkpoint * spacing` bytes of `record`, which must have that many.
  [[nodiscard]] u64 newlines_before(Range record, u64 checkpoint) const {
    return total_at(record.begin / spacing + checkpoint) - total_at(record.begin / spacing);
  }

  void fields(Archive& archive) { archive.field("", slots_); }

 private:
  [[nodiscard]] u64 total_at(u64 slot) const {
    if (slots_.size() == 0) return 0;
    slot = std::min(slot, slots_.size() - 1);
    return slots_[slot] - slot;
  }

  SparseSet slots_;
};

}  // namespace psidx::detail
