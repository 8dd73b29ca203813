#include <fstream>
#include <iterator>
#include <random>
#include <set>
#include <sstream>

#include "support/catch.hpp"
#include "support/kernels.hpp"

using namespace psidx::detail;

namespace {

constexpr Cpu haswell{.avx2 = true, .bmi = true, .bmi2 = true, .lzcnt = true, .popcnt = true, .family = 6};

}  // namespace

TEST_CASE("kernels: a CPU that hides any one extension gets the portable kernel", "[kernel]") {
  Cpu cpu = haswell;
  cpu.avx512 = GENERATE(false, true);
  CHECK(best_kernel(cpu) == (cpu.avx512 ? Kernel::avx512 : Kernel::avx2));
  cpu.*GENERATE(&Cpu::avx2, &Cpu::bmi, &Cpu::bmi2, &Cpu::lzcnt, &Cpu::popcnt) = false;
  CHECK(best_kernel(cpu) == Kernel::portable);
  for (const Kernel kernel : all_kernels) CHECK(cpu_supports(kernel, cpu) == (kernel == Kernel::portable));
}

TEST_CASE("kernels: an ARM processor gets NEON, and none of x86's", "[kernel]") {
  constexpr Cpu arm{.neon = true};
  CHECK(best_kernel(arm) == Kernel::neon);
  for (const Kernel kernel : all_kernels)
    CHECK(cpu_supports(kernel, arm) == (kernel == Kernel::portable || kernel == Kernel::neon));
}

TEST_CASE("kernels: pdep is avoided on AMD's designs before Zen 3", "[kernel]") {
  Cpu cpu = haswell;
  cpu.is_amd = true;
  cpu.family = GENERATE(0x15, 0x17, 0x18, 0x19, 0x1a);
  CHECK(best_kernel(cpu) == (cpu.family <= 0x18 ? Kernel::avx2_no_pdep : Kernel::avx2));
  CHECK(cpu_supports(Kernel::avx2, cpu));
}

#if defined(PSIDX_X86) && defined(__linux__)
TEST_CASE("kernels: this CPU is identified as Linux identifies it", "[kernel]") {
  const auto words_of = [](std::string_view key) {
    std::ifstream file("/proc/cpuinfo");
    std::string line;
    while (std::getline(file, line) && !line.starts_with(key)) continue;
    std::istringstream words(line);
    return std::set<std::string>(std::istream_iterator<std::string>(words), {});
  };
  const Cpu& cpu = this_cpu();
  const auto flags = words_of("flags");
  CHECK(cpu.avx2 == flags.contains("avx2"));
  CHECK(cpu.bmi == flags.contains("bmi1"));
  CHECK(cpu.bmi2 == flags.contains("bmi2"));
  CHECK(cpu.lzcnt == flags.contains("abm"));
  CHECK(cpu.popcnt == flags.contains("popcnt"));
  CHECK(words_of("cpu family").contains(std::to_string(cpu.family)));
  const auto vendor = words_of("vendor_id");
  CHECK(cpu.is_amd == (vendor.contains("AuthenticAMD") || vendor.contains("HygonGenuine")));
}
#endif

TEST_CASE("kernels: each deposits and selects as a loop over the bits does", "[kernel]") {
  psidx::test::for_each_kernel([] {
    std::mt19937_64 random(1);
    for (u64 trial = 0; trial < 500; ++trial) {
      const u64 bits = random();
      const u64 places = trial < 2 ? 0 - trial : random() >> trial % 64;
      u64 expected = 0;
      for (u64 place = 0, rank = 0; place < 64; ++place) {
        if ((places >> place & 1) == 0) continue;
        if (with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return Isa::select_in_word(places, rank); }) !=
            place)
          FAIL("select " << rank << " in " << places);
        expected |= (bits >> rank++ & 1) << place;
      }
      REQUIRE(with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return Isa::deposit(bits, places); }) ==
              expected);
    }
  });
}
