#pragma once

#include <string_view>

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// The bytes to be read on both sides of a position whose row is known.
struct RowContext {
  Row row = 0;
  u64 position = 0;
  /// Where the byte at `position` belongs.
  char* place = nullptr;
  /// How many bytes are wanted before the position, and from it on. All lie within one string.
  u32 before = 0;
  u32 after = 0;
  /// How many from the position on are in their place already.
  u32 known = 0;
};

/// Reads them by Ψ⁻¹ and Ψ, in any order of `wanted`, which it sorts.
///
/// The hits of one pattern have adjacent rows, and often share much of what surrounds them, which is then
/// read once. To the left, adjacent rows walk as one until the symbols before them differ. To the right, rows
/// are sorted by what follows them, so whatever two rows share is shared by all between.
void read_row_contexts(const Csa& csa, std::span<RowContext> wanted);

}  // namespace psidx::detail
