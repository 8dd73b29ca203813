#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "psidx/error.hpp"

namespace psidx::detail {

/// Deals elements, one at a time, onto the fewest ascending piles: each goes on the first pile that it fits.
///
/// The piles' tops descend from the first to the last, so they can be searched. A splay tree does so in
/// O(1 + H) amortised time, H being the entropy of the piles' final sizes.
class Upsequences {
 public:
  [[nodiscard]] std::size_t count() const { return piles_.size(); }

  /// Returns the pile of the element at `position`. `fits(top)` says that it is not below the one at `top`.
  template <class Fits>
  std::uint32_t deal(std::size_t position, Fits fits) {
    const std::uint32_t pile = piles_.empty() ? 0 : splay(fits);
    if (pile == piles_.size()) {
      if (pile == none / 2) throw ArgumentError("there must be fewer than 2^31 upsequences");
      if (pile > 0) piles_[root_].children[1] = pile;
      piles_.emplace_back();
    }
    piles_[pile].top = position;
    return pile;
  }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  struct Pile {
    std::size_t top = 0;
    std::array<std::uint32_t, 2> children{none, none};
  };

  /// Sleator and Tarjan's top-down splay. The search ends at the pile that it returns, or the one before.
  template <class Fits>
  std::uint32_t splay(Fits fits) {
    const auto side_of = [&](std::uint32_t pile) -> unsigned { return fits(piles_[pile].top) ? 0 : 1; };
    std::array<std::uint32_t, 2> passed{none, none};
    std::array<std::uint32_t*, 2> hooks{passed.data(), passed.data() + 1};
    std::uint32_t at = root_;
    unsigned side = side_of(at);
    for (std::uint32_t next = piles_[at].children[side]; next != none; next = piles_[at].children[side]) {
      unsigned next_side = side_of(next);
      if (next_side == side) {
        piles_[at].children[side] = piles_[next].children[1 - side];
        piles_[next].children[1 - side] = at;
        at = next;
        next = piles_[at].children[side];
        if (next == none) break;
        next_side = side_of(next);
      }
      *hooks[1 - side] = at;
      hooks[1 - side] = &piles_[at].children[side];
      at = next;
      side = next_side;
    }
    *hooks[0] = piles_[at].children[0];
    *hooks[1] = piles_[at].children[1];
    piles_[at].children = passed;
    root_ = at;
    return at + side;
  }

  std::vector<Pile> piles_;
  std::uint32_t root_ = 0;
};

}  // namespace psidx::detail
