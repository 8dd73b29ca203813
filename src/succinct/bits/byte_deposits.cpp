#include "succinct/bits/byte_deposits.hpp"

namespace psidx::detail {

constinit const ByteDeposits byte_deposits = [] {
  ByteDeposits table{};
  u16 next = 0;
  for (u32 places = 0; places < table.rows.size(); ++places) {
    const u64 ones = count_ones(places);
    table.rows[places] = {next, static_cast<u8>(low_mask(ones)), static_cast<u8>(ones)};
    // In ascending order, the subsets of the places are the deposits of 0, 1, 2 and so on.
    for (u32 bits = 0, subset = 0; bits < 1U << ones; ++bits, subset = (subset - places) & places)
      table.bytes[next++] = static_cast<u8>(subset);
  }
  return table;
}();

}  // namespace psidx::detail
