/// Count on a real text, on one thread: psidx batched and singly, beside sdsl-lite's csa_wt<wt_huff<>>.
///
///     count_bench TEXT FOLDER
///
/// FOLDER holds the text's indexes, as `bench/race --measure size` leaves them in its workspace. An item is a
/// pattern symbol.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"
#ifdef PSIDX_BENCH_SDSL
#include "rivals/sdsl_types.hpp"
#endif

namespace {

constexpr std::size_t pattern_length = 32;
constexpr std::size_t pattern_count = 500'000;
constexpr std::size_t checked_count = 10'000;

/// Random substrings of the text, end to end.
std::string draw_substrings(const std::filesystem::path& path) {
  std::string text(std::filesystem::file_size(path), '\0');
  std::ifstream file(path, std::ios::binary);
  if (text.size() < pattern_length || !file.read(text.data(), std::ssize(text))) {
    throw std::runtime_error(path.string() + " is unreadable or too short");
  }
  std::mt19937_64 random(text.size());
  std::string drawn;
  for (std::size_t i = 0; i < pattern_count; ++i) {
    drawn.append(text, random() % (text.size() - pattern_length + 1), pattern_length);
  }
  return drawn;
}

struct CountWorkload {
  std::vector<std::string_view> patterns;
  std::vector<std::uint64_t> counts;

  /// Checks `count` against the batch's answers, and registers a benchmark that calls it for each pattern.
  template <class Count>
  void enter_singly(const std::string& name, Count count) const {
    for (std::size_t i = 0; i < checked_count; ++i) {
      if (count(patterns[i]) != counts[i]) throw std::runtime_error(name + " disagrees with the batch");
    }
    benchmark::RegisterBenchmark(name.c_str(), [this, count](benchmark::State& state) {
      std::size_t next = checked_count;
      for ([[maybe_unused]] auto iteration : state) {
        benchmark::DoNotOptimize(count(patterns[next++ % pattern_count]));
      }
      state.SetItemsProcessed(state.iterations() * std::int64_t{pattern_length});
    });
  }
};

void race_counts(const std::filesystem::path& text, const std::filesystem::path& folder) {
  const auto index = psidx::Index::open(folder / "psidx.index");
  const psidx::SearchOptions one_thread{.threads = 1};
  const std::string drawn = draw_substrings(text);
  CountWorkload workload;
  for (std::size_t start = 0; start < drawn.size(); start += pattern_length) {
    workload.patterns.push_back(std::string_view(drawn).substr(start, pattern_length));
  }
  workload.counts = index.count_many(workload.patterns, one_thread);
  if (std::ranges::min(workload.counts) == 0)
    throw std::runtime_error("psidx misses a substring of the text");

  benchmark::RegisterBenchmark("psidx/batch", [&](benchmark::State& state) {
    for ([[maybe_unused]] auto iteration : state) {
      benchmark::DoNotOptimize(index.count_many(workload.patterns, one_thread));
    }
    state.SetItemsProcessed(state.iterations() * std::ssize(drawn));
  })->Unit(benchmark::kMillisecond);
  workload.enter_singly("psidx/single",
                        [&](std::string_view pattern) { return index.count(pattern, one_thread); });

#ifdef PSIDX_BENCH_SDSL
  psidx::bench::SdslHuff rival;
  const std::string rival_path = folder / "sdsl-huff.index";
  if (!sdsl::load_from_file(rival, rival_path)) throw std::runtime_error("cannot read " + rival_path);
  workload.enter_singly("sdsl/wt_huff", [&](std::string_view pattern) {
    return sdsl::count(rival, pattern.begin(), pattern.end());
  });
#endif
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 2) throw std::invalid_argument("usage: count_bench TEXT FOLDER [--benchmark_...]");
  race_counts(arguments[0], arguments[1]);
  benchmark::Shutdown();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "count_bench: " << error.what() << '\n';
  return 2;
}
