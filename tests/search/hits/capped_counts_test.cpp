// Counting up to a limit, against counting everything, which other tests hold to plain scans.

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

std::vector<RecordCount> all_record_counts(const Index& index, Index::Patterns patterns,
                                           const SearchOptions& options) {
  std::vector<RecordCount> all;
  index.count_by_record(patterns, options, [&](std::span<const RecordCount> counts) {
    all.insert(all.end(), counts.begin(), counts.end());
  });
  return all;
}

void check_capped(const Index& index, Index::Patterns patterns, SearchOptions options, std::uint64_t most) {
  std::vector<RecordCount> by_record = all_record_counts(index, patterns, options);
  std::vector<std::uint64_t> totals(patterns.size());
  for (RecordCount& each : by_record) {
    totals[each.pattern] = std::min(totals[each.pattern] + each.count, most);
    each.count = std::min(each.count, most);
  }
  options.max_count = most;
  REQUIRE(index.count_many(patterns, options) == totals);
  REQUIRE(all_record_counts(index, patterns, options) == by_record);
}

TEST_CASE("a count under a limit is the lesser of the two, under any tolerance") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const bool is_dna = seed % 4 != 0;
    const std::string_view letters = is_dna ? "ACGT" : "abAB";
    const auto records = dice.records(1 + dice.below(8), 500, letters);
    const TemporaryFolder folder;
    const Index index = index_of(records, is_dna ? Content::dna : Content::text, dice, folder);
    std::vector<std::string> owned(10);
    for (std::string& pattern : owned) {
      pattern = dice.copy_of(records[dice.below(records.size())], 7 + dice.below(10), dice.below(2),
                             is_dna ? "ACGTR" : letters);
      while (pattern.size() < 7) pattern += dice.pick(letters);
    }
    const std::vector<std::string_view> patterns(owned.begin(), owned.end());
    SearchOptions options{.ignore_case = !is_dna && dice.one_in(2), .best = dice.one_in(5)};
    (seed % 3 == 0 ? options.edits : options.mismatches) = static_cast<unsigned>(dice.below(4));
    if (is_dna && dice.one_in(3)) options.strand = Strand::reverse;
    if (is_dna && dice.one_in(4)) options.circular.all = true;
    if (is_dna && options.edits == 0 && dice.one_in(3)) {
      options.pam = "NG";
      options.skip_bad = true;  // A guide that seems to end in its PAM is refused.
      options.bulges = static_cast<unsigned>(dice.below(2));
    }
    CAPTURE(seed);
    check_capped(index, patterns, options, 1 + dice.below(3));
    check_capped(index, patterns, options, 1 + dice.below(40));
  }
}

TEST_CASE("counts by record under a limit are right whether or not a common pattern fills every record") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    Dice dice(seed);
    std::vector<std::string> records(2 + dice.below(4));
    for (std::string& record : records) {
      while (record.size() < 4000) record += dice.pick("AAAAAACGT");
    }
    if (seed % 2 == 1) records[dice.below(records.size())] = "CAAC";
    const TemporaryFolder folder;
    const std::vector<std::string_view> patterns{"CGTCG", "AA", "AAA", "GGGTC", "CA"};
    CAPTURE(seed);
    check_capped(index_of(records, Content::dna, dice, folder), patterns,
                 {.mismatches = seed % 4 == 2 ? 1U : 0U}, 2);
  }
}

TEST_CASE("the limit on counts is at least 1, and locating ignores it") {
  const Index index = IndexBuilder().add_text("t", "aaaa").finish();
  CHECK_THROWS_AS(index.count("a", {.max_count = 0}), ArgumentError);
  CHECK(index.count("a", {.max_count = 3}) == 3);
  CHECK(index.locate("a", {.max_count = 3}).size() == 4);
}

}  // namespace
}  // namespace psidx::test
