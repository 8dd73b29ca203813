#include "succinct/run_length/tiered_half.hpp"

#include "succinct/run_length/block_heads.hpp"

namespace psidx::detail {

u64 TieredHalf::encode(std::span<const Label> labels, std::span<u64> group_counts, std::vector<u8>& out) {
  using Block = BlockHeads<size>;
  Block block(labels);
  auto& [left, right] = block.sides;
  std::array<u64, most_labels> heads_of{};
  for (Block::Side& side : block.sides) {
    for (const u8 label : side.heads()) ++heads_of[label];
  }

  // The labels with the most heads come first.
  std::vector<u8> listed;
  for (u64 label = 0; label < group_counts.size(); ++label)
    if (heads_of[label] > 0) listed.push_back(static_cast<u8>(label));
  std::ranges::sort(listed, {},
                    [&](u8 label) { return (block_size - heads_of[label]) * most_labels + label; });
  std::array<u8, most_labels> slots;
  for (u64 slot = 0; slot < listed.size(); ++slot) slots[listed[slot]] = static_cast<u8>(slot);

  // The first codes take the width that gives the fewest bits in all. An escaped value is slower to find, and
  // is charged for that too.
  constexpr u64 escaped_values_for_a_bit = 2;
  std::pair<u64, u64> best{~u64{0}, 0};
  for (u64 bits = 1; bits <= most_first_bits; ++bits) {
    const Header tried = Header::of(listed.size(), {}, bits, 0);
    u64 cost = bits * (left.head_count + right.head_count);
    u64 values = 0;
    for (u64 slot = tried.escape(); slot < listed.size(); ++slot) {
      cost += tried.second_bits() * heads_of[listed[slot]];
      values += u64{left.values[listed[slot]]} + right.values[listed[slot]];
    }
    best = std::min(best, {cost + values / escaped_values_for_a_bit, bits});
  }
  const Header header = Header::of(listed.size(), {left.stride(), right.stride()}, best.second, out.size());

  const u64 escape = header.escape();
  std::array<Codes, 2> seconds;
  std::array<u64, 2> second_counts{};
  for (const u64 side : {0, 1}) {
    u64 count = 0;
    for (u8& head : block.sides[side].heads()) {
      const u64 slot = slots[head];
      head = static_cast<u8>(std::min(slot, escape));
      seconds[side][count] = static_cast<u8>(slot - escape);
      count += u64{slot >= escape};
    }
    second_counts[side] = count;
  }

  Block::append_codes_and_ends(left, header.first_bits(), out);
  for (const u64 count : second_counts) out.push_back(static_cast<u8>(ceil_div(count, 8)));
  block.append_slots(listed, group_counts, out);
  Block::append_codes_and_ends(right, header.first_bits(), out);
  for (const u64 side : {0, 1})
    Block::append_planes(seconds[side], second_counts[side], header.second_bits(), out);
  return header.word;
}

}  // namespace psidx::detail
