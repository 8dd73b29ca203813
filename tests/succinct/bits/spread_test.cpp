#include "succinct/bits/spread.hpp"

#include <random>

#include "succinct/bits/short_bitmap.hpp"
#include "support/kernels.hpp"

namespace psidx::detail {
namespace {

using Bitmap = std::array<u8, 136>;

bool bit_of(const Bitmap& bitmap, u64 index) { return (bitmap[index / 8] >> index % 8 & 1) != 0; }

Bitmap random_bitmap(std::mt19937_64& random, u64 sixteenths) {
  Bitmap bitmap{};
  for (u64 index = 0; index < 8 * bitmap.size(); ++index)
    bitmap[index / 8] |= static_cast<u8>(u64{random() % 16 < sixteenths} << index % 8);
  return bitmap;
}

}  // namespace

TEST_CASE("a spread agrees with a loop over the bits, however dense its guide") {
  test::for_each_kernel([] {
    std::mt19937_64 random(1);
    for (u64 trial = 0; trial < 340; ++trial) {
      const Bitmap guide = random_bitmap(random, trial % 17);
      const Bitmap source = random_bitmap(random, random() % 17);
      std::vector<bool> plain;
      for (u64 index = 0, ones = 0; index < 1024; ones += u64{bit_of(guide, index++)})
        plain.push_back(bit_of(source, ones));
      const auto ones_before = [&](u64 end) {
        return static_cast<u64>(std::count(plain.begin(), plain.begin() + end, true));
      };

      const u64 further = trial % 5 == 0 ? 256 * (random() % 5) : random() % 1025;
      const u64 nearer = random() % (further + 1);
      const u64 last_bit = random() % 1024;
      Bitmap kept = guide;
      const std::array counts = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
        with_spread<Isa>(kept.data(), source.data(),
                         [&](auto&& spread) PSIDX_INLINE { spread.write_at_ones(last_bit, kept.data()); });
        return with_spread<Isa>(guide.data(), source.data(), [&](auto&& spread) PSIDX_INLINE {
          return std::array{spread.count(nearer), spread.count(further)};
        });
      });
      REQUIRE(counts == std::array{ones_before(nearer), ones_before(further)});
      const u64 end = trial % 5 == 0 ? 64 * (random() % 5) : random() % 257;
      const auto [rank, next_one] = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
        const ShortBitmap first_bits = ShortBitmap::spread<Isa>(guide.data(), source.data());
        return std::pair(first_bits.rank(end), first_bits.select<Isa>(ones_before(end)));
      });
      REQUIRE(rank == ones_before(end));
      REQUIRE(plain.begin() + next_one == std::find(plain.begin() + end, plain.begin() + 256, true));
      for (u64 index = 0; index <= last_bit; ++index) {
        if (bit_of(kept, index) != (bit_of(guide, index) && plain[index])) FAIL("bit " << index);
      }
    }
  });
}

}  // namespace psidx::detail
