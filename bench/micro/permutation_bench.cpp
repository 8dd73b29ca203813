/// Permutations of ten million simulated values: sizes against the paper's bounds, and speed against plain
/// arrays, sdsl and std::stable_sort. A wrong answer or a broken bound is reported as an error.

// Clang reports a deprecated call inside libstdc++ 12's own std::stable_sort.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#include <benchmark/benchmark.h>

#include <array>
#include <cmath>
#include <ctime>
#include <functional>
#include <memory>
#include <string>

#ifdef PSIDX_BENCH_SDSL
#include <sdsl/inv_perm_support.hpp>
#include <sdsl/wavelet_trees.hpp>
#endif

#include "../../tests/support/permutations.hpp"
#include "psidx/permutation/function.hpp"
#include "psidx/permutation/sort.hpp"
#include "succinct/permutation/partitions.hpp"

namespace psidx::test {
namespace {

using detail::u64;
using MakeValues = std::function<Values()>;
using MapBatch = std::function<void(Values&)>;

constexpr u64 permutation_size = 10'000'000;

double bits_per_value(u64 bits) { return static_cast<double>(bits) / permutation_size; }

/// Registers work that is measured once, and reports through counters.
void measure_once(const std::string& name, std::function<void(benchmark::State&)> measure) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [measure = std::move(measure)](benchmark::State& state) {
                                 for ([[maybe_unused]] auto iteration : state) measure(state);
                               })
      ->Iterations(1)
      ->Unit(benchmark::kMillisecond);
}

void report_within(benchmark::State& state, const std::string& name, double measured, double limit) {
  state.counters[name] = measured;
  state.counters[name + "_limit"] = limit;
  if (measured > limit)
    state.SkipWithError((name + " is past its limit: " + std::to_string(measured)).c_str());
}

/// Also checks a sample of the answers.
double encoded_bits(benchmark::State& state, const Values& values, const PermutationOptions& options) {
  const CompressedPermutation permutation(values, options);
  for (const u64 i : random_indexes(1000, values.size()))
    if (permutation.apply(i) != values[i] || permutation.invert(values[i]) != i)
      state.SkipWithError("wrong answer");
  state.SetLabel(std::string(encoder_name(permutation.encoder())));
  return bits_per_value(permutation.size_in_bits());
}

void register_bounds(const std::string& shape, Values (*make_lengths)(u64, u64), u64 count) {
  const std::string suffix = '/' + shape + '/' + std::to_string(count);
  measure_once("size/runs" + suffix, [=](benchmark::State& state) {
    Values values = random_runs(make_lengths(permutation_size, count));
    const double entropy = state.counters["H"] = detail::entropy(detail::run_lengths(values));
    const bool even = count >= 16 && (shape == "equal" || shape == "zipf");
    report_within(state, "bits", encoded_bits(state, values, {PermutationEncoder::runs}),
                  std::min(2 + entropy, even ? 1.25 * entropy : INFINITY));
    u64 comparisons = 0;
    sort_by_runs(values, [&](u64 a, u64 b) {
      ++comparisons;
      return a < b;
    });
    report_within(state, "comparisons", bits_per_value(comparisons), 3 + entropy);
  });
  measure_once("size/shuffled" + suffix, [=](benchmark::State& state) {
    const Values values = random_shuffle_of(make_lengths(permutation_size, count));
    const double entropy = state.counters["H"] = detail::entropy(detail::upsequences(values).lengths());
    report_within(state, "bits", encoded_bits(state, values, {PermutationEncoder::shuffled}),
                  2 * (1 + entropy));
  });
}

