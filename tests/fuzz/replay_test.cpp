#include <filesystem>
#include <random>
#include <set>

#include "fuzz/damage.hpp"
#include "fuzz/samples.hpp"
#include "fuzz/targets.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::fuzz {
namespace {

TEST_CASE("Every target has kept inputs, and they do no harm") {
  std::set<std::string> replayed;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(PSIDX_FUZZ_CASES)) {
    if (entry.is_directory()) continue;
    const std::string target = entry.path().parent_path().filename();
    CAPTURE(entry.path());
    CHECK_NOTHROW(Target::all().at(target)(test::read_file(entry.path())));
    replayed.insert(target);
  }
  CHECK(replayed.size() == Target::all().size());
}

TEST_CASE("Seeded damage to every kind of file and every layout does no harm") {
  const auto [target, rounds] =
      GENERATE(table<std::string, std::size_t>({{"stored_files", 40 * samples().size()},
                                                {"permutation_files", 400},
                                                {"word_files", 150},
                                                {"manifests", 150}}));
  std::mt19937 random(1);
  for (std::size_t round = 0; round < rounds; ++round) {
    std::string input(1, static_cast<char>(round));
    while (input.size() <= edit_bytes * (1 + round / 7 % 3)) input += static_cast<char>(random());
    CAPTURE(target, round);
    CHECK_NOTHROW(Target::all().at(target)(input));
  }
}

TEST_CASE("Verifying notices a change to any byte") {
  std::string file = samples()[GENERATE(1, 9)].file;
  REQUIRE(damaged(file, "") == file);
  REQUIRE_NOTHROW(open_on_heap(file).verify());
  std::size_t noticed = 0;
  for (char& byte : file) {
    byte ^= 0x20;
    try {
      open_on_heap(file).verify();
    } catch (const FormatError&) {
      ++noticed;
    }
    byte ^= 0x20;
  }
  CHECK(noticed == file.size());
}

}  // namespace
}  // namespace psidx::fuzz
