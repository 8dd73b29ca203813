#include "succinct/bits/run_units.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/kernels.hpp"

namespace psidx::detail {
namespace {

/// How many rows and counts differ from a plain scan's, in one stride of random units.
template <class Unit>
u64 scan_faults(const UnitFormat& format, std::mt19937_64& random) {
  constexpr u32 stride = Units<Unit>::stride;
  const u32 last_code = std::numeric_limits<Unit>::max() >> format.length_bits;
  const u32 code = random() % 2 == 0 ? last_code : 0;
  const bool has_longest_units = random() % 4 == 0;
  std::vector<Unit> stored;
  std::vector<UnitSpot> spots;
  std::vector<u32> counts{0};
  for (u32 byte = 0; byte < 2 * stride; byte += sizeof(Unit)) {
    const auto length = static_cast<u32>(has_longest_units ? format.longest : random() % format.longest + 1);
    const auto its_code = static_cast<u32>(random() % 2 == 0 ? code : random() % (last_code + 1));
    stored.push_back(static_cast<Unit>(its_code * format.longest + length - 1));
    counts.push_back(counts.back() + (its_code == code ? length : 0));
    for (u32 within = 0; within < length && spots.size() < 8192; ++within) spots.push_back({byte, within});
  }
  const Units<Unit> units{reinterpret_cast<const u8*>(stored.data()), &format};
  return with_wide_kernel([&](auto isa) PSIDX_INLINE {
    u64 faults = 0;
    for (u32 row = 0; row < spots.size(); ++row) {
      const UnitSpot near = approach(isa, units, {0, row});
      if (spots[row].byte >= stride) {
        faults += near.byte == stride && spots[row - near.within].byte == stride &&
                          spots[row - near.within].within == 0
                      ? 0
                      : 1;
      } else {
        const UnitSpot found = reach(isa, units, near);
        faults += found.byte == spots[row].byte && found.within == spots[row].within ? 0 : 1;
      }
    }
    // No half of a block has more rows than this.
    for (u32 end = 0; end <= stride && counts[end / sizeof(Unit)] <= 8192; end += sizeof(Unit))
      faults += count_rows(isa, units, code, end) == counts[end / sizeof(Unit)] ? 0 : 1;
    return faults;
  });
}

}  // namespace

TEST_CASE("the scans over units agree with a plain scan, in every format") {
  std::mt19937_64 random(1);
  test::for_each_kernel([&] {
    for (const UnitFormat& format : unit_formats) {
      INFO(format.length_bits << " bits of length");
      for (int trial = 0; trial < 20; ++trial)
        REQUIRE((format.width == 1 ? scan_faults<u8>(format, random) : scan_faults<u16>(format, random)) ==
                0);
    }
  });
}

}  // namespace psidx::detail
