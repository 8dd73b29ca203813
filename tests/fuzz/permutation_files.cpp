#include "fuzz/damage.hpp"
#include "psidx/permutation/function.hpp"
#include "support/files.hpp"
#include "support/permutations.hpp"

namespace psidx::fuzz {
namespace {

std::vector<std::string> make_permutation_files() {
  using enum PermutationEncoder;
  using namespace test;
  constexpr std::uint64_t size = 1500;
  const TemporaryFolder folder;
  std::vector<std::string> files;
  const auto keep = [&](const auto& structure) {
    structure.save(folder.path("p"));
    files.push_back(folder.read("p"));
  };
  const auto in_runs = [](std::uint64_t count) { return random_runs(equal_lengths(size, count)); };
  for (const std::uint64_t count : {4, 20, 500})
    keep(CompressedPermutation(in_runs(count), {.encoder = runs}));
  for (const std::uint64_t length : {2, 100})
    keep(CompressedPermutation(stretched(in_runs(5), length), {.encoder = strict}));
  keep(CompressedPermutation(random_shuffle_of(equal_lengths(size, 5), true),
                             {.encoder = shuffled, .monotone = true}));
  keep(CompressedPermutation(in_runs(500), {.encoder = packed}));
  keep(PermutationPowers(in_runs(20)));
  keep(CompressedFunction(random_indexes(size, size)));
  return files;
}

/// An answer may be wrong, but callers index their own arrays with it.
void expect_below(std::uint64_t size, const test::Values& answers) {
  expect(std::ranges::all_of(answers, [&](std::uint64_t answer) { return answer < size; }),
         "answers are in range");
}

test::Values some_below(std::uint64_t size) {
  return size == 0 ? test::Values() : test::random_indexes(std::min<std::uint64_t>(size, 70), size);
}

void query_permutation(const CompressedPermutation& permutation) {
  test::Values batch = some_below(permutation.size());
  permutation.apply_many(batch);
  expect_below(permutation.size(), batch);
  permutation.invert_many(batch);
  expect_below(permutation.size(), batch);
  permutation.invert_range(0, batch);
  expect_below(permutation.size(), batch);
  if (permutation.has_runs())
    static_cast<void>(permutation.successor(permutation.run_count() / 2, permutation.size() / 2));
}

template <class Mapping>
void query_powers(const Mapping& mapping) {
  for (const int exponent : {1, 3, 1'000'000}) {
    test::Values batch = some_below(mapping.size());
    mapping.power_many(batch, exponent);
    expect_below(mapping.size(), batch);
  }
}

/// The first byte picks a sample file, and the rest is damage to it, as `damaged` reads it.
void permutation_files(std::string_view input) {
  static const std::vector<std::string> files = make_permutation_files();
  if (input.empty()) return;
  const MemoryFile file(damaged(picked(files, input), input.substr(1)));
  attempt([&] { query_permutation(CompressedPermutation::open(file.path())); });
  attempt([&] { query_powers(PermutationPowers::open(file.path())); });
  attempt([&] {
    const auto function = CompressedFunction::open(file.path());
    query_powers(function);
    expect_below(function.size(), function.preimages(0, 2));
  });
}

const Target permutation_files_target("permutation_files", permutation_files);

}  // namespace
}  // namespace psidx::fuzz
