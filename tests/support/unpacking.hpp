#pragma once

#include "index/csa/unpacked_psi.hpp"

namespace psidx::test {

inline constexpr std::array forced_unpackings{detail::Unpacking::never, detail::Unpacking::rank_table,
                                              detail::Unpacking::move_table};

/// While it lives, text is read in one way, whatever the work.
class ForcedUnpacking {
 public:
  explicit ForcedUnpacking(detail::Unpacking unpacking) { detail::use_unpacking(unpacking); }
  ForcedUnpacking(const ForcedUnpacking&) = delete;
  ForcedUnpacking& operator=(const ForcedUnpacking&) = delete;
  ~ForcedUnpacking() { detail::use_unpacking(detail::Unpacking::by_cost); }
};

}  // namespace psidx::test
