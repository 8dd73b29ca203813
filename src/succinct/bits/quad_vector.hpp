#pragma once

#include <array>
#include <span>

#include "base/pipeline.hpp"
#include "succinct/bits/byte_scan.hpp"
#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// A sequence of two-bit codes, with access and rank in one cache line and two popcounts.
///
/// A line holds its codes and, for each code, its rank at the line's middle. Each half lists its codes
/// outward from the middle, so a rank is that count plus or minus the matches in a prefix of one half.
///
/// A position may also be an escape: it reads as code 0 but is not counted. Its half is flagged, and there
/// the ranks of code 0 mean nothing; whoever wrote the escapes knows how to mend them.
///
/// A plane has 128 × `Width` bits. Space, select included: 2.31 bits a code with a width of 1. With 2 it
/// is 2.15, and a line is two cache lines.
template <u64 Width>
class QuadLines {
  using Pair = u64 __attribute__((vector_size(16)));

 public:
  static constexpr double bits_per_code = Width == 1 ? 2.31 : 2.15;
  static constexpr u8 escape = 4;
  static constexpr u64 half_size = 128 * Width - 16;
  static constexpr u64 line_size = 2 * half_size;

  /// One bit of each code of a half. The four planes of a line hold the counts of the four codes.
  ///
  ///     | half_size bits | 15 bits of count | flag |     The flag is used in a half's low plane.
  struct Plane {
    static constexpr u64 words = 2 * Width;

    [[nodiscard]] PSIDX_INLINE u64 word(u64 index) const { return pairs[index / 2][index % 2]; }
    [[nodiscard]] PSIDX_INLINE u64 last_word() const { return word(words - 1); }
    [[nodiscard]] PSIDX_INLINE u64 count() const { return load<u16>(bytes() + half_size / 8) & 0x7fffU; }
    [[nodiscard]] PSIDX_INLINE const u8* bytes() const { return reinterpret_cast<const u8*>(pairs.data()); }

    std::array<Pair, Width> pairs;
  };
  /// A line is four planes: left low, left high, right low, right high.
  static_assert(4 * sizeof(Plane) == Width * cache_line);

  class Builder {
   public:
    explicit Builder(u64 size) : size_(size), planes_(4 * line_count(size)) {}
    /// Writes each position once, in any order.
    void write(u64 first, std::span<const u8> codes);
    QuadLines finish() &&;

   private:
    u64 size_;
    Buffer<Plane> planes_;
  };

  /// A position, resolved to its line.
  class Cursor {
   public:
    PSIDX_INLINE void prefetch_line() const { prefetch_whole(line_); }
    PSIDX_INLINE void prefetch() const {
      prefetch_line();
      detail::prefetch(group_ranks_);
    }

    /// The sign of this word tells whether the position's half has escapes.
    [[nodiscard]] PSIDX_INLINE u64 flag_word() const { return half()->last_word(); }

    [[nodiscard]] PSIDX_INLINE u32 code() const {
      const u64 bit = static_cast<u64>(from_middle_) ^ left_mask();
      const u8* word = half()->bytes() + bit / 64 * 8;
      return static_cast<u32>((load<u64>(word) >> bit % 64 & 1) +
                              2 * (load<u64>(word + sizeof(Plane)) >> bit % 64 & 1));
    }

    /// Whether the `count` positions from this one on lie in one half.
    [[nodiscard]] PSIDX_INLINE bool half_holds(u64 count) const {
      return static_cast<u64>(from_middle_) + (half_size & left_mask()) + count <= half_size;
    }

    /// How often `code` occurs in those positions, if they do.
    [[nodiscard]] PSIDX_INLINE u64 occurrences(u32 code, u64 count) const {
      return count_matches(half(), code, toward_middle(0), toward_middle(count));
    }

    /// How often `code` occurs before the position.
    [[nodiscard]] PSIDX_INLINE u64 rank(u32 code) const {
      const u64 between = count_matches(half(), code, toward_middle(0));
      return group_ranks_[code] + line_[code].count() + ((between ^ left_mask()) - left_mask());
    }

   private:
    friend QuadLines;

    /// All ones in the left half, else zero. Which half it is cannot be predicted, so nothing branches on it.
    [[nodiscard]] PSIDX_INLINE u64 left_mask() const { return static_cast<u64>(from_middle_ >> 63); }
    [[nodiscard]] PSIDX_INLINE const Plane* half() const { return line_ + (~left_mask() & 2); }
    [[nodiscard]] PSIDX_INLINE const Plane& toward_middle(u64 ahead) const {
      return masks_toward_middle[static_cast<u64>(from_middle_) + half_size + ahead];
    }

