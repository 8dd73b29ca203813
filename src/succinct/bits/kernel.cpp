#include "succinct/bits/kernel.hpp"

#include <fmt/ranges.h>

#include <atomic>
#include <cstdlib>
#include <string>

#include "psidx/error.hpp"

#ifdef PSIDX_X86
#include <cpuid.h>
#endif

namespace psidx::detail {
namespace {

constexpr std::array<std::string_view, all_kernels.size()> kernel_names{"portable", "neon", "avx2-no-pdep",
                                                                        "avx2", "avx512"};

Cpu identify_cpu() {
  Cpu cpu;
#ifdef PSIDX_X86
  struct Registers {
    u32 eax, ebx, ecx, edx;
  };
  const auto leaf = [](u32 number) {
    Registers found{};
    __get_cpuid(number, &found.eax, &found.ebx, &found.ecx, &found.edx);
    return found;
  };
  // For the vector extensions, the compiler's test also asks whether the system saves their registers.
  __builtin_cpu_init();
  cpu.avx2 = __builtin_cpu_supports("avx2");
  cpu.bmi = __builtin_cpu_supports("bmi");
  cpu.bmi2 = __builtin_cpu_supports("bmi2");
  cpu.popcnt = __builtin_cpu_supports("popcnt");
  cpu.avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
  cpu.lzcnt = (leaf(0x80000001).ecx & bit_LZCNT) != 0;

  // A vendor's name starts in ebx. Hygon's processors are Zen 1 under another name.
  const u32 vendor = leaf(0).ebx;
  cpu.is_amd = vendor == load<u32>("AuthenticAMD") || vendor == load<u32>("HygonGenuine");
  const u32 signature = leaf(1).eax;
  cpu.family = signature >> 8 & 0xf;
  if (cpu.family == 0xf) cpu.family += signature >> 20 & 0xff;
#elif defined(PSIDX_ARM)
  cpu.neon = true;
#endif
  return cpu;
}

Kernel initial_kernel() {
  const char* setting = std::getenv("PSIDX_KERNEL");
  const std::string forced = setting == nullptr ? "" : setting;
  if (forced.empty()) return best_kernel(this_cpu());
  for (const Kernel kernel : all_kernels) {
    if (forced != kernel_name(kernel)) continue;
    if (!cpu_supports(kernel)) throw ArgumentError("PSIDX_KERNEL: this CPU cannot run " + forced);
    return kernel;
  }
  throw ArgumentError(
      fmt::format("PSIDX_KERNEL: '{}' is not one of {}", forced, fmt::join(kernel_names, ", ")));
}

Kernel prepared(Kernel kernel) {
#ifdef PSIDX_X86
  Avx2::avoids_pdep = kernel == Kernel::avx2_no_pdep;
#endif
  return kernel;
}

std::atomic<Kernel>& chosen_kernel() {
  static std::atomic<Kernel> kernel = prepared(initial_kernel());
  return kernel;
}

}  // namespace

const Cpu& this_cpu() {
  static const Cpu cpu = identify_cpu();
  return cpu;
}

std::string_view kernel_name(Kernel kernel) { return kernel_names[static_cast<u8>(kernel)]; }

bool cpu_supports(Kernel kernel, const Cpu& cpu) {
  if (kernel == Kernel::portable) return true;
  if (kernel == Kernel::neon) return cpu.neon;
#ifdef PSIDX_EMULATED_AVX512
  if (kernel == Kernel::avx512) kernel = Kernel::avx2;
#endif
  return cpu.avx2 && cpu.bmi && cpu.bmi2 && cpu.lzcnt && cpu.popcnt &&
         (kernel != Kernel::avx512 || cpu.avx512);
}

Kernel best_kernel(const Cpu& cpu) {
  // Before Zen 3, AMD's pdep is microcode that takes several cycles for each bit of its mask.
  constexpr u32 zen_3_family = 0x19;
  if (!cpu_supports(Kernel::avx2, cpu)) return cpu.neon ? Kernel::neon : Kernel::portable;
  if (cpu.is_amd && cpu.family < zen_3_family) return Kernel::avx2_no_pdep;
  return cpu.avx512 ? Kernel::avx512 : Kernel::avx2;
}

Kernel active_kernel() { return chosen_kernel().load(std::memory_order_relaxed); }

void use_kernel(Kernel kernel) {
  assert(cpu_supports(kernel));
  chosen_kernel().store(prepared(kernel));
}

}  // namespace psidx::detail
