#pragma once

#include "succinct/bits/byte_scan.hpp"
#include "succinct/bits/ones_before.hpp"
#include "succinct/bits/spread.hpp"
#include "succinct/run_length/run_bitmaps.hpp"

namespace psidx::detail {

/// One half of a block, which lists its values and its heads outward from the block's middle.
///
///     | first codes | ends | second strides | labels | counts | first codes | ends | second codes |
///       of the left half        2 bytes       1 each   2 each    of the right half     left, right
///
/// Within a block, a label goes by its slot in that list. Aiming reads the directory only.
class RunBitmaps::Half {
 public:
  /// A bit for each head, and room for a word to be read at any of them.
  struct Heads {
    alignas(32) std::array<u8, half_size / 8 + 8> bytes;
  };

  Half() = default;
  PSIDX_INLINE Half(const RunBitmaps& layout, u64 value) { aim(layout, value); }

  /// Takes the half that `value` lies in, which is at most the size.
  PSIDX_INLINE void aim(const RunBitmaps& layout, u64 value) {
    header_ = {layout.directory_[value / block_size]};
    escape_ = header_.escape();
    side_ = value / half_size % 2;
    const u8* block = layout.blocks_.data() + std::min(header_.offset(), layout.blocks_.size() - margin);
    const u64 to_labels = header_.first_bits() * header_.stride(0) + ends_bytes + 2;
    labels_ = block + to_labels;
    first_codes_ = block + ((to_labels + 3 * label_count()) & (0 - side_));
    ends_ = first_codes_ + header_.first_bits() * stride();
  }

  /// How many values lie between this one and the middle of its block.
  PSIDX_INLINE static u64 outward(u64 value) { return (value ^ (value / half_size % 2 - 1)) % half_size; }
  /// The same for a boundary between values, in this half or at its edge.
  [[nodiscard]] PSIDX_INLINE u64 reach(u64 boundary, u64 middle) const {
    return toward_side(boundary - middle);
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
  PSIDX_INLINE void prefetch_second_codes() const {
    const u8* codes = second_codes();
    prefetch(codes);
    prefetch(codes + cache_line);
  }

  [[nodiscard]] PSIDX_INLINE u64 label_count() const { return header_.label_count(); }
  [[nodiscard]] PSIDX_INLINE u64 escape() const { return escape_; }
  [[nodiscard]] PSIDX_INLINE u32 label(u64 slot) const { return labels_[slot]; }
  /// `label_count()` or more if the block lacks it.
  [[nodiscard]] PSIDX_INLINE u64 slot_of(u32 label) const {
    return find_byte(labels_, label_count(), static_cast<u8>(label));
  }

  /// The values of a slot from the group's start to the block's middle, and so many further into this half.
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 slot, u64 further) const {
    return load<u16>(labels_ + label_count() + 2 * slot) + toward_side(further);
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
  /// The number of the head of the value that lies so far out.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 head_at(u64 outward) const {
    return ones_before(Isa{}, ends_, outward);
  }

  /// Whether the `count` values that start with the one so far out, and ascend, share a head in this half.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE bool is_one_strict_run(u64 outward, u64 count) const {
    constexpr u64 bits_in_a_load = 56;
    const u64 first = outward - ((count - 1) & (side_ - 1));
    if (count > half_size || first > half_size - count) return false;
    if (count > bits_in_a_load) return head_at<Isa>(first) == head_at<Isa>(first + count - 1);
    return (load<u64>(ends_ + first / 8) >> first % 8 & low_mask(count - 1)) == 0;
  }

  /// A byte for each head, or for each that is escaped. These two fill in those that are wanted, and a few
  /// more.
  using Codes = std::array<u8, half_size + 8>;
  PSIDX_INLINE void read_first_codes(Range heads, Codes& codes) const {
    read_codes(first_codes_, stride(), header_.first_bits(), heads, codes);
  }
  PSIDX_INLINE void read_second_codes(Range escapes, Codes& codes) const {
    read_codes(second_codes(), second_stride(), header_.second_bits(), escapes, codes);
  }
  /// The slot of a head whose first code is the escape, given how many such heads come before it.
  [[nodiscard]] PSIDX_INLINE u64 escaped_slot(u64 escapes_before) const {
    const u64 code = read_code(second_codes(), second_stride(), header_.second_bits(), escapes_before);
    return std::min(escape() + code, label_count() - 1);
  }
  PSIDX_INLINE static u64 marks_before(const Heads& marks, u64 head) {
    return ones_before(Portable{}, marks.bytes.data(), head);
  }