    const Plane* line_;
    const u64* group_ranks_;
    std::int64_t from_middle_;
  };

  [[nodiscard]] u64 size() const { return size_; }

  /// `position` is at most `size()`.
  [[nodiscard]] PSIDX_INLINE Cursor at(u64 position) const {
    const u64 line = line_of(position);
    Cursor cursor;
    cursor.line_ = &planes_[4 * line];
    cursor.group_ranks_ = &group_ranks_[line / lines_per_group * 4];
    cursor.from_middle_ = static_cast<std::int64_t>(position - line * line_size - half_size);
    return cursor;
  }

  PSIDX_INLINE void prefetch(u64 position) const { at(std::min(position, size_)).prefetch(); }

  /// Select takes three stages, for a three-stage pipeline: the occurrence of `code` that has `rank` before
  /// it.
  PSIDX_INLINE void prefetch_hint(u32 code, u64 rank) const { hints_.prefetch(hint_index(code, rank)); }

  /// The first line whose middle is past an occurrence lies from `low` to `high`, and is likely to be `line`.
  struct Guess {
    u64 low, line, high;
  };

  [[nodiscard]] PSIDX_INLINE Guess guess(u32 code, u64 rank) const {
    const u64 hint = hint_index(code, rank);
    const u64 high = std::min(hints_[hint + 1], last_line());
    const u64 low = std::min(hints_[hint], high);
    const u64 line = low + ((high - low) * (rank % hint_spacing) + hint_spacing / 2) / hint_spacing;
    prefetch(line * line_size);
    prefetch_whole(planes_.data() + 4 * (line - static_cast<u64>(line > 0)));
    prefetch_whole(planes_.data() + 4 * (line + 1));
    return {low, line, high};
  }

