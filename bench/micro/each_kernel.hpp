#pragma once

#include <benchmark/benchmark.h>

#include <cstdint>
#include <string>
#include <vector>

#include "succinct/bits/kernel.hpp"

namespace psidx::bench {

/// The kernels that this CPU has, as values for a benchmark's first argument.
inline std::vector<std::int64_t> supported_kernels() {
  using detail::Kernel;
  std::vector<std::int64_t> kernels;
  for (const Kernel kernel : detail::all_kernels) {
    if (detail::cpu_supports(kernel)) kernels.push_back(static_cast<std::int64_t>(kernel));
  }
  return kernels;
}

/// Switches to the kernel in the first argument, and returns its name.
inline std::string use_kernel_of(const benchmark::State& state) {
  const auto kernel = static_cast<detail::Kernel>(state.range(0));
  detail::use_kernel(kernel);
  return std::string(detail::kernel_name(kernel));
}

}  // namespace psidx::bench
