#pragma once

#include <set>

#include "succinct/bits/kernel.hpp"
#include "support/catch.hpp"

namespace psidx::test {

inline void report_skipped(detail::Kernel kernel) {
  static std::set<detail::Kernel> reported;
  // A kernel for another kind of processor is not in this program at all.
  const bool is_built = kernel != detail::Kernel::neon && !detail::this_cpu().neon;
  if (is_built && reported.insert(kernel).second)
    WARN("skipped: this CPU cannot run the kernel " << detail::kernel_name(kernel));
}

/// Runs `body` once under each kernel that this CPU has, and names each of the others, once in a program.
template <class Body>
void for_each_kernel(Body body) {
  using detail::Kernel;
  const Kernel usual = detail::active_kernel();
  for (const Kernel kernel : detail::all_kernels) {
    if (!detail::cpu_supports(kernel)) {
      report_skipped(kernel);
      continue;
    }
    INFO("kernel " << detail::kernel_name(kernel));
    detail::use_kernel(kernel);
    body();
  }
  detail::use_kernel(usual);
}

}  // namespace psidx::test
