#pragma once

/// What the tests run under, for the few that ask the system itself for something.

#include "support/catch.hpp"

namespace psidx::test {

/// Sanitizers reserve terabytes of address space, and start threads of their own.
inline constexpr bool is_sanitized =
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    true;
#elif defined(__has_feature)
    // NOLINTNEXTLINE(misc-redundant-expression): both are 0 in a plain build.
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
    false;
#endif

/// qemu passes on neither a limit on memory nor advice on paging, and must itself fit in a shell's `ulimit`.
inline constexpr bool is_emulated =
#ifdef PSIDX_TESTS_EMULATED
    true;
#else
    false;
#endif

inline bool skips_under_a_sanitizer() {
  if (is_sanitized) WARN("skipped under a sanitizer");
  return is_sanitized;
}

inline bool skips_under_an_emulator() {
  if (is_emulated) WARN("skipped under an emulator");
  return is_emulated;
}

}  // namespace psidx::test
