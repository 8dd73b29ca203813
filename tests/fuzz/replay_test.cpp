#include <catch2/catch.hpp>
#include <filesystem>
#include <random>

#include "fuzz/damage.hpp"
#include "fuzz/samples.hpp"
#include "fuzz/targets.hpp"
#include "psidx/error.hpp"
#include "support/files.hpp"

namespace psidx::fuzz {
namespace {

void replay(const std::string& name, void (&target)(std::string_view)) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(PSIDX_FUZZ_CASES "/" + name)) {
    CAPTURE(entry.path());
    CHECK_NOTHROW(target(test::read_file(entry.path())));
    ++count;
  }
  CHECK(count > 0);
}

TEST_CASE("The kept inputs do no harm") {
  replay("readers", readers);
  replay("regions", regions);
  replay("stored_files", stored_files);
}

TEST_CASE("Seeded damage to every layout does no harm") {
  std::mt19937 random(1);
  for (std::size_t round = 0; round < 40 * samples().size(); ++round) {
    std::string input(1, static_cast<char>(round % samples().size()));
    while (input.size() <= edit_bytes * (1 + round % 3)) input += static_cast<char>(random());
    CAPTURE(round);
    CHECK_NOTHROW(stored_files(input));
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
