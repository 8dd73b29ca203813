/// The public classes, against plain arrays.

#include <cmath>
#include <limits>

#include "psidx/error.hpp"
#include "psidx/permutation/disorder.hpp"
#include "psidx/permutation/function.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/kernels.hpp"
#include "support/permutations.hpp"
#include "support/stored_image.hpp"

namespace psidx::test {
namespace {

using std::uint64_t;
using enum PermutationEncoder;

std::vector<PermutationOptions> every_option() {
  std::vector<PermutationOptions> all{{packed}};
  for (const PermutationEncoder encoder : {runs, strict, shuffled}) {
    for (const TreeShape shape : {TreeShape::hu_tucker, TreeShape::balanced})
      for (const bool monotone : {false, true}) all.push_back({encoder, shape, monotone});
  }
  return all;
}

/// What every `Permutation` promises.
template <Permutation P>
bool keeps_contract(const P& permutation, const Values& values) {
  Values images = identity(values.size());
  permutation.apply_many(images);
  Values back = values;
  permutation.invert_many(back);
  bool holds = permutation.size() == values.size() && images == values && back == identity(values.size());
  for (uint64_t i = 0; i < values.size(); i += 1 + values.size() / 20)
    holds = holds && permutation.apply(i) == values[i] && permutation.invert(values[i]) == i;
  return holds;
}

/// Also the block form, and the successor in each run where there are runs.
bool answers_as(const CompressedPermutation& permutation, const Values& values) {
  const uint64_t first = values.size() / 3;
  Values block(values.size() - first);
  permutation.invert_range(first, block);
  bool holds = keeps_contract(permutation, values) &&
               std::ranges::equal(block, std::span<const uint64_t>(inverse(values)).subspan(first));
  uint64_t covered = 0;
  for (uint64_t index = 0; permutation.has_runs() && index < permutation.run_count(); ++index) {
    const auto [begin, end] = permutation.run(index);
    holds = holds && std::exchange(covered, end) == begin;
    const auto run = std::span(values).subspan(begin, end - begin);
    for (const uint64_t value : {uint64_t{0}, first, index, values.size() - 1}) {
      const auto above = std::ranges::upper_bound(run, value);
      holds = holds && permutation.successor(index, value) ==
                           (above == run.end() ? std::nullopt : std::optional(*above));
    }
  }
  return holds && (!permutation.has_runs() || covered == values.size());
}

/// f^k by repeated squaring.
Values iterate(Values step, uint64_t k) {
  Values result = identity(step.size());
  for (; k > 0; k /= 2) {
    const Values once = step;
    for (uint64_t& value : result) value = k % 2 == 1 ? once[value] : value;
    for (uint64_t& value : step) value = once[value];
  }
  return result;
}

bool iterates_as(const CompressedFunction& function, const Values& values, uint64_t k) {
  const Values expected = iterate(values, k);
  std::vector<Values> preimages(values.size());
  for (uint64_t i = 0; i < values.size(); ++i) preimages[expected[i]].push_back(i);
  bool holds = true;
  for (uint64_t i = 0; i < values.size(); i += 1 + values.size() / 60) {
    holds = holds && function.power(i, k) == expected[i] && function.preimages(i, k) == preimages[i] &&
            (i % 4 != 0 || function.preimages(expected[i], k) == preimages[expected[i]]);
  }
  return holds;
}

std::vector<Values> sample_permutations(uint64_t size) {
  Values zigzag = stretched(random_runs(equal_lengths(size / 10, 5)), 10);
  for (uint64_t i = 0; i + 10 <= size; i += 30) std::reverse(&zigzag[i], &zigzag[i] + 10);
  return {identity(size),
          scrambled(identity(size), 1),
          random_runs(equal_lengths(size, 4)),
          random_runs(zipf_lengths(size, 16)),
          random_runs(skewed_lengths(size, 9)),
          random_shuffle_of(zipf_lengths(size, 7)),
          random_shuffle_of(equal_lengths(size, 4), true),
          stretched(random_runs(equal_lengths(size / 4, 3)), 4),
          zigzag};
}

/// Each element points at most `reach` back, so the trees are deep; the first three form a cycle.
Values deep_function(uint64_t size, uint64_t reach) {
  Values values = random_indexes(size, reach);
  for (uint64_t i = 0; i < size; ++i) values[i] = i < 3 ? (i + 1) % 3 : i - std::min(i, 1 + values[i]);
  return values;
}

TEST_CASE("the paper's examples have the disorder that it states") {
  const Values odd_then_even{0, 2, 4, 6, 8, 1, 3, 5, 7, 9};
  const Disorder two_runs = measure_disorder(odd_then_even);
  CHECK((two_runs.runs.count == 2 && two_runs.runs.entropy == 1 && two_runs.strict_runs.count == 10));
  const Disorder rotated = measure_disorder(Values{5, 6, 7, 8, 9, 0, 1, 2, 3, 4});
  CHECK((rotated.strict_runs.count == 2 && rotated.strict_runs.entropy == 1));
  CHECK((rotated.head_runs.count == 2 && rotated.head_runs.entropy == 1 && rotated.cycles.count == 5));
  const Disorder riffled = measure_disorder(Values{0, 5, 1, 6, 2, 7, 3, 8, 4, 9});
  CHECK((riffled.upsequences.count == 2 && riffled.runs.count == 5));
  CHECK(measure_disorder(Values{0, 2, 4, 6, 8, 9, 7, 5, 3, 1}).monotone_runs.count == 2);
  CHECK(measure_disorder(Values{0, 9, 1, 8, 2, 7, 3, 6, 4, 5}).monotone_sequences.count == 2);
}

TEST_CASE("every encoder holds every permutation of up to seven elements") {
  const std::vector<PermutationOptions> all = every_option();
  for (uint64_t size = 0; size <= 7; ++size) {
    Values values = identity(size);
    do {
      CAPTURE(values);
      REQUIRE(std::ranges::all_of(all, [&](const auto& options) {
        return answers_as(CompressedPermutation(values, options), values);
      }));
      REQUIRE(keeps_contract(PermutationPowers(values, {runs}), values));
    } while (std::ranges::next_permutation(values).found);
  }
}

TEST_CASE("every encoder keeps the contract, under every kernel and once mapped") {
  const TemporaryFolder folder;
  const std::vector<Values> samples = sample_permutations(3000);
  for (uint64_t sample = 0; sample < samples.size(); ++sample) {
    const Values& values = samples[sample];
    uint64_t least_bits = ~uint64_t{0};
    for (const PermutationOptions& options : every_option()) {
      CAPTURE(sample, options.encoder, options.shape, options.monotone);
      const CompressedPermutation built(values, options);
      CHECK(built.encoder() == options.encoder);
      for_each_kernel([&] { CHECK(answers_as(built, values)); });
      CHECK(keeps_contract(PermutationPowers(values, options), values));
      if (options.shape == TreeShape::balanced) continue;
      least_bits = std::min(least_bits, built.size_in_bits());
      built.save(folder.path("p"));
      CHECK(answers_as(CompressedPermutation::open(folder.path("p")), values));
    }
    CHECK(CompressedPermutation(values, {.monotone = true}).size_in_bits() == least_bits);
  }
}

TEST_CASE("the wide layouts, which only long permutations take, keep the contract") {
  const Values lengths = equal_lengths(20'000, GENERATE(4, 16));
  for (const Values& values : {random_runs(lengths), random_shuffle_of(lengths)})
    CHECK(answers_as(CompressedPermutation(values), values));
}

TEST_CASE("cuts start runs, even empty ones") {
  const Values psi{4, 0, 1, 2, 3};
  const CompressedPermutation cut(psi, {GENERATE(automatic, runs, strict)}, Values{0, 3, 3, 4, 5});
  CHECK(answers_as(cut, psi));
  Values ends;
  for (uint64_t run = 0; run < cut.run_count(); ++run) ends.push_back(cut.run(run).end);
  CHECK(ends == Values{1, 3, 3, 4, 5, 5});
}

TEST_CASE("sizes keep to the paper's bounds") {
  constexpr uint64_t size = 200'000;
  const auto bits = [](const Values& values, PermutationOptions options) {
    return static_cast<double>(CompressedPermutation(values, options).size_in_bits()) / size;
  };
  for (const auto lengths : {equal_lengths, zipf_lengths, skewed_lengths, alternating_lengths}) {
    for (const uint64_t count : {3, 16, 100}) {
      const Values values = random_runs(lengths(size, count));
      const double entropy = measure_disorder(values).runs.entropy;
      const bool even = count >= 16 && (lengths == equal_lengths || lengths == zipf_lengths);
      CHECK(bits(values, {runs}) <= (even ? 1.25 * entropy : 2 + entropy));
      const Values mixed = random_shuffle_of(lengths(size, count));
      CHECK(bits(mixed, {shuffled}) <= 2 * (1 + measure_disorder(mixed).upsequences.entropy));
    }
  }
  CHECK(bits(scrambled(identity(size), 1), {}) <= 1.25 * std::log2(size));
  CHECK(bits(stretched(scrambled(identity(size / 1000), 1), 1000), {}) < 0.1);
  CHECK(bits(random_shuffle_of(equal_lengths(size, 4), true), {.monotone = true}) < 6);
}

TEST_CASE("powers equal repeated application, for any 64-bit exponent") {
  const TemporaryFolder folder;
  using Limits = std::numeric_limits<std::int64_t>;
  for (const Values& values : sample_permutations(1000)) {
    PermutationPowers(values).save(folder.path("p"));
    const auto powers = PermutationPowers::open(folder.path("p"));
    CHECK(powers.cycle_count() == measure_disorder(values).cycles.count);
    for (const std::int64_t k :
         {std::int64_t{0}, std::int64_t{2}, std::int64_t{-997}, Limits::max(), Limits::min()}) {
      Values images = identity(values.size());
      powers.power_many(images, k);
      CHECK(images == (k < 0 ? iterate(inverse(values), 0 - static_cast<uint64_t>(k)) : iterate(values, k)));
    }
  }
}

TEST_CASE("every function of up to five elements iterates both ways") {
  for (uint64_t size = 1; size <= 5; ++size) {
    for (uint64_t code = 0; code < static_cast<uint64_t>(std::pow(size, size)); ++code) {
      Values values;
      for (uint64_t rest = code; values.size() < size; rest /= size) values.push_back(rest % size);
      const CompressedFunction function(values, {packed});
      CAPTURE(values);
      REQUIRE(std::ranges::all_of(Values{0, 1, 2, 3, 7},
                                  [&](uint64_t k) { return iterates_as(function, values, k); }));
    }
  }
  CHECK(CompressedFunction(Values{}).size() == 0);
}

TEST_CASE("functions with deep, wide and regular trees iterate both ways, in near their degree entropy") {
  const TemporaryFolder folder;
  constexpr uint64_t size = 20'000;
  Values heap = identity(size);
  for (uint64_t& value : heap) value /= 2;
  const std::vector<Values> samples{random_indexes(size, size), deep_function(size, 1),
                                    deep_function(size, 6),     heap,
                                    random_indexes(size, 3),    scrambled(identity(size), 1)};
  for (uint64_t sample = 0; sample < samples.size(); ++sample) {
    CompressedFunction(samples[sample]).save(folder.path("f"));
    const auto function = CompressedFunction::open(folder.path("f"));
    CAPTURE(sample);
    CHECK(function.forest_bits() <= function.degree_entropy_bits() + 3 * size / 2);
    for (const uint64_t k : Values{1, 5, 32, 63, 100, 1057, 5000}) {
      CAPTURE(k);
      CHECK(iterates_as(function, samples[sample], k));
    }
  }
  const Values deep = deep_function(3000, 2);
  CHECK(iterates_as(CompressedFunction(deep), deep, ~uint64_t{0}));
}

TEST_CASE("wrong values, indexes and files get errors that name the fault") {
  CHECK_THROWS_WITH(CompressedPermutation(Values{2, 0, 2, 0}),
                    Contains("value 2 at position 2 repeats that at position 0"));
  CHECK_THROWS_WITH(PermutationPowers(Values{0, 7, 9}),
                    Contains("value 7 at position 1 is out of range") && !Contains("1-based"));
  CHECK_THROWS_WITH(measure_disorder(Values{2, 3, 1}),
                    Contains("value 3 at position 1") && Contains("1-based"));
  CHECK_THROWS_AS(CompressedFunction(Values{0, 2}), InputError);
  CHECK_THROWS_AS(CompressedPermutation(Values{0, 1}, {}, Values{3}), ArgumentError);
  CHECK_THROWS_AS(CompressedPermutation(Values{0, 1}, {shuffled}, Values{1}), ArgumentError);

  const CompressedPermutation swap(Values{1, 0}, {packed});
  Values batch{0, 2};
  CHECK_THROWS_AS(swap.apply_many(batch), ArgumentError);
  CHECK(batch == Values{0, 2});
  CHECK_THROWS_AS(swap.invert_range(1, batch), ArgumentError);
  CHECK_THROWS_AS(swap.invert_range(~uint64_t{0}, batch), ArgumentError);
  CHECK_THROWS_AS(swap.successor(0, 0), ArgumentError);

  const TemporaryFolder folder;
  CHECK_THROWS_AS(swap.save(folder.write("notes", "mine")), ArgumentError);
  swap.save(folder.path("p"));
  CHECK(mapping_kind(folder.path("p")) == MappingKind::permutation);
  CHECK_THROWS_WITH(CompressedFunction::open(folder.path("p")),
                    Contains("open it as a CompressedPermutation"));
}

/// Spoils a number or some bytes, in such a way that the file still opens.
std::string spoil(std::string image, std::mt19937_64& random) {
  const auto table = table_of(image);
  const uint64_t number = random() % table.size();
  const detail::TableEntry& entry = table[number];
  if (!entry.is_section) {
    return with_value(image, number,
                      random() % 2 == 0 ? entry.value + random() % 5 - 2 : random() >> random() % 64);
  }
  for (uint64_t left = 1 + random() % 40; entry.value != 0 && left > 0; --left)
    image[entry.offset + random() % entry.value] = static_cast<char>(random());
  return image;
}

/// Whether every kind of query on the file answers within its size.
bool answers_in_range(const std::string& path) {
  Values answers;
  uint64_t size = 0;
  const auto keep = [&](const Values& some) { answers.insert(answers.end(), some.begin(), some.end()); };
  if (mapping_kind(path) == MappingKind::function) {
    const auto function = CompressedFunction::open(path);
    size = function.size();
    for (const uint64_t i : random_indexes(5, size)) {
      keep({function.power(i, 1), function.power(i, 100), function.power(i, ~uint64_t{0})});
      keep(function.preimages(i, 70));
    }
    keep(function.preimages(0, 150));
  } else {
    const auto permutation = CompressedPermutation::open(path);
    size = permutation.size();
    if (size == 0) return true;
    Values batch = random_indexes(std::min<uint64_t>(size, 200), size);
    permutation.apply_many(batch);
    permutation.invert_many(batch);
    keep(batch);
    permutation.invert_range(0, batch);
    keep(batch);
    if (permutation.has_runs())
      keep({permutation.successor(permutation.run_count() / 2, size / 2).value_or(0)});
  }
  return std::ranges::all_of(answers, [&](uint64_t answer) { return answer < size; });
}

TEST_CASE("a damaged file is refused, or answers in range") {
  const TemporaryFolder folder;
  const std::string path = folder.path("p");
  std::vector<std::string> images;
  const auto add = [&](const auto& structure) {
    structure.save(path);
    images.push_back(read_file(path));
  };
  const std::vector<Values> samples = sample_permutations(3000);
  for (const PermutationEncoder encoder : {runs, strict, shuffled, packed})
    for (const uint64_t sample : {1, 3, 4, 8})
      add(CompressedPermutation(samples[sample], {encoder, TreeShape::hu_tucker, sample == 8}));
  add(CompressedPermutation(random_runs(equal_lengths(20'000, 16)), {runs}));
  for (const uint64_t reach : {1, 6, 3000}) add(CompressedFunction(deep_function(3000, reach)));

  std::mt19937_64 random(images.size());
  uint64_t opened = 0;
  for (uint64_t round = 0; round < 100 * images.size(); ++round) {
    write_file(path, spoil(images[round % images.size()], random));
    CAPTURE(round);
    try {
      const bool in_range = answers_in_range(path);
      REQUIRE(in_range);
      ++opened;
    } catch (const FormatError& error) {
      REQUIRE_THAT(error.what(), Contains(path));
    }
  }
  CHECK(opened > 30 * images.size());
}

}  // namespace
}  // namespace psidx::test
