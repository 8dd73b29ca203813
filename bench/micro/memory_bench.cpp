/// What a read from a random cache line costs on this machine: the floor under every step of a query.
///
/// A single query is one chain of reads, each waiting for the last. A batch keeps many chains in flight.
#include <benchmark/benchmark.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace {

struct alignas(64) LinkedLine {
  const LinkedLine* next;
};

/// Links the lines into one random cycle, by Sattolo's shuffle.
std::vector<LinkedLine> random_cycle(std::size_t size) {
  std::vector<LinkedLine> lines(size);
  for (LinkedLine& line : lines) {
    line.next = &line;
  }
  std::mt19937_64 random(size);
  for (std::size_t i = size - 1; i > 0; --i) {
    std::swap(lines[i].next, lines[random() % i].next);
  }
  return lines;
}

template <std::size_t Chains>
void random_reads(benchmark::State& state) {
  const auto lines = random_cycle((static_cast<std::size_t>(state.range(0)) << 20U) / sizeof(LinkedLine));
  std::array<const LinkedLine*, Chains> cursors{};
  for (std::size_t chain = 0; chain < Chains; ++chain) {
    cursors[chain] = &lines[chain * (lines.size() / Chains)];
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const LinkedLine*& cursor : cursors) {
      cursor = cursor->next;
    }
    benchmark::DoNotOptimize(cursors);
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(Chains));
  state.counters["in_flight"] = Chains;
  state.counters["mib"] = static_cast<double>(state.range(0));
}

BENCHMARK(random_reads<1>)->ArgName("MiB")->Arg(32)->Arg(256)->Iterations(1'000'000);
BENCHMARK(random_reads<64>)->ArgName("MiB")->Arg(32)->Arg(256)->Iterations(100'000);

}  // namespace
