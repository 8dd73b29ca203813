#pragma once

#include <string_view>
#include <vector>

#include "succinct/bits/labels.hpp"
#include "succinct/bits/spread.hpp"
#include "succinct/run_length/block_half.hpp"

namespace psidx::detail {

/// The half of a block of 2,048 values, whose heads have up to three bits for the commonest labels, or else
/// an escape and a second code.
///
///     | first codes | ends | second strides | labels | counts | first codes | ends | second codes |
///       of the left half        2 bytes                         of the right half     left, right
///
/// Space: a bit a value, under four bits a strict run, and three bytes for each label in each block.
class TieredHalf : public BlockHalf<WordSpread<Portable>::size> {
 public:
  static constexpr std::string_view name = "dense run bitmaps";
  /// Zeros after the blocks, as long as any header can make a block, so that no read needs a check.
  static constexpr u64 margin = 8192;

  /// Appends a block, and returns its header. `group_counts` is as for `BlockHeads`.
  static u64 encode(std::span<const Label> labels, std::span<u64> group_counts, std::vector<u8>& out);

  /// Takes the half that `value` lies in. It reads nothing.
  PSIDX_INLINE void aim(u64 header, std::span<const u8> blocks, u64 value) {
    take_side(header, value);
    header_ = {header};
    escape_ = header_.escape();
    const u8* block = blocks.data() + std::min<u64>(header >> offset_shift, blocks.size() - margin);
    const u64 to_labels = header_.first_bits() * header_.stride(0) + ends_bytes + 2;
    labels_ = block + to_labels;
    first_codes_ = block + ((to_labels + bytes_for_a_slot * label_count_) & ~left_mask_);
    ends_ = first_codes_ + header_.first_bits() * stride();
  }

  /// The first line. Halves that ask for just that, one after another, have their page walks overlap.
  PSIDX_INLINE void prefetch_page() const { prefetch(first_codes_); }
  /// The rest, but for the second codes. The first codes and the ends take three to nine lines, most often
  /// five.
  PSIDX_INLINE void prefetch_rest() const {
    prefetch(first_codes_ + cache_line);
    prefetch(ends_ - cache_line);
    prefetch(ends_);
    prefetch(ends_ + cache_line);
    prefetch(ends_ + ends_bytes - 1);
    prefetch(labels_ - 2);
    prefetch(labels_ + cache_line - 2);
  }

  /// The number of the head of the value that lies so far out.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 head_at(u64 outward) const {
    return ones_before(Isa{}, ends_, outward);
  }

  /// Marks the heads of a slot, among those of the values within `reach` of the middle.
  PSIDX_INLINE void begin_marking(u64 slot, u64 reach, Heads& marks) const {
    mark_first(std::min(slot, escape_), last_head_within(reach), marks);
    if (slot >= escape_) prefetch_second_codes();
  }
  template <class Isa>
  PSIDX_INLINE void end_marking(u64 slot, u64 reach, Heads& marks) const {
    if (slot >= escape_) mark_second<Isa>(slot, last_head_within(reach), marks);
  }

  /// Marks the heads up to `head` that have its slot. The first step returns its first code, for the second
  /// to turn into the slot.
  PSIDX_INLINE u64 begin_marking_alike(u64 head, Heads& marks) const {
    const Planes planes = first_planes();
    const auto bit_in = [&](const u8* plane)
                            PSIDX_INLINE { return load<u64>(plane + head / 64 * 8) >> head % 64 & 1; };
    const std::array bits{bit_in(planes[0]), bit_in(planes[1]), bit_in(planes[2])};
    mark_bits(planes, bits, head, marks);
    const u64 last = header_.first_bits() - 1;
    const u64 code = bits[0] | bits[1] << last / 2 | bits[2] << last;
    if (code == escape_) [[unlikely]]
      prefetch_second_codes();
    return code;
  }
  template <class Isa>
  PSIDX_INLINE u64 end_marking_alike(u64 code, u64 head, Heads& marks) const {
    if (code != escape_) [[likely]]
      return code;
    const u64 second =
        read_code(second_codes(), second_stride(), header_.second_bits(), marks_before(marks, head));
    const u64 slot = std::min(escape_ + second, label_count_ - 1);
    mark_second<Isa>(slot, head, marks);
    return slot;
  }