void register_other_sizes() {
  const auto add = [](const std::string& name, const MakeValues& make, PermutationOptions options) {
    measure_once("size/" + name, [=](benchmark::State& state) {
      state.counters["bits"] = encoded_bits(state, make(), options);
    });
  };
  using enum PermutationEncoder;
  const Values zipf = zipf_lengths(permutation_size, 1000);
  const auto long_runs = [] {
    return stretched(random_runs(zipf_lengths(permutation_size / 100, 1000)), 100);
  };
  add("balanced/runs", [=] { return random_runs(zipf); }, {runs, TreeShape::balanced});
  add("balanced/strict", long_runs, {strict, TreeShape::balanced});
  add("balanced/shuffled", [=] { return random_shuffle_of(zipf); }, {shuffled, TreeShape::balanced});
  add("strict", long_runs, {strict});
  add("monotone", [] { return random_shuffle_of(equal_lengths(permutation_size, 4), true); },
      {shuffled, TreeShape::hu_tucker, true});
  add("million_runs", [] { return random_runs(equal_lengths(permutation_size, 1'000'000)); }, {runs});
  measure_once("size/random", [](benchmark::State& state) {
    report_within(state, "bits", encoded_bits(state, scrambled(identity(permutation_size), 1), {}),
                  1.25 * std::log2(permutation_size));
  });
}

/// The size of a function's forest, and the time of a jump to its cycle.
void register_function(const std::string& name, MakeValues make) {
  measure_once("function/" + name, [make = std::move(make)](benchmark::State& state) {
    const CompressedFunction function(make(), {PermutationEncoder::packed});
    state.counters["forest_bits"] = bits_per_value(function.forest_bits());
    state.counters["degree_entropy"] = bits_per_value(function.degree_entropy_bits());
    Values batch = random_indexes(1000, permutation_size);
    const auto start = std::clock();
    function.power_many(batch, u64{1} << 60);
    state.counters["power_us"] =
        1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / static_cast<double>(batch.size());
  });
}

/// A permutation of equal runs, both ways, made when it is first needed.
class Subject {
 public:
  explicit Subject(u64 run_count) : run_count_(run_count) {}

  const Values& array(bool inverted) {
    if (arrays_[0].empty()) {
      arrays_[0] = random_runs(equal_lengths(permutation_size, run_count_));
      arrays_[1] = inverse(arrays_[0]);
    }
    return arrays_[inverted ? 1 : 0];
  }

 private:
  u64 run_count_;
  std::array<Values, 2> arrays_;
};

/// A structure's π and π⁻¹, and its size.
struct Contender {
  std::array<MapBatch, 2> maps;
  u64 bits = 0;
};

