#pragma once

/// Run-time choice of instruction set.
///
/// A kernel is a generic lambda over one of the tag types below. `with_kernel` compiles it, and all that it
/// calls, once for each that can help it, and runs the best that the CPU has. Call it once a batch:
///
///     with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { for (u64& row : rows) row = bits.select<Isa>(row); });
///
/// What a kernel calls must be PSIDX_INLINE too, or Clang may leave it compiled for the portable set.

#include <string_view>

#include "base/word.hpp"
#include "succinct/bits/byte_deposits.hpp"

#if defined(__x86_64__)
#define PSIDX_X86 1
#define PSIDX_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt")))
#ifdef PSIDX_EMULATED_AVX512
#define PSIDX_AVX512 PSIDX_AVX2
#else
#define PSIDX_AVX512 __attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt,avx512f,avx512bw,avx512vl,avx512dq")))
#endif
#elif defined(__aarch64__)
#define PSIDX_ARM 1
#endif

namespace psidx::detail {

/// `avx2_no_pdep` is the AVX2 code with vectors or a table in place of that instruction.
enum class Kernel : u8 { portable, neon, avx2_no_pdep, avx2, avx512 };
inline constexpr std::array all_kernels{Kernel::portable, Kernel::neon, Kernel::avx2_no_pdep, Kernel::avx2,
                                        Kernel::avx512};

/// What the choice depends on. A virtual machine may hide any one of these extensions.
struct Cpu {
  bool avx2 = false;
  bool bmi = false;
  bool bmi2 = false;
  bool lzcnt = false;
  bool popcnt = false;
  /// The parts F, BW, VL and DQ.
  bool avx512 = false;
  /// Whether it is of AMD's design, and its family as CPUID gives it.
  bool is_amd = false;
  u32 family = 0;
  /// Every 64-bit ARM processor has it.
  bool neon = false;
};
const Cpu& this_cpu();

std::string_view kernel_name(Kernel kernel);
bool cpu_supports(Kernel kernel, const Cpu& cpu = this_cpu());
Kernel best_kernel(const Cpu& cpu);

/// The one that PSIDX_KERNEL names, or else the best. Throws if that is unknown or beyond the CPU.
Kernel active_kernel();
/// For tests and benchmarks that compare kernels.
void use_kernel(Kernel kernel);

struct Portable {
  /// In bytes.
  static constexpr u64 widest_vector = 16;
  static constexpr bool avoids_pdep = true;

  /// Moves the lowest bits of `bits`, in order, to where `places` has ones.
  static u64 deposit(u64 bits, u64 places) {
    u64 word = 0;
#pragma GCC unroll 8
    for (u64 shift = 0; shift < 64; shift += 8) {
      const ByteDeposits::Row& row = byte_deposits.rows[places >> shift & 0xff];
      word |= u64{byte_deposits.bytes[row.start + (bits & row.mask)]} << shift;
      bits >>= row.ones;
    }
    return word;
  }

  /// The position of the one that has `rank` ones below it; 64 if there is none. All the bytes' running
  /// counts are compared with the rank at once, as in Vigna, "Broadword Implementation of Rank/Select
  /// Queries".
  static u64 select_in_word(u64 word, u64 rank) {
    constexpr u64 each_byte = 0x0101010101010101;
    u64 counts = word - (word >> 1 & 0x55 * each_byte);
    counts = (counts & 0x33 * each_byte) + (counts >> 2 & 0x33 * each_byte);
    counts = ((counts + (counts >> 4)) & 0x0f * each_byte) * each_byte;
    if (rank >= counts >> 56) return 64;
    const u64 is_past = (counts + (0x7f - rank) * each_byte) & 0x80 * each_byte;
    const u64 shift = static_cast<u64>(std::countr_zero(is_past)) - 7;
    const u64 rank_in_byte = rank - (counts << 8 >> shift & 0xff);
    const u8 one = byte_deposits.bytes[byte_deposits.rows[word >> shift & 0xff].start + (1U << rank_in_byte)];
    return shift + static_cast<u64>(std::countr_zero(one));
  }
};

template <class Body>
__attribute__((flatten, noinline)) auto run_portably(Body body) {
  return body(Portable{});
}

#ifdef PSIDX_X86
struct Avx2 {
  static constexpr u64 widest_vector = 32;
  /// Set with the kernel. A branch that always goes one way costs less than a third copy of every kernel.
  static inline bool avoids_pdep = false;

  PSIDX_AVX2 static u64 deposit(u64 bits, u64 places) {
    if (avoids_pdep) [[unlikely]]
      return Portable::deposit(bits, places);
    return __builtin_ia32_pdep_di(bits, places);
  }

  PSIDX_AVX2 static u64 select_in_word(u64 word, u64 rank) {
    if (avoids_pdep) [[unlikely]]
      return Portable::select_in_word(word, rank);
    return __builtin_ia32_tzcnt_u64(__builtin_ia32_pdep_di(u64{1} << (rank % 64), word));
  }
};

struct Avx512 : Avx2 {};

template <class Body>
PSIDX_AVX2 __attribute__((flatten)) auto run_with_avx2(Body body) {
  // Past this test the compiler knows that `prefetch` has no page to request, and drops its tests.
  if (is_paging()) return run_portably(body);
  return body(Avx2{});
}

template <class Body>
PSIDX_AVX512 __attribute__((flatten)) auto run_with_avx512(Body body) {
  if (is_paging()) return run_portably(body);
  return body(Avx512{});
}
#endif

#ifdef PSIDX_ARM
struct Neon : Portable {};

template <class Body>
__attribute__((flatten)) auto run_with_neon(Body body) {
  if (is_paging()) return run_portably(body);
  return body(Neon{});
}
#endif

/// For work on words and on short vectors, to which AVX-512 adds nothing: there it runs the AVX2 code.
template <class Body>
auto with_kernel(Body body) {
#ifdef PSIDX_X86
  if (active_kernel() != Kernel::portable) return run_with_avx2(body);
#elif defined(PSIDX_ARM)
  if (active_kernel() == Kernel::neon) return run_with_neon(body);
#endif
  return run_portably(body);
}

/// For scans over whole cache lines.
template <class Body>
auto with_wide_kernel(Body body) {
#ifdef PSIDX_X86
  if (active_kernel() == Kernel::avx512) return run_with_avx512(body);
#endif
  return with_kernel(body);
}

}  // namespace psidx::detail
