#pragma once

#include <string_view>
#include <vector>

#include "succinct/bits/labels.hpp"
#include "succinct/bits/short_bitmap.hpp"
#include "succinct/run_length/block_half.hpp"

namespace psidx::detail {

/// The half of a block of 512 values, whose heads have codes of one width. A plane fits in a vector and the
/// ends in four words, so a step has no branch that is hard to predict, and reads two or three cache lines.
///
///     | codes | ends | labels | counts | codes | ends |
///       left half                        right half
///
/// The labels of just the left half come first, and those of just the right half last. Each half numbers the
/// slots from its own end, so it spends no code on the other's. A half with one label takes no room.
///
///     header bit 0    8                 13          17                 22           26       64
///        | labels - 1 | left stride - 1 | left bits | right stride - 1 | right bits | offset |
///
/// A stride is the length of a plane in bytes, and the offset is that of the labels.
///
/// Space: up to a bit a value, about four bits a strict run, and three bytes for each label in each block.
class FlatHalf : public BlockHalf<ShortBitmap::size> {
 public:
  static constexpr std::string_view name = "run bitmaps";
  /// Zeros after the blocks, as long as any header can make a half, so that no read needs a check.
  static constexpr u64 margin = 1536;

  /// Appends a block, and returns its header. `group_counts` is as for `BlockHeads`.
  static u64 encode(std::span<const Label> labels, std::span<u64> group_counts, std::vector<u8>& out);

  /// Takes the half that `value` lies in. It reads nothing.
  PSIDX_INLINE void aim(u64 header, std::span<const u8> blocks, u64 value) {
    take_side(header, value);
    const u64 shape = header >> (8 + (shape_bits & ~left_mask_));
    stride_ = (shape & low_mask(stride_bits)) + 1;
    bits_ = shape >> stride_bits & low_mask(shape_bits - stride_bits);
    const u64 own_bytes = choose(bits_ != 0, bits_ * stride_ + ends_bytes, 0);
    const u64 slot_bytes = bytes_for_a_slot * label_count_;
    const u64 before_labels = own_bytes & left_mask_;
    const u64 zeros = blocks.size() - margin;
    const u64 first = std::min((header >> offset_shift) - before_labels, zeros);
    first_ = blocks.data() + first;
    // The search for a label reads a whole turn, however few there are.
    last_byte_ = std::max(own_bytes + slot_bytes, before_labels + labels_in_a_turn) - 1;
    labels_ = first_ + before_labels;
    // A half with one label reads its planes and ends from the margin, which stays cached.
    codes_ = blocks.data() + choose(bits_ != 0, first + (slot_bytes & ~left_mask_), zeros);
    ends_ = codes_ + bits_ * stride_;
  }

  /// The first line. Halves that ask for just that, one after another, have their page walks overlap.
  PSIDX_INLINE void prefetch_page() const { prefetch(first_); }
  /// Evenly spaced bytes reach every line of nearly every half, with no loop.
  PSIDX_INLINE void prefetch_rest() const {
    prefetch(first_ + 3 * last_byte_ / 8);
    prefetch(first_ + 5 * last_byte_ / 8);
    prefetch(first_ + last_byte_);
  }

  /// The number of the head of the value that lies so far out.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 head_at(u64 outward) const {
    return ShortBitmap(load<ShortBitmap::Words>(ends_)).rank(outward);
  }

  /// Marks the heads of a slot. The first step does it all.
  PSIDX_INLINE void begin_marking(u64 slot, u64 /*reach*/, Heads& marks) const {
    mark_code(from_own_end(slot) % most_labels, marks);
  }
  template <class Isa>
  PSIDX_INLINE void end_marking(u64 /*slot*/, u64 /*reach*/, Heads& /*marks*/) const {}

