#include "psidx/search/maximal_matches.hpp"

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

using Matches = std::vector<MaximalMatch>;

/// The oracle: the longest match from each start, by a plain search of the strands.
void scan_for_maximal(const std::vector<std::string>& strands, std::string_view query, std::uint64_t number,
                      std::uint64_t min_length, Matches& out) {
  const auto count = [&](std::string_view stretch) {
    std::uint64_t found = 0;
    for (const std::string& text : strands) {
      for (auto at = text.find(stretch); at != std::string::npos; at = text.find(stretch, at + 1)) ++found;
    }
    return found;
  };
  std::size_t end = 0;
  for (std::size_t start = 0; start < query.size(); ++start) {
    const std::size_t reached = end = std::max(end, start);
    while (end < query.size() && count(query.substr(start, end + 1 - start)) > 0) ++end;
    if (end > reached && end - start >= min_length)
      out.push_back({number, start, end, count(query.substr(start, end - start))});
  }
}

TEST_CASE("maximal matches are those of a plain scan") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const bool is_dna = seed % 2 == 0;
    const std::string_view letters = is_dna ? "ACGT" : "abc \n";
    const auto records = dice.records(1 + dice.below(6), 600, letters);
    const TemporaryFolder folder;
    const Index index = index_of(records, is_dna ? Content::dna : Content::text, dice, folder);

    MaximalMatchOptions options{.min_length = 1 + dice.below(25)};
    if (is_dna && dice.one_in(3)) options.strand = dice.one_in(2) ? Strand::forward : Strand::reverse;
    std::vector<std::string> strands;
    for (const std::string& record : records) {
      if (options.strand != Strand::reverse) strands.push_back(record);
      if (is_dna && options.strand != Strand::forward) strands.push_back(reverse_complement_of(record));
    }
    std::vector<std::string> queries(4);
    Matches expected;
    for (std::size_t query = 0; query < queries.size(); ++query) {
      do {
        queries[query] += dice.copy_of(strands[dice.below(strands.size())], dice.below(250), dice.below(3),
                                       is_dna ? "ACGTN" : "abx");
        if (dice.one_in(4)) queries[query] += dice.pick(letters);
      } while (queries[query].empty() || dice.one_in(2));
      scan_for_maximal(strands, queries[query], query, options.min_length, expected);
    }
    REQUIRE(maximal_matches(index, std::vector<std::string_view>(queries.begin(), queries.end()), options) ==
            expected);
  }
}

// A search from each start would take 10^11 steps here, and never end.
TEST_CASE("long queries match whole, or in a few long stretches") {
  Dice dice(1);
  std::string bases(500000, 'A');
  for (char& base : bases) base = dice.pick("ACGT");
  const std::uint64_t size = bases.size();
  const Index index = IndexBuilder().add_sequence("s", bases).finish();
  CHECK(maximal_matches(index, bases) == Matches{{0, 0, size, 1}});
  bases[123456] = 'N';
  CHECK(maximal_matches(index, bases) == Matches{{0, 0, 123456, 1}, {0, 123457, size, 1}});
  CHECK(maximal_matches(index, reverse_complement_of(bases)) ==
        Matches{{0, 0, size - 123457, 1}, {0, size - 123456, size, 1}});

  const Index runs = IndexBuilder()
                         .add_sequence("a", std::string(size / 2, 'A'))
                         .add_sequence("t", std::string(size, 'T'))
                         .finish();
  CHECK(maximal_matches(runs, std::string(size, 'a')) == Matches{{0, 0, size, 1}});
}

TEST_CASE("maximal matches refuse an empty query and a length of 0") {
  const Index index = IndexBuilder().add_text("t", "banana").finish();
  CHECK_THROWS_AS(maximal_matches(index, ""), ArgumentError);
  CHECK_THROWS_AS(maximal_matches(index, "ban", {.min_length = 0}), ArgumentError);
  CHECK_THROWS_AS(maximal_matches(index, "ban", {.strand = Strand::reverse}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
