#pragma once

/// A step of Ψ⁻¹ in DNA is so cheap that a batch of its own would double its cost. So the walkers take those
/// steps within their own loops, and leave to `Csa::step_left` only what a line cannot tell.

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// Calls `body(layout)` in a kernel, if Ψ has such steps and none of them passes a terminator. Tells if it
/// did.
template <class Body>
bool with_line_steps(const StrictRuns& psi, Body body) {
  const auto* runs = psi.as<Runs>();
  return runs != nullptr && runs->if_four_runs([&](const auto& layout) {
    if (layout.has_code(terminator)) return false;
    with_kernel([&](auto /*isa*/) PSIDX_INLINE { body(layout); });
    return true;
  });
}

}  // namespace psidx::detail