  /// The same for the slot of `head`, which both steps return.
  PSIDX_INLINE u64 begin_marking_alike(u64 head, Heads& marks) const {
    u64 bytes = 0;
    const auto take = [&](u64 plane)
                          PSIDX_INLINE { bytes |= u64{codes_[plane * stride_ + head / 8]} << 8 * plane; };
#pragma GCC unroll 8
    for (u64 plane = 0; plane < usual_bits; ++plane) take(plane);
    for (u64 plane = usual_bits; plane < std::min(bits_, most_bits); ++plane) take(plane);
    const u64 code = gather_bits(bytes >> head % 8) & low_mask(bits_);
    mark_code(code, marks);
    return slot_of_code(code);
  }
  template <class Isa>
  PSIDX_INLINE static u64 end_marking_alike(u64 slot, u64 /*head*/, Heads& /*marks*/) {
    return slot;
  }

  /// For each reach, how many values that near the middle have a marked head.
  template <class Isa, std::same_as<u64>... Reaches>
  [[nodiscard]] PSIDX_INLINE auto count_marked(const Heads& marks, Reaches... reaches) const {
    const ShortBitmap marked = ShortBitmap::spread<Isa>(ends_, marks.bytes.data());
    return std::array{marked.rank(reaches)...};
  }
  /// How far out the one of them lies that has `skip` before it; half a block or more if there is none.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 distance_to_marked(const Heads& marks, u64 skip) const {
    return ShortBitmap::spread<Isa>(ends_, marks.bytes.data()).template select<Isa>(skip);
  }

  /// Calls `use(next_slot)`, where each call of that gives the slot of the next of these heads.
  template <class Use>
  PSIDX_INLINE void read_slots(Range heads, Use use) const {
    Codes codes;
    read_codes(codes_, stride_, bits_, heads, codes);
    use([&]() PSIDX_INLINE { return slot_of_code(codes[heads.begin++]); });
  }

 private:
  static constexpr u64 stride_bits = 5;
  static constexpr u64 shape_bits = 9;
  static_assert(8 + 2 * shape_bits == offset_shift && ends_bytes == 1U << stride_bits);
  static constexpr u64 most_bits = 8;
  /// So many planes are always read, which is quicker than to learn how many there are.
  static constexpr u64 usual_bits = 5;

  /// Turns a slot into a code, and back.
  [[nodiscard]] PSIDX_INLINE u64 from_own_end(u64 index) const {
    return (index ^ ~left_mask_) + (label_count_ & ~left_mask_);
  }
  [[nodiscard]] PSIDX_INLINE u64 slot_of_code(u64 code) const {
    return std::min(from_own_end(code), label_count_ - 1);
  }

  /// The planes that the half lacks count as zeros, so a code that is too wide for it marks nothing.
  PSIDX_INLINE void mark_code(u64 code, Heads& marks) const {
    using Bits = u32 __attribute__((vector_size(size / 8)));
    // For each short number, its bits as masks, which a load can broadcast.
    alignas(cache_line) static constexpr auto masks = [] {
      std::array<std::array<u32, most_bits>, 1U << usual_bits> table{};
      for (u32 number = 0; number < table.size(); ++number) {
        for (u32 bit = 0; bit < usual_bits; ++bit) table[number][bit] = 0 - (number >> bit & 1);
      }
      return table;
    }();
    Bits differences{};
    const auto compare = [&](u64 plane, u32 is_stored, u32 is_set) PSIDX_INLINE {
      Bits bits;
      std::memcpy(&bits, codes_ + plane * stride_, sizeof bits);
      differences |= (bits & is_stored) ^ is_set;
    };
    const u64 stored = low_mask(bits_);
#pragma GCC unroll 8
    for (u64 plane = 0; plane < usual_bits; ++plane)
      compare(plane, masks[stored % masks.size()][plane], masks[code % masks.size()][plane]);
    for (u64 plane = usual_bits; (stored | code) >> plane != 0; ++plane)
      compare(plane, 0 - static_cast<u32>(stored >> plane & 1), 0 - static_cast<u32>(code >> plane & 1));
    const Bits alike = ~differences;
    std::memcpy(marks.bytes.data(), &alike, sizeof alike);
  }

  const u8* first_;
  u64 last_byte_;
  const u8* codes_;
  u64 stride_;
  u64 bits_;
};

}  // namespace psidx::detail
