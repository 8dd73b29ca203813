#pragma once

#include <vector>

#include "succinct/bits/labels.hpp"
#include "succinct/run_length/block_half.hpp"

namespace psidx::detail {

/// The strict runs of a block of run bitmaps, and the writing of those parts that both kinds of block have.
template <u64 HalfSize>
class BlockHeads {
 public:
  using Codes = BlockHalf<HalfSize>::Codes;

  struct Side {
    [[nodiscard]] std::span<u8> heads() { return std::span(codes).first(head_count); }
    [[nodiscard]] u64 stride() const { return ceil_div(head_count, 8); }

    std::array<u8, HalfSize / 8> ends;
    /// The heads' labels, which an encoder replaces by their codes.
    Codes codes;
    u64 head_count;
    /// How many values have each label.
    std::array<u16, BlockHalf<HalfSize>::most_labels> values;
  };

  explicit BlockHeads(std::span<const Label> labels) {
    Codes half{};
    copy_labels(labels.data(), std::span(half).first(HalfSize));
    find_heads(reversed(half), sides[0]);
    copy_labels(labels.data() + HalfSize, std::span(half).first(HalfSize));
    find_heads(half, sides[1]);
  }

  static void append_planes(Codes& codes, u64 count, u64 bits, std::vector<u8>& out) {
    std::fill_n(&codes[count], 8, 0);
    out.resize(out.size() + bits * ceil_div(count, 8));
    u8* next = out.data() + out.size() - bits * ceil_div(count, 8);
    for (u64 plane = 0; plane < bits; ++plane) {
      for (u64 first = 0; first < count; first += 8)
        *next++ = static_cast<u8>(gather_bits(load<u64>(&codes[first]) >> plane));
    }
  }

  static void append_codes_and_ends(Side& side, u64 bits, std::vector<u8>& out) {
    append_planes(side.codes, side.head_count, bits, out);
    out.insert(out.end(), side.ends.begin(), side.ends.end());
  }

  /// Appends the labels and their counts. `group_counts` has the values of each run in the group so far, and
  /// is advanced.
  void append_slots(std::span<const u8> labels, std::span<u64> group_counts, std::vector<u8>& out) const {
    out.insert(out.end(), labels.begin(), labels.end());
    for (const u8 label : labels) {
      const u64 at_middle = group_counts[label] + sides[0].values[label];
      out.push_back(static_cast<u8>(at_middle));
      out.push_back(static_cast<u8>(at_middle >> 8));
      group_counts[label] = at_middle + sides[1].values[label];
    }
  }

  std::array<Side, 2> sides;

 private:
  static Codes reversed(const Codes& half) {
    Codes turned{};
    for (u64 first = 0; first < HalfSize; first += 8) {
      const u64 word = __builtin_bswap64(load<u64>(&half[HalfSize - 8 - first]));
      std::memcpy(&turned[first], &word, sizeof word);
    }
    return turned;
  }

  /// The labels go outward from the middle of the block.
  static void find_heads(const Codes& labels, Side& side) {
    for (u64 first = 0; first < HalfSize; first += vector_bytes) {
      const auto are_last =
          static_cast<u16>(bits_of(load<ByteVector>(&labels[first]) != load<ByteVector>(&labels[first + 1])));
      std::memcpy(&side.ends[first / 8], &are_last, sizeof are_last);
    }
    side.ends.back() |= 0x80;

    side.values.fill(0);
    u64 count = 0;
    for (u64 first = 0, previous = ~u64{0}; first < HalfSize; first += 64) {
      for (u64 word = load<u64>(&side.ends[first / 8]); word != 0; word &= word - 1) {
        const u64 last = first + std::countr_zero(word);
        const u8 label = labels[last];
        side.codes[count++] = label;
        side.values[label] += static_cast<u16>(last - std::exchange(previous, last));
      }
    }
    side.head_count = count;
  }
};

}  // namespace psidx::detail
