#include <random>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "psidx/search/sam.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

struct PrimaryRow {
  std::string name;
  unsigned flag = 0;
  std::string record;
  std::size_t position = 0;
  unsigned quality = 0;
};

std::vector<PrimaryRow> primary_rows(const Index& index, const SearchOptions& options,
                                     const std::vector<std::string_view>& names,
                                     const std::vector<std::string_view>& reads) {
  std::stringstream text;
  SamWriter(index, options, [&](std::string_view lines) { text << lines; }).write(names, reads);
  std::vector<PrimaryRow> rows;
  for (std::string line; std::getline(text, line);) {
    PrimaryRow row;
    std::istringstream(line) >> row.name >> row.flag >> row.record >> row.position >> row.quality;
    if (line[0] != '@' && row.flag < 256) rows.push_back(row);
  }
  return rows;
}

TEST_CASE("different labels stay different in SAM") {
  const Index index = IndexBuilder().add_sequence("c", "TTGACCATGCAAGG").finish();
  const std::string first_long = std::string(300, 'x') + '1';
  const std::string second_long = std::string(300, 'x') + '2';
  const std::vector<std::string_view> names{"α-tub", "β-tub", "a b",      "a_b",
                                            "a@b",   "*",     first_long, second_long};
  std::set<std::string> written;
  for (const PrimaryRow& row : primary_rows(index, {}, names, {names.size(), "GACCATGCA"})) {
    CHECK_THAT(row.name, Catch::Matchers::Matches("[!-?A-~]{1,254}"));
    written.insert(row.name);
  }
  CHECK(written.size() == names.size());
}

TEST_CASE("MAPQ is 0 just where a scan finds another site as good, whatever max_hits leaves out") {
  std::mt19937 random(1);
  std::string genome(3000, 'A');
  for (char& base : genome) base = "ACGT"[random() % 4];
  const Index index = IndexBuilder().add_sequence("c", genome).finish();
  constexpr std::size_t length = 7;
  const auto mismatches_at = [&](std::size_t start, std::string_view read) {
    unsigned count = 0;
    for (std::size_t i = 0; i < length; ++i) count += genome[start + i] != read[i] ? 1 : 0;
    return count;
  };
  std::vector<std::string_view> reads;
  reads.reserve(200);
  for (std::size_t start = 0; start < 200; ++start)
    reads.push_back(std::string_view(genome).substr(start, length));

  SearchOptions options;
  options.strand = Strand::forward;
  options.mismatches = GENERATE(0U, 1U);
  options.best = GENERATE(false, true);
  options.max_hits = GENERATE(1U, 2U, 1000U);
  const std::vector<PrimaryRow> rows = primary_rows(index, options, reads, reads);
  REQUIRE(rows.size() == reads.size());
  for (std::size_t read = 0; read < reads.size(); ++read) {
    std::size_t as_good = 0;
    for (std::size_t start = 0; start + length <= genome.size(); ++start) {
      if (mismatches_at(start, reads[read]) <= mismatches_at(rows[read].position - 1, reads[read])) ++as_good;
    }
    CHECK(rows[read].quality == (as_good > 1 ? 0 : 255));
  }
}

TEST_CASE("in SAM, N is a no-call") {
  const Index index = IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").finish();
  CHECK(primary_rows(index, {}, {"r"}, {"TTGACNATGCAAGG"}).at(0).record == "*");
  CHECK(primary_rows(index, {.mismatches = 1}, {"r"}, {"TTGACNATGCAAGG"}).at(0).record == "c");
}

}  // namespace
}  // namespace psidx::test