void register_queries(const std::string& name, const std::shared_ptr<Subject>& subject,
                      Contender (*make)(Subject&), u64 batch_size = 1 << 18) {
  const auto contender = std::make_shared<Contender>();
  for (const bool inverted : {false, true}) {
    benchmark::RegisterBenchmark(
        ((inverted ? "invert/" : "apply/") + name).c_str(), [=](benchmark::State& state) {
          if (contender->bits == 0) *contender = make(*subject);
          const Values queries = random_indexes(batch_size, permutation_size);
          Values answers;
          for ([[maybe_unused]] auto iteration : state) contender->maps[inverted ? 1 : 0](answers = queries);
          if (!std::ranges::equal(answers, queries, {}, {},
                                  [&](u64 i) { return subject->array(inverted)[i]; }))
            state.SkipWithError("wrong answer");
          state.counters["bits"] = bits_per_value(contender->bits);
          state.counters["each"] = {
              static_cast<double>(batch_size),
              benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
        });
  }
}

MapBatch one_by_one(const auto& map) {
  return [map](Values& batch) {
    for (u64& item : batch) item = map(item);
  };
}

Contender plain_arrays(Subject& subject) {
  const auto narrowed = [&](bool inverted) {
    const Values& wide = subject.array(inverted);
    return one_by_one(
        [array = std::vector<std::uint32_t>(wide.begin(), wide.end())](u64 i) { return array[i]; });
  };
  return {{narrowed(false), narrowed(true)}, 64 * permutation_size};
}

Contender psidx_batched(Subject& subject) {
  const CompressedPermutation encoded(subject.array(false), {PermutationEncoder::runs});
  return {
      {[=](Values& batch) { encoded.apply_many(batch); }, [=](Values& batch) { encoded.invert_many(batch); }},
      encoded.size_in_bits()};
}

Contender psidx_single(Subject& subject) {
  const CompressedPermutation encoded(subject.array(false), {PermutationEncoder::runs});
  return {{one_by_one([=](u64 i) { return encoded.apply(i); }),
           one_by_one([=](u64 i) { return encoded.invert(i); })},
          encoded.size_in_bits()};
}

#ifdef PSIDX_BENCH_SDSL
/// The runs are equal, so a division finds a position's run for nothing.
Contender sdsl_wt_hutu(Subject& subject) {
  constexpr u64 length = permutation_size / 16;
  sdsl::int_vector<8> labels(permutation_size);
  for (u64 value = 0; value < permutation_size; ++value) labels[value] = subject.array(true)[value] / length;
  const auto tree = std::make_shared<sdsl::wt_hutu<>>();
  sdsl::construct_im(*tree, labels);
  const auto invert = [tree](u64 value) {
    const auto [rank, label] = tree->inverse_select(value);
    return label * length + rank;
  };
  return {
      {one_by_one([tree](u64 i) { return tree->select(i % length + 1, i / length); }), one_by_one(invert)},
      8 * sdsl::size_in_bytes(*tree)};
}

Contender sdsl_inv_perm(Subject& subject) {
  const auto array =
      std::make_shared<sdsl::int_vector<>>(permutation_size, 0, std::bit_width(permutation_size));
  std::copy(subject.array(false).begin(), subject.array(false).end(), array->begin());
  const auto support = std::make_shared<sdsl::inv_perm_support<>>(array.get());
  return {{one_by_one([array](u64 i) -> u64 { return (*array)[i]; }),
           one_by_one([support](u64 i) { return (*support)[i]; })},
          8 * (sdsl::size_in_bytes(*array) + sdsl::size_in_bytes(*support))};
}
#endif

void register_sorts(const std::string& input, const MakeValues& make, void (*adaptive)(Values&)) {
  void (*const standard)(Values&) = [](Values& values) { std::stable_sort(values.begin(), values.end()); };
  for (const auto sort : {adaptive, standard}) {
    const std::string name = "sort/" + input + (sort == standard ? "/std_stable_sort" : "/psidx");
    benchmark::RegisterBenchmark(name.c_str(),
                                 [=](benchmark::State& state) {
                                   Values values = make();
                                   for ([[maybe_unused]] auto iteration : state) sort(values);
                                   if (values != identity(permutation_size))
                                     state.SkipWithError("not sorted");
                                 })
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
}

bool register_permutation_benchmarks() {
  for (const u64 count : {3, 16, 17, 100, 1000}) {
    register_bounds("equal", equal_lengths, count);
    register_bounds("zipf", zipf_lengths, count);
    register_bounds("skewed", skewed_lengths, count);
    register_bounds("alternating", alternating_lengths, count);
  }
  register_other_sizes();

  const auto by_rule = [](u64 (*rule)(u64)) -> MakeValues {
    return [rule] {
      Values values = identity(permutation_size);
      std::ranges::transform(values, values.begin(), rule);
      return values;
    };
  };
  register_function("random", [] { return random_indexes(permutation_size, permutation_size); });
  register_function("binary_tree", by_rule([](u64 i) { return i / 2; }));
  register_function("path", by_rule([](u64 i) { return std::max<u64>(i, 1) - 1; }));

  const auto sixteen = std::make_shared<Subject>(16);
  register_queries("16/psidx_batched", sixteen, psidx_batched);
  register_queries("16/psidx_single", sixteen, psidx_single);
  register_queries("16/plain_arrays", sixteen, plain_arrays);
#ifdef PSIDX_BENCH_SDSL
  register_queries("16/sdsl_wt_hutu", sixteen, sdsl_wt_hutu);
  register_queries("16/sdsl_inv_perm", sixteen, sdsl_inv_perm, 1 << 15);
#endif
  register_queries("1000/psidx_batched", std::make_shared<Subject>(1000), psidx_batched);

  register_sorts(
      "runs", [] { return random_runs(equal_lengths(permutation_size, 16)); },
      [](Values& values) { sort_by_runs(values); });
  register_sorts(
      "strict_runs", [] { return stretched(scrambled(identity(permutation_size / 100), 1), 100); },
      [](Values& values) { sort_by_strict_runs(values); });
  register_sorts(
      "upsequences", [] { return random_shuffle_of(equal_lengths(permutation_size, 16)); },
      [](Values& values) { sort_by_upsequences(values); });
  return true;
}

[[maybe_unused]] const bool permutation_benchmarks = register_permutation_benchmarks();

}  // namespace
}  // namespace psidx::test
