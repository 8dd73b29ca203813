/// Rank and select within a word, under each kernel, on data that stays in the first-level cache.
#include "succinct/bits/kernel.hpp"

#include <benchmark/benchmark.h>

#include <cstdint>
#include <random>
#include <vector>

#include "each_kernel.hpp"

namespace psidx::detail {
namespace {

/// A one of `word`, and the number of ones below it.
struct MarkedBit {
  u64 word = 0;
  u64 position = 0;
  u64 rank = 0;
};

std::vector<MarkedBit> random_marked_bits() {
  std::vector<MarkedBit> bits(1024);
  std::mt19937_64 random(bits.size());
  for (MarkedBit& bit : bits) {
    bit.position = random() % 64;
    bit.word = random() | u64{1} << bit.position;
    for (u64 below = 0; below < bit.position; ++below) bit.rank += bit.word >> below & 1U;
  }
  return bits;
}

/// `error(isa, bit)` computes one answer, and is zero if that is right.
template <class Error>
void time_word_operation(benchmark::State& state, Error error) {
  state.SetLabel(bench::use_kernel_of(state));
  const std::vector<MarkedBit> bits = random_marked_bits();
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(bits.data());
    const u64 errors = with_kernel([&](auto isa) PSIDX_INLINE {
      u64 any = 0;
      for (const MarkedBit& bit : bits) any |= error(isa, bit);
      return any;
    });
    if (errors != 0) {
      state.SkipWithError("wrong answer");
      break;
    }
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(bits.size()));
}

void word_rank(benchmark::State& state) {
  time_word_operation(state, [](auto /*isa*/, const MarkedBit& bit) PSIDX_INLINE {
    return count_ones(bit.word & low_mask(bit.position)) ^ bit.rank;
  });
}

void word_select(benchmark::State& state) {
  time_word_operation(state, []<class Isa>(Isa, const MarkedBit& bit) PSIDX_INLINE {
    return Isa::select_in_word(bit.word, bit.rank) ^ bit.position;
  });
}

BENCHMARK(word_rank)->ArgName("kernel")->ArgsProduct({bench::supported_kernels()});
BENCHMARK(word_select)->ArgName("kernel")->ArgsProduct({bench::supported_kernels()});

}  // namespace
}  // namespace psidx::detail
