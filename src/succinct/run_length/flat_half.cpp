#include "succinct/run_length/flat_half.hpp"

#include "succinct/run_length/block_heads.hpp"

namespace psidx::detail {

u64 FlatHalf::encode(std::span<const Label> labels, std::span<u64> group_counts, std::vector<u8>& out) {
  BlockHeads<size> block(labels);
  auto& [left, right] = block.sides;

  // Labels are sorted by the halves that have them: 1 is the left, 3 is both, and 2 is the right.
  std::array<std::array<u8, most_labels>, 4> by_halves;
  std::array<u64, 4> counts{};
  for (u64 label = 0; label < group_counts.size(); ++label) {
    const u64 halves = u64{left.values[label] != 0} + 2 * u64{right.values[label] != 0};
    if (halves != 0) by_halves[halves][counts[halves]++] = static_cast<u8>(label);
  }
  std::array<u8, most_labels> listed;
  std::array<u8, most_labels> slots;
  u64 count = 0;
  for (const u64 halves : {1, 3, 2}) {
    for (const u8 label : std::span(by_halves[halves]).first(counts[halves])) {
      slots[label] = static_cast<u8>(count);
      listed[count++] = label;
    }
  }
  for (u8& head : left.heads()) head = slots[head];
  for (u8& head : right.heads()) head = static_cast<u8>(count - 1 - slots[head]);

  u64 header = count - 1;
  const auto append_half = [&](u64 side) {
    const u64 bits = bits_for(counts[1 + side] + counts[3] - 1);
    if (bits > 0) BlockHeads<size>::append_codes_and_ends(block.sides[side], bits, out);
    header |= ((block.sides[side].stride() - 1) | bits << stride_bits) << (8 + side * shape_bits);
  };
  append_half(0);
  header |= out.size() << offset_shift;
  block.append_slots(std::span(listed).first(count), group_counts, out);
  append_half(1);
  return header;
}

}  // namespace psidx::detail
