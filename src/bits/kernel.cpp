#include "bits/kernel.hpp"

#include <atomic>
#include <cstdlib>
#include <string>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

Kernel initial_kernel() {
  const char* setting = std::getenv("PSIDX_KERNEL");
  const std::string forced = setting == nullptr ? "" : setting;
  for (const Kernel kernel : {Kernel::avx512, Kernel::avx2, Kernel::portable}) {
    if (forced.empty() ? !cpu_supports(kernel) : forced != kernel_name(kernel)) continue;
    if (!cpu_supports(kernel)) throw ArgumentError("PSIDX_KERNEL: this CPU cannot run " + forced);
    return kernel;
  }
  throw ArgumentError("PSIDX_KERNEL: '" + forced + "' is not one of portable, avx2 and avx512");
}

std::atomic<Kernel>& chosen_kernel() {
  static std::atomic<Kernel> kernel = initial_kernel();
  return kernel;
}

}  // namespace

std::string_view kernel_name(Kernel kernel) {
  constexpr std::array<std::string_view, 3> names{"portable", "avx2", "avx512"};
  return names[static_cast<u8>(kernel)];
}

bool cpu_supports(Kernel kernel) {
#ifdef PSIDX_X86
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  if (kernel == Kernel::avx2) return has_avx2;
  if (kernel == Kernel::avx512) {
    return has_avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq");
  }
#endif
  return kernel == Kernel::portable;
}

Kernel active_kernel() { return chosen_kernel().load(std::memory_order_relaxed); }

void use_kernel(Kernel kernel) {
  assert(cpu_supports(kernel));
  chosen_kernel() = kernel;
}

}  // namespace psidx::detail
