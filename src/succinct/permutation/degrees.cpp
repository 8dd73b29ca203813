#include "succinct/permutation/degrees.hpp"

#include <numeric>
#include <vector>

namespace psidx::detail {
namespace {

constexpr u32 slot_bits = 12;
constexpr u32 slot_count = 1U << slot_bits;
/// The coder's state stays at or above this, and moves 16 bits at a time.
constexpr u32 least_state = 1U << 16;
/// This degree, or a greater, is followed by its own value in digits of one slot each, lowest first.
constexpr u64 large_degree = 255;
constexpr u32 large_digits = 4;

/// Shares the slots among the degrees by frequency, with one at least for each that occurs.
std::vector<u16> share_slots(std::span<const u64> degrees) {
  std::vector<u64> counts(1);
  for (const u64 degree : degrees) {
    counts.resize(std::max(counts.size(), std::min(degree, large_degree) + 1));
    ++counts[std::min(degree, large_degree)];
  }
  const u64 spare =
      slot_count - static_cast<u64>(std::ranges::count_if(counts, [](u64 count) { return count > 0; }));
  std::vector<u16> slots(counts.size() + 1);
  for (u64 degree = 0; degree < counts.size(); ++degree)
    if (counts[degree] > 0) slots[degree] = static_cast<u16>(1 + counts[degree] * spare / degrees.size());
  *std::ranges::max_element(slots) +=
      static_cast<u16>(slot_count - std::accumulate(slots.begin(), slots.end(), 0U));
  std::exclusive_scan(slots.begin(), slots.end(), slots.begin(), u16{0});
  return slots;
}

/// The coder works from last to first, so that the reader can go forward.
std::vector<u16> code_degrees(std::span<const u64> degrees, std::span<const u16> first_slots) {
  std::vector<u16> code;
  u64 state = least_state;
  const auto put = [&](u64 first_slot, u64 slots) {
    if (state >= slots << (32 - slot_bits))
      code.push_back(static_cast<u16>(std::exchange(state, state >> 16)));
    state = (state / slots << slot_bits) + state % slots + first_slot;
  };
  for (u64 i = degrees.size(); i-- > 0;) {
    const u64 symbol = std::min(degrees[i], large_degree);
    for (u32 digit = symbol == large_degree ? large_digits : 0; digit-- > 0;)
      put((degrees[i] >> digit * slot_bits) % slot_count, 1);
    put(first_slots[symbol], first_slots[symbol + 1] - first_slots[symbol]);
  }
  code.insert(code.end(), {static_cast<u16>(state), static_cast<u16>(state >> 16)});
  std::ranges::reverse(code);
  return code;
}

}  // namespace

UnaryDegrees::UnaryDegrees(std::span<const u64> degrees) {
  BitVector::Builder bits;
  for (u64 degree : degrees) {
    for (; degree >= 64; degree -= 64) bits.append(~u64{0}, 64);
    bits.append(low_mask(degree), degree + 1);
  }
  bits_ = std::move(bits).finish();
}

u64 UnaryDegrees::children_before(u64 node) const {
  if (node == 0) return 0;
  return with_kernel([&]<class Isa>(Isa)
                         PSIDX_INLINE { return bits_.select<Isa>(false, node - 1) + 1 - node; });
}

u64 UnaryDegrees::owner(u64 child) const {
  return with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return bits_.select<Isa>(true, child) - child; });
}

/// Reads the degrees of one block.
class CodedDegrees::Reader {
 public:
  Reader(const CodedDegrees& degrees, u64 block) : degrees_(&degrees), offset_(degrees.offsets_[block]) {
    refill();
    refill();
  }

  u64 next() {
    const u32 symbol = degrees_->degree_of_slot_[state_ % slot_count];
    const u32 first_slot = degrees_->first_slots_[symbol];
    take(first_slot, degrees_->first_slots_[symbol + 1] - first_slot);
    if (symbol < large_degree) return symbol;
    u64 degree = 0;
    for (u32 digit = 0; digit < large_digits; ++digit) {
      degree |= u64{state_ % slot_count} << digit * slot_bits;
      take(state_ % slot_count, 1);
    }
    return degree;
  }

 private:
  void refill() { state_ = state_ << 16 | degrees_->code_.clamped(offset_++); }
  void take(u32 first_slot, u32 slots) {
    state_ = slots * (state_ >> slot_bits) + state_ % slot_count - first_slot;
    if (state_ < least_state) refill();
  }

  const CodedDegrees* degrees_;
  u64 offset_;
  u32 state_ = 0;
};

CodedDegrees::CodedDegrees(std::span<const u64> degrees) : first_slots_(share_slots(degrees)) {
  Buffer<u16> code;
  std::vector<u64> offsets;
  std::vector<u64> sums;
  u64 sum = 0;
  for (u64 first = 0; first <= degrees.size(); first += block_size) {
    const auto block = degrees.subspan(first, std::min(block_size, degrees.size() - first));
    offsets.push_back(code.size());
    sums.push_back(sum);
    code.append(code_degrees(block, first_slots_.span()));
    sum = std::accumulate(block.begin(), block.end(), sum);
  }
  offsets_ = SparseSet(code.size(), offsets);
  sums_ = SparseSet(sum + 1, sums);
  code_ = Array<u16>(std::move(code));
  index_slots();
}

void CodedDegrees::index_slots() {
  Buffer<u8> degrees(slot_count);
  for (u64 degree = 0; degree + 1 < first_slots_.size(); ++degree)
    std::fill(degrees.begin() + first_slots_[degree], degrees.begin() + first_slots_[degree + 1],
              static_cast<u8>(degree));
  degree_of_slot_ = Array<u8>(std::move(degrees));
}

u64 CodedDegrees::children_before(u64 node) const {
  Reader reader(*this, node / block_size);
  u64 sum = sums_[node / block_size];
  for (u64 i = 0; i < node % block_size; ++i) sum += reader.next();
  return sum;
}

u64 CodedDegrees::owner(u64 child) const {
  auto [block, sum] = sums_.predecessor(child);
  Reader reader(*this, block);
  u64 node = 0;
  for (sum += reader.next(); sum <= child && node + 1 < block_size; sum += reader.next()) ++node;
  return block * block_size + node;
}

void CodedDegrees::fields(Archive& archive) {
  archive.field("first_slots", first_slots_);
  archive.field("code", code_);
  archive.field("offsets", offsets_);
  archive.field("sums", sums_);
  archive.require(first_slots_.size() >= 2 && first_slots_.size() <= large_degree + 2 &&
                      std::ranges::is_sorted(first_slots_) && first_slots_.span().back() == slot_count,
                  "has a wrong table of frequencies");
  index_slots();
}

}  // namespace psidx::detail
