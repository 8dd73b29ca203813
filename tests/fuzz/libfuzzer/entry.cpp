#include <cstddef>
#include <cstdint>

#include "fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto target = psidx::fuzz::Target::all().at(PSIDX_FUZZ_TARGET);
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