  /// Its position, as a range of one; or, if escapes hide it, a longer range that holds it.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE Range select(u32 code, u64 rank, Guess guess) const {
    const u64 line = line_past(code, rank, guess);
    const u64 middle = line * line_size + half_size;
    const Plane* left = &planes_[4 * line];
    const Plane* right_before = &planes_[4 * (line - static_cast<u64>(line > 0)) + 2];
    if (code == 0 && (left->last_word() | right_before->last_word()) >> 63 != 0) {
      return {middle - std::min(middle, line_size), std::min(middle, size_)};
    }
    const u64 outward = rank_at_middle(line, code) - rank - 1;
    const u64 in_left = count_matches(left, code, masks_toward_middle[0]);
    // Which of the two halves holds it cannot be predicted, so nothing branches on it.
    const u64 is_right = u64{outward >= in_left} & u64{line > 0};
    const u64 inward = rank - rank_at_middle(line - static_cast<u64>(line > 0), code);
    const Plane* half = &planes_[4 * line - 2 * is_right];
    const u64 offset = select_in<Isa>(half, code, choose(is_right == 0, outward, inward));
    const u64 position = choose(is_right == 0, middle - 1 - offset, middle - line_size + offset);
    return {position, position + 1};
  }

  /// Writes `names[code]` for the codes from `first` on. Returns whether any of them may be an escape.
  bool read(u64 first, std::span<u16> out, const std::array<u16, 4>& names) const;

  void fields(Archive& archive);

 private:
  static constexpr u64 lines_per_group = 128 / Width;
  static constexpr u64 hint_spacing = 2048;
  static_assert(lines_per_group * line_size < 1 << 15);

  /// For each offset in a line, and its end, the bits of that half that lie between it and the middle.
  static const std::array<Plane, line_size + 1> masks_toward_middle;
  /// For each code, what turns its bits in the low and the high plane to ones.
  static constexpr std::array<std::array<Pair, 2>, 4> flips = [] {
    constexpr Pair keep{0, 0};
    constexpr Pair flip{~u64{0}, ~u64{0}};
    return std::array<std::array<Pair, 2>, 4>{{{flip, flip}, {keep, flip}, {flip, keep}, {keep, keep}}};
  }();

  /// Divides by `line_size` in one multiplication, which is exact below 2^56.
  PSIDX_INLINE static u64 line_of(u64 position) {
    return static_cast<u64>(static_cast<__uint128_t>(position) * (~u64{0} / line_size + 1) >> 64);
  }

  /// The last line's middle lies past the end. Spare positions hold code 0.
  static u64 line_count(u64 size) { return size / line_size + 2; }
  [[nodiscard]] u64 last_line() const { return planes_.size() / 4 - 1; }

  PSIDX_INLINE static void prefetch_whole(const Plane* line) {
    for (u64 part = 0; part < Width; ++part)
      detail::prefetch(reinterpret_cast<const u8*>(line) + part * cache_line);
  }

  PSIDX_INLINE static Pair matches(const Plane* half, u32 code, u64 pair) {
    return (half[0].pairs[pair] ^ flips[code][0]) & (half[1].pairs[pair] ^ flips[code][1]);
  }

  /// How often `code` occurs at the bits of a half that are in just one of the masks.
  PSIDX_INLINE static u64 count_matches(const Plane* half, u32 code, const Plane& mask,
                                        const Plane& other = {}) {
    u64 count = 0;
#pragma GCC unroll 2
    for (u64 pair = 0; pair < Width; ++pair) {
      const Pair found = matches(half, code, pair) & (mask.pairs[pair] ^ other.pairs[pair]);
#ifdef PSIDX_ARM
      // ARM counts ones only in vectors, so the words should not leave theirs.
      count += vaddvq_u8(vcntq_u8(std::bit_cast<uint8x16_t>(found)));
#else
      count += count_ones(found[0]) + count_ones(found[1]);
#endif
    }
    return count;
  }

  template <class Isa>
  PSIDX_INLINE static u64 select_in(const Plane* half, u32 code, u64 rank) {
    u64 word = matches(half, code, 0)[0];
    u64 offset = 0;
#pragma GCC unroll 4
    for (u64 next = 1; next < Plane::words; ++next) {
      const bool goes_on = rank >= count_ones(word);
      rank -= choose(goes_on, count_ones(word), 0);
      offset += choose(goes_on, 64, 0);
      word = choose(goes_on, matches(half, code, next / 2)[next % 2], word);
    }
    return offset + Isa::select_in_word(word, rank);
  }

  [[nodiscard]] PSIDX_INLINE u64 rank_at_middle(u64 line, u32 code) const {
    return group_ranks_[line / lines_per_group * 4 + code] + planes_[4 * line + code].count();
  }

  [[nodiscard]] PSIDX_INLINE u64 hint_index(u32 code, u64 rank) const {
    return first_hints_[code] + rank / hint_spacing;
  }

  /// The first line whose middle lies past the occurrence. It is nearly always within one of the guess, and
  /// else is found by bisection.
  [[nodiscard]] PSIDX_INLINE u64 line_past(u32 code, u64 rank, Guess guess) const {
    const auto falls_short = [&](u64 line) PSIDX_INLINE { return u64{rank_at_middle(line, code) <= rank}; };
    auto [low, line, high] = guess;
    const u64 before = line - static_cast<u64>(line > 0);
    line = std::min(before + falls_short(before) + falls_short(before + 1), high);
    if (line > 0 && falls_short(line - 1) > falls_short(line)) [[likely]]
      return line;
    while (low < high) {
      line = low + (high - low) / 2;
      if (falls_short(line) != 0) {
        low = line + 1;
      } else {
        high = line;
      }
    }
    return low;
  }

  /// Eight codes in a row, from a multiple of eight, fill one byte of each of two planes.
  struct Octet {
    explicit Octet(u64 position)
        : reversed(position % line_size < half_size),
          plane(position / half_size * 2),
          byte((reversed ? half_size - 1 - position % half_size : position % half_size) / 8) {}

    bool reversed;
    u64 plane;
    u64 byte;
  };

  void take_hints();

  u64 size_ = 0;
  Array<Plane> planes_;
  Array<u64> group_ranks_;
  /// For each code, `line_past` of every 2,048th occurrence, and then the last line.
  PackedInts hints_;
  Array<u64> first_hints_;
};

template <u64 Width>
constexpr std::array<typename QuadLines<Width>::Plane, QuadLines<Width>::line_size + 1>
    QuadLines<Width>::masks_toward_middle = [] {
      std::array<Plane, line_size + 1> masks{};
      for (u64 length = 0; length <= half_size; ++length) {
        const auto word = [&](u64 first) {
          return length >= first + 64 ? ~u64{0} : low_mask(length - std::min(length, first));
        };
        for (u64 pair = 0; pair < Width; ++pair)
          masks[half_size + length].pairs[pair] = Pair{word(128 * pair), word(128 * pair + 64)};
        masks[half_size - length] = masks[half_size + length];
      }
      return masks;
    }();

using QuadVector = QuadLines<1>;
using DenseQuadVector = QuadLines<2>;

}  // namespace psidx::detail