  /// Marks the heads up to `last_head` that have this first code. With fewer than three planes, one is simply
  /// tested twice.
  PSIDX_INLINE void mark_first(u64 code, u64 last_head, Heads& marks) const {
    const u64 last = header_.first_bits() - 1;
    mark_bits(first_planes(), {code & 1, code >> last / 2 & 1, code >> last & 1}, last_head, marks);
  }
  /// Returns the first code of `head`, and marks the heads up to it that have the same.
  PSIDX_INLINE u64 mark_alike(u64 head, Heads& marks) const {
    const Planes planes = first_planes();
    const auto bit_in = [&](const u8* plane)
                            PSIDX_INLINE { return load<u64>(plane + head / 64 * 8) >> head % 64 & 1; };
    const std::array bits{bit_in(planes[0]), bit_in(planes[1]), bit_in(planes[2])};
    mark_bits(planes, bits, head, marks);
    const u64 last = header_.first_bits() - 1;
    return bits[0] | bits[1] << last / 2 | bits[2] << last;
  }

  /// Of the marks of the escape, keeps those of `slot`. The marks after head `last_head` then mean nothing.
  template <class Isa>
  PSIDX_INLINE void mark_second(u64 slot, u64 last_head, Heads& marks) const {
    const u8* codes = second_codes();
    const u64 step = second_stride();
    const u64 planes = header_.second_bits();
    const u64 code = slot - escape();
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

  /// Both steps at once, for the whole half.
  template <class Isa>
  PSIDX_INLINE void mark(u64 slot, Heads& marks) const {
    mark_first(std::min(slot, escape()), last_head(), marks);
    if (slot >= escape()) mark_second<Isa>(slot, last_head(), marks);
  }
  /// No less than the number of the half's last head.
  [[nodiscard]] PSIDX_INLINE u64 last_head() const { return (8 * stride() - 1) % half_size; }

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

 private:
  static_assert(half_size == WordSpread<Portable>::size);
  static constexpr u64 ends_bytes = half_size / 8;
  using Bits = u64 __attribute__((vector_size(32)));

  PSIDX_INLINE static u64 read_code(const u8* planes, u64 stride, u64 bits, u64 index) {
    u64 code = 0;
#pragma GCC unroll 3
    for (u64 plane = 0; plane < bits; ++plane)
      code |= (u64{planes[plane * stride + index / 8]} >> index % 8 & 1) << plane;
    return code;
  }

  PSIDX_INLINE static void read_codes(const u8* planes, u64 stride, u64 bits, Range wanted, Codes& codes) {
    for (u64 byte = wanted.begin / 8; 8 * byte < wanted.end; ++byte) {
      u64 eight = 0;
      for (u64 plane = 0; plane < bits; ++plane)
        eight |= scatter_bits(planes[plane * stride + byte]) << plane;
      std::memcpy(&codes[8 * byte], &eight, sizeof eight);
    }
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
    static_assert(half_size / 8 == 4 * sizeof(Bits));
    visit(0);
    visit(sizeof(Bits));
    if (last_bit < 8 * cache_line) return;
    visit(2 * sizeof(Bits));
    visit(3 * sizeof(Bits));
  }

  /// Negates in the left half. Which half it is cannot be predicted, so nothing branches on it.
  [[nodiscard]] PSIDX_INLINE u64 toward_side(u64 count) const { return (count ^ (side_ - 1)) - (side_ - 1); }
  [[nodiscard]] PSIDX_INLINE u64 stride() const { return header_.stride(side_); }
  [[nodiscard]] PSIDX_INLINE u64 second_stride() const { return (labels_ - 2)[side_]; }
  [[nodiscard]] PSIDX_INLINE const u8* second_codes() const {
    return labels_ + 3 * label_count() + header_.first_bits() * header_.stride(1) + ends_bytes +
           (header_.second_bits() * labels_[-2] & (0 - side_));
  }

  Header header_;
  u64 escape_;
  /// 0 for the left half, and 1 for the right.
  u64 side_;
  const u8* ends_;
  const u8* labels_;
  const u8* first_codes_;
};

}  // namespace psidx::detail