  /// For each reach, how many values that near the middle have a marked head. The reaches ascend.
  template <class Isa, std::same_as<u64>... Reaches>
  [[nodiscard]] PSIDX_INLINE auto count_marked(const Heads& marks, Reaches... reaches) const {
    return with_spread<Isa>(ends_, marks.bytes.data(),
                            [&](auto&& spread) PSIDX_INLINE { return std::array{spread.count(reaches)...}; });
  }
  /// How far out the one of them lies that has `skip` before it; half a block or more if there is none.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 distance_to_marked(const Heads& marks, u64 skip) const {
    return WordSpread<Isa>(ends_, marks.bytes.data()).select(skip);
  }

  /// Calls `use(next_slot)`, where each call of that gives the slot of the next of these heads.
  template <class Use>
  PSIDX_INLINE void read_slots(Range heads, Use use) const {
    Heads escapes;
    mark_first(escape_, heads.end - 1, escapes);
    u64 escaped = marks_before(escapes, heads.begin);
    Codes firsts;
    Codes seconds;
    read_codes(first_codes_, stride(), header_.first_bits(), heads, firsts);
    read_codes(second_codes(), second_stride(), header_.second_bits(),
               {escaped, marks_before(escapes, heads.end - 1) + 1}, seconds);
    use([&]() PSIDX_INLINE {
      const u64 code = firsts[heads.begin++];
      const u64 slot = std::min(code + choose(code == escape_, seconds[escaped], 0), label_count_ - 1);
      escaped += u64{code == escape_};
      return slot;
    });
  }

 private:
  static constexpr u32 most_first_bits = 3;
  using Bits = u64 __attribute__((vector_size(32)));

  /// A stride is the length in bytes of each plane of a half's first codes.
  ///
  ///     bit 0          8             16             24              26       64
  ///         | labels - 1 | left stride | right stride | first bits - 1 | offset |
  struct Header {
    static Header of(u64 labels, std::array<u64, 2> strides, u64 first_bits, u64 offset) {
      return {(labels - 1) | strides[0] << 8 | strides[1] << 16 | (first_bits - 1) << 24 |
              offset << offset_shift};
    }
    [[nodiscard]] u64 label_count() const { return (word & 0xff) + 1; }
    [[nodiscard]] u64 stride(u64 side) const { return word >> (8 + 8 * side) & 0xff; }
    [[nodiscard]] u64 first_bits() const { return (word >> 24 & 3) + 1; }

    /// The first code that stands for all the labels from that one on; no code, if each label has its own.
    [[nodiscard]] u64 escape() const {
      return low_mask(first_bits()) + u64{(word & 0xff) >> first_bits() == 0};
    }
    [[nodiscard]] u64 second_bits() const {
      return label_count() > escape() ? bits_for(label_count() - escape() - 1) : 0;
    }

    u64 word;
  };

  PSIDX_INLINE void prefetch_second_codes() const {
    const u8* codes = second_codes();
    prefetch(codes);
    prefetch(codes + cache_line);
  }

  PSIDX_INLINE static u64 marks_before(const Heads& marks, u64 head) {
    return ones_before(Portable{}, marks.bytes.data(), head);
  }
  /// No less than the number of the last head of the values that near the middle.
  [[nodiscard]] PSIDX_INLINE u64 last_head_within(u64 reach) const {
    return std::min((8 * stride() - 1) % size, reach);
  }

  /// Marks the heads up to `last_head` that have this first code. With fewer than three planes, one is simply
  /// tested twice.
  PSIDX_INLINE void mark_first(u64 code, u64 last_head, Heads& marks) const {
    const u64 last = header_.first_bits() - 1;
    mark_bits(first_planes(), {code & 1, code >> last / 2 & 1, code >> last & 1}, last_head, marks);
  }

  /// Of the marks of the escape, keeps those of `slot`. The marks after head `last_head` then mean nothing.
  template <class Isa>
  PSIDX_INLINE void mark_second(u64 slot, u64 last_head, Heads& marks) const {
    const u8* codes = second_codes();
    const u64 step = second_stride();
    const u64 planes = header_.second_bits();
    const u64 code = slot - escape_;
    Heads chosen;
    for_each_line(std::min(last_head, 8 * step - 1), [&](u64 byte) PSIDX_INLINE {
      Bits found = ~Bits{};
      for (u64 plane = 0; plane < planes; ++plane)
        keep_equal(found, codes + plane * step + byte, code >> plane & 1);
      std::memcpy(&chosen.bytes[byte], &found, sizeof found);
    });
    with_spread<Isa>(marks.bytes.data(), chosen.bytes.data(), [&](auto&& spread) PSIDX_INLINE {
      spread.write_at_ones(last_head, marks.bytes.data());
    });
  }

  PSIDX_INLINE static u64 read_code(const u8* planes, u64 stride, u64 bits, u64 index) {
    u64 code = 0;
#pragma GCC unroll 3
    for (u64 plane = 0; plane < bits; ++plane)
      code |= (u64{planes[plane * stride + index / 8]} >> index % 8 & 1) << plane;
    return code;
  }

  /// Keeps the bits of `found` at which the plane has `bit`.
  PSIDX_INLINE static void keep_equal(Bits& found, const u8* plane, u64 bit) {
    Bits bits;
    std::memcpy(&bits, plane, sizeof bits);
    found &= bits ^ (bit - 1);
  }

  using Planes = std::array<const u8*, most_first_bits>;
  [[nodiscard]] PSIDX_INLINE Planes first_planes() const {
    return {first_codes_, first_codes_ + (header_.first_bits() - 1) / 2 * stride(), ends_ - stride()};
  }
  PSIDX_INLINE static void mark_bits(const Planes& planes, const std::array<u64, most_first_bits>& bits,
                                     u64 last_head, Heads& marks) {
    for_each_line(last_head, [&](u64 byte) PSIDX_INLINE {
      Bits found = ~Bits{};
#pragma GCC unroll 3
      for (u64 plane = 0; plane < planes.size(); ++plane)
        keep_equal(found, planes[plane] + byte, bits[plane]);
      std::memcpy(&marks.bytes[byte], &found, sizeof found);
    });
  }

  /// Calls `visit(byte)` for each vector of a plane, a cache line's worth at a time: most planes are shorter.
  template <class Visit>
  PSIDX_INLINE static void for_each_line(u64 last_bit, Visit visit) {
    static_assert(ends_bytes == 4 * sizeof(Bits));
    visit(0);
    visit(sizeof(Bits));
    if (last_bit < 8 * cache_line) return;
    visit(2 * sizeof(Bits));
    visit(3 * sizeof(Bits));
  }

  [[nodiscard]] PSIDX_INLINE u64 stride() const { return header_.stride(side()); }
  [[nodiscard]] PSIDX_INLINE u64 second_stride() const { return (labels_ - 2)[side()]; }
  [[nodiscard]] PSIDX_INLINE const u8* second_codes() const {
    return labels_ + bytes_for_a_slot * label_count_ + header_.first_bits() * header_.stride(1) + ends_bytes +
           (header_.second_bits() * labels_[-2] & ~left_mask_);
  }

  Header header_;
  u64 escape_;
  const u8* first_codes_;
};

}  // namespace psidx::detail
