/// The strict-run encoder's operations, by kernel, kind of text and size of batch.
///
/// The labels are simulated. They imitate the Burrows-Wheeler transform of each kind of text, and are enough
/// to outgrow the second-level cache.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <random>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "each_kernel.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {
namespace {

struct TextKind {
  const char* name;
  u32 alphabet;
  u64 mean_repeat;
};

constexpr std::array text_kinds = {TextKind{"dna", 4, 1}, TextKind{"prose", 96, 3},
                                   TextKind{"repetitive", 96, 40}};
constexpr u64 simulated_size = u64{1} << 25U;
constexpr u64 context_length = 4096;

/// Each stretch of a few thousand labels draws on a few neighbouring ones, as a context in a text does.
std::vector<Label> simulate_labels(const TextKind& kind) {
  constexpr u64 labels_per_context = 12;
  std::mt19937_64 random(kind.alphabet);
  std::vector<Label> labels;
  while (labels.size() < simulated_size) {
    const u64 label = (labels.size() / context_length + random() % labels_per_context) % kind.alphabet;
    labels.insert(labels.end(), 1 + random() % (2 * kind.mean_repeat - 1), static_cast<Label>(label));
  }
  labels.resize(simulated_size);
  return labels;
}

struct Simulation {
  std::vector<Label> labels;
  std::vector<u64> counts;
  StrictRuns encoded;
  /// Some positions and their values, from a stable sort by counting.
  std::vector<std::pair<u64, u64>> known;

  explicit Simulation(const TextKind& kind) : labels(simulate_labels(kind)), counts(kind.alphabet) {
    for (const Label label : labels) ++counts[label];
    encoded = encode();

    constexpr u64 stride = 49'999;
    std::vector<u64> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), u64{0});
    for (u64 value = 0; value < labels.size(); ++value) {
      const u64 position = next[labels[value]]++;
      if (value % stride == 0) known.emplace_back(position, value);
    }
  }

  [[nodiscard]] StrictRuns encode() const {
    const auto read = [this](u64 first, std::span<Label> out) {
      std::ranges::copy(std::span(labels).subspan(first, out.size()), out.begin());
    };
    return {LabelSource{counts, read}, StrictRuns::Encoder::smallest};
  }

  [[nodiscard]] bool answers_rightly() const {
    return std::ranges::all_of(known, [this](const auto& pair) { return maps(pair.first, pair.second); });
  }

  [[nodiscard]] bool maps(u64 position, u64 value) const {
    u64 applied = position;
    u64 inverted = value;
    u32 run = 0;
    Range range{value, value + 1};
    encoded.apply({&applied, 1}, {&run, 1});
    encoded.invert({&inverted, 1}, {&run, 1});
    encoded.narrow({&range, 1}, {&run, 1});
    return applied == value && inverted == position && range.begin == position && range.size() == 1;
  }
};

/// Takes the kernel and the kind of text from the first two arguments, and checks the answers.
const Simulation& prepare_simulation(benchmark::State& state) {
  static std::array<std::unique_ptr<Simulation>, text_kinds.size()> simulations;
  const auto kind = static_cast<std::size_t>(state.range(1));
  state.SetLabel(bench::use_kernel_of(state) + ", " + text_kinds.at(kind).name);
  std::unique_ptr<Simulation>& simulation = simulations.at(kind);
  if (!simulation) simulation = std::make_unique<Simulation>(text_kinds.at(kind));
  if (!simulation->answers_rightly()) state.SkipWithError("wrong answer");
  return *simulation;
}

/// Times `step(simulation, places, runs)`, which replaces each place by its answer. The next places are
/// scrambled from those, so that they are random, and a batch of one waits for the last answer as a single
/// query does.
template <class Step>
void time_steps(benchmark::State& state, Step step) {
  const Simulation& simulation = prepare_simulation(state);
  std::vector<u64> places(static_cast<std::size_t>(state.range(2)));
  std::vector<u32> runs(places.size());
  u64 serial = 0;
  for ([[maybe_unused]] auto iteration : state) {
    for (u64& place : places) place = ((place + ++serial) * 0x9e3779b97f4a7c15U >> 32U) % simulated_size;
    step(simulation, places, runs);
  }
  state.SetItemsProcessed(state.iterations() * state.range(2));
}

void encoder_apply(benchmark::State& state) {
  time_steps(state, [](const Simulation& simulation, std::span<u64> places, std::span<u32> runs) {
    simulation.encoded.apply(places, runs);
  });
}

void encoder_invert(benchmark::State& state) {
  time_steps(state, [](const Simulation& simulation, std::span<u64> places, std::span<u32> runs) {
    simulation.encoded.invert(places, runs);
  });
}

/// Short ranges, as most steps of a count have, each narrowed by a label that its context uses.
void encoder_narrow(benchmark::State& state) {
  constexpr u64 width = 8;
  std::vector<Range> ranges(static_cast<std::size_t>(state.range(2)));
  time_steps(state, [&](const Simulation& simulation, std::span<u64> places, std::span<u32> runs) {
    for (std::size_t i = 0; i < places.size(); ++i) {
      ranges[i] = {places[i], std::min(places[i] + width, simulated_size)};
      runs[i] = static_cast<u32>(places[i] / context_length) % static_cast<u32>(simulation.counts.size());
    }
    simulation.encoded.narrow(ranges, runs);
    std::ranges::transform(ranges, places.begin(), &Range::begin);
  });
}

void encoder_build(benchmark::State& state) {
  const Simulation& simulation = prepare_simulation(state);
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(simulation.encode());
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(simulated_size));
}

std::vector<std::int64_t> each_text_kind() {
  return benchmark::CreateDenseRange(0, static_cast<std::int64_t>(text_kinds.size()) - 1, 1);
}

void single_and_batched(benchmark::internal::Benchmark* family) {
  family->ArgNames({"kernel", "text", "batch"});
  family->ArgsProduct({bench::supported_kernels(), each_text_kind(), {1, 512}});
}

BENCHMARK(encoder_apply)->Apply(single_and_batched);
BENCHMARK(encoder_invert)->Apply(single_and_batched);
BENCHMARK(encoder_narrow)->Apply(single_and_batched);
BENCHMARK(encoder_build)
    ->ArgNames({"kernel", "text"})
    ->ArgsProduct({bench::supported_kernels(), each_text_kind()})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace psidx::detail
