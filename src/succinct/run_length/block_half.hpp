#pragma once

#include "succinct/bits/byte_scan.hpp"
#include "succinct/bits/ones_before.hpp"

namespace psidx::detail {

/// One half of a block of run bitmaps, which lists its values and its heads outward from the block's middle.
/// The block lists its labels, a byte each, and then their counts, two bytes each. Within the block, a label
/// goes by its slot in that list.
///
/// This is what the two kinds of half share. Each adds how it codes its heads, and marks them in two steps,
/// with time between them for a cache miss.
template <u64 Size>
class BlockHalf {
 public:
  static constexpr u64 size = Size;
  static constexpr u64 block_size = 2 * Size;
  static constexpr u32 most_labels = 256;
  /// A block's header has its offset from this bit up, and one less than its labels in the lowest byte.
  static constexpr u64 offset_shift = 26;

  /// A bit for each head, and room for a word to be read at any of them.
  struct Heads {
    alignas(32) std::array<u8, size / 8 + 8> bytes;
  };
  /// A byte for each head, and room for eight to be written at any of them.
  using Codes = std::array<u8, size + 8>;

  /// How many values lie between this one and the middle of its block.
  PSIDX_INLINE static u64 outward(u64 value) { return (value ^ (value / size % 2 - 1)) % size; }
  /// The same for a boundary between values, in this half or at its edge.
  [[nodiscard]] PSIDX_INLINE u64 reach(u64 boundary, u64 middle) const {
    return toward_side(boundary - middle);
  }

  /// Swaps the two in the left half, so that what ascends by value comes to go outward, and the reverse.
  [[nodiscard]] PSIDX_INLINE Range turned(u64 first, u64 second) const {
    const u64 swap = (first ^ second) & left_mask_;
    return {first ^ swap, second ^ swap};
  }

  [[nodiscard]] PSIDX_INLINE u64 label_count() const { return label_count_; }
  [[nodiscard]] PSIDX_INLINE u32 label(u64 slot) const { return labels_[slot]; }
  /// `label_count()` or more if the block lacks it. Few blocks have more labels than one turn tests.
  [[nodiscard]] PSIDX_INLINE u64 slot_of(u32 label) const {
    constexpr u64 turn = labels_in_a_turn;
    const auto wanted = static_cast<u8>(label);
    for (u64 first = 0;; first += turn) {
      const u64 equal = bytes_equal(labels_ + first, wanted) |
                        bytes_equal(labels_ + first + vector_bytes, wanted) << vector_bytes;
      const u64 slot = first + static_cast<u64>(std::countr_zero(equal | u64{1} << turn));
      if (std::min(slot, label_count_ - 1) < first + turn) [[likely]]
        return slot;
    }
  }

  /// The values of a slot from the group's start to the block's middle, and so many further into this half.
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 slot, u64 further) const {
    return load<u16>(labels_ + label_count_ + 2 * slot) + toward_side(further);
  }

  /// Calls `visit(values)` for the part of each strict run that lies so far out, from the nearest on.
  template <class Visit>
  PSIDX_INLINE void for_each_strict_run(Range outward, Visit visit) const {
    const u64 last = outward.end - 1;
    u64 wanted = ~low_mask(outward.begin % 64);
    for (u64 first = outward.begin / 64 * 64; first < last; first += 64, wanted = ~u64{0}) {
      if (last - first < 64) wanted &= low_mask(last - first);
      for (u64 ends = load<u64>(ends_ + first / 8) & wanted; ends != 0; ends &= ends - 1) {
        const u64 end = first + static_cast<u64>(std::countr_zero(ends)) + 1;
        visit(Range{std::exchange(outward.begin, end), end});
      }
    }
    visit(outward);
  }

  /// Whether the `count` values that start with the one so far out, and ascend, share a head in this half.
  [[nodiscard]] PSIDX_INLINE bool is_one_strict_run(u64 outward, u64 count) const {
    constexpr u64 bits_in_a_load = 56;
    const u64 first = outward - ((count - 1) & left_mask_);
    if (count > size || first > size - count) return false;
    if (count > bits_in_a_load)
      return ones_before(Portable{}, ends_, first) == ones_before(Portable{}, ends_, first + count - 1);
    return (load<u64>(ends_ + first / 8) >> first % 8 & low_mask(count - 1)) == 0;
  }

 protected:
  static constexpr u64 ends_bytes = size / 8;
  static constexpr u64 bytes_for_a_slot = 3;
  static constexpr u64 labels_in_a_turn = 2 * vector_bytes;

  /// Writes the codes that are wanted, and a few more.
  PSIDX_INLINE static void read_codes(const u8* planes, u64 stride, u64 bits, Range wanted, Codes& codes) {
    for (u64 byte = wanted.begin / 8; 8 * byte < wanted.end; ++byte) {
      u64 eight = 0;
      for (u64 plane = 0; plane < bits; ++plane)
        eight |= scatter_bits(planes[plane * stride + byte]) << plane;
      std::memcpy(&codes[8 * byte], &eight, sizeof eight);
    }
  }

  PSIDX_INLINE void take_side(u64 header, u64 value) {
    left_mask_ = value / size % 2 - 1;
    label_count_ = (header & 0xff) + 1;
  }
  /// 0 for the left half, and 1 for the right.
  [[nodiscard]] PSIDX_INLINE u64 side() const { return left_mask_ + 1; }
  /// Negates in the left half.
  [[nodiscard]] PSIDX_INLINE u64 toward_side(u64 count) const { return (count ^ left_mask_) - left_mask_; }

  /// All ones in the left half. Which half it is cannot be predicted, so nothing branches on it.
  u64 left_mask_;
  u64 label_count_;
  const u8* labels_;
  /// A one for each value that is the last of its strict run.
  const u8* ends_;
};

}  // namespace psidx::detail
