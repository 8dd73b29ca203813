#include "succinct/bits/bit_vector.hpp"

#include <random>

#include "succinct/bits/skewed_bits.hpp"
#include "support/catch.hpp"

namespace psidx::detail {
namespace {

/// Bits that are one with chance `density`, and repeat the bit before with chance `stickiness`.
std::vector<bool> sticky_bits(u64 size, double density, double stickiness) {
  std::mt19937_64 random(size);
  std::bernoulli_distribution one(density);
  std::bernoulli_distribution repeat(stickiness);
  std::vector<bool> bits;
  while (bits.size() < size) bits.push_back(!bits.empty() && repeat(random) ? bits.back() : one(random));
  return bits;
}

/// How many ranks and selects differ from a plain scan's.
template <class Select>
u64 rank_select_faults(const std::vector<bool>& plain, const auto& bits, Select select) {
  std::array<u64, 2> passed{};
  u64 faults = bits.size() == plain.size() ? 0 : 1;
  for (u64 position = 0; position < plain.size(); ++position) {
    const bool bit = plain[position];
    if (bits.rank(position) != passed[1] || select(bit, passed[bit ? 1 : 0]++) != position) ++faults;
  }
  return faults + (bits.rank(plain.size()) == passed[1] ? 0 : 1);
}

TEST_CASE("plain and skewed bit vectors rank and select as a scan does") {
  const u64 size = GENERATE(as<u64>{}, 0, 1, 64, 495, 496, 497, 2048, 4097, 496 * 128, 140'000);
  const auto [density, stickiness] =
      GENERATE(table<double, double>({{0, 0}, {1, 0}, {0.5, 0}, {0.002, 0}, {0.98, 0}, {0.5, 0.9995}}));
  CAPTURE(size, density, stickiness);
  const std::vector<bool> plain = sticky_bits(size, density, stickiness);

  BitVector::Builder builder;
  std::vector<u64> ones;
  for (u64 step = 0; builder.size() < size; ++step) {
    const u64 count = std::min(step % 65, size - builder.size());
    u64 word = 0;
    for (u64 i = 0; i < count; ++i) {
      if (!plain[builder.size() + i]) continue;
      word |= u64{1} << i;
      ones.push_back(builder.size() + i);
    }
    builder.append(word, count);
  }
  const BitVector bits = std::move(builder).finish();
  CHECK(rank_select_faults(plain, bits,
                           [&](bool bit, u64 rank) { return bits.select<Portable>(bit, rank); }) == 0);
  CHECK(std::ranges::all_of(ones, [&](u64 position) { return bits[position]; }));

  const SkewedBits skewed(size, ones);
  CHECK(rank_select_faults(plain, skewed, [&](bool bit, u64 rank) { return skewed.select(bit, rank); }) == 0);
}

}  // namespace
}  // namespace psidx::detail
