#pragma once

#include <catch2/catch.hpp>

#include "bits/kernel.hpp"

namespace psidx::test {

/// Runs `body` once under each kernel that this CPU has.
template <class Body>
void for_each_kernel(Body body) {
  using detail::Kernel;
  const Kernel usual = detail::active_kernel();
  for (const Kernel kernel : {Kernel::portable, Kernel::avx2, Kernel::avx512}) {
    if (!detail::cpu_supports(kernel)) continue;
    INFO("kernel " << detail::kernel_name(kernel));
    detail::use_kernel(kernel);
    body();
  }
  detail::use_kernel(usual);
}

}  // namespace psidx::test
