#pragma once

/// What the index can look up on behalf of an expression.
///
/// `(kvm|xen)_\w+_ioctl` needs `kvm_` or `xen_`, and it also needs `_ioctl`. Either set would do to find the
/// lines worth reading. The index counts each, and the one with the fewest hits is taken.

#include "index/shard/collection.hpp"
#include "queries/grep/expression.hpp"

namespace psidx::detail {

struct Literals {
  static constexpr u64 everywhere = ~u64{0};

  /// Each match holds one of these. There are none if nothing is known, and `hits` is then `everywhere`.
  std::vector<Variants> any_of;
  u64 hits = everywhere;
  /// Each of them is a match, too.
  bool are_matches = false;
};

Literals rarest_literals(const Expression& expression, const Collection& collection);

}  // namespace psidx::detail
