#include <rapidcheck.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

bool code_covers(char code, char letter) {
  static const std::map<char, std::string> bases{{'A', "A"},   {'C', "C"},   {'G', "G"},   {'T', "T"},
                                                 {'R', "AG"},  {'Y', "CT"},  {'S', "CG"},  {'W', "AT"},
                                                 {'K', "GT"},  {'M', "AC"},  {'B', "CGT"}, {'D', "AGT"},
                                                 {'H', "ACT"}, {'V', "ACG"}, {'N', "ACGT"}};
  return std::ranges::includes(bases.at(code), bases.at(letter));
}

/// The oracle: every pattern against every place.
class InexactScan {
 public:
  InexactScan(Content content, const SearchOptions& options) : content_(content), options_(options) {
    for (int wanted = 0; wanted < 256; ++wanted) {
      matches_[wanted][wanted] = 1;
      if (options.ignore_case)
        matches_[wanted][std::tolower(wanted)] = matches_[wanted][std::toupper(wanted)] = 1;
    }
    const std::string_view codes = options.iupac == true ? "ACGTRYSWKMBDHVN" : "";
    for (const char code : codes) {
      for (const char letter : codes) {
        matches_[static_cast<unsigned char>(code)][static_cast<unsigned char>(letter)] =
            code_covers(code, letter) ? 1 : 0;
      }
    }
  }

  [[nodiscard]] std::vector<Hit> hits(const std::vector<std::string>& records,
                                      Index::Patterns patterns) const {
    std::vector<Hit> found;
    for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
      std::vector<std::pair<char, std::string>> strands;
      if (options_.strand != Strand::reverse)
        strands.emplace_back(content_ == Content::dna ? '+' : '.', patterns[pattern]);
      if (content_ == Content::dna && options_.strand != Strand::forward) {
        strands.emplace_back('-', reverse_complement_of(patterns[pattern]));
      }
      const std::size_t size = patterns[pattern].size();
      for (std::size_t record = 0; record < records.size(); ++record) {
        for (std::size_t start = 0; start + size <= records[record].size(); ++start) {
          for (const auto& [strand, sought] : strands) {
            const unsigned mismatches = distance(sought, &records[record][start]);
            if (mismatches <= options_.mismatches)
              found.push_back({pattern, record, start, start + size, mismatches, strand});
          }
        }
      }
    }
    return found;
  }

 private:
  [[nodiscard]] unsigned distance(std::string_view sought, const char* text) const {
    unsigned mismatches = 0;
    for (std::size_t i = 0; i < sought.size() && mismatches <= options_.mismatches; ++i) {
      mismatches += 1 - matches_[static_cast<unsigned char>(sought[i])][static_cast<unsigned char>(text[i])];
    }
    return mismatches;
  }

  Content content_;
  SearchOptions options_;
  std::array<std::array<unsigned char, 256>, 256> matches_{};
};

std::vector<Hit> all_hits(const Index& index, Index::Patterns patterns, const SearchOptions& options) {
  std::vector<Hit> hits;
  index.locate_many(patterns, options, [&](const HitBatch& batch) {
    hits.insert(hits.end(), batch.hits.begin(), batch.hits.end());
  });
  return hits;
}

/// Whether a random search of a random index agrees with the scan.
bool agrees_with_scan(std::uint64_t seed, Content content, std::string_view letters, std::string_view typed) {
  Dice dice(seed);
  const auto records = dice.records(1 + dice.below(5), dice.one_in(20) ? 8000 : 400, letters);
  const TemporaryFolder folder;
  const Index index = index_of(records, content, dice, folder);

  SearchOptions options{.mismatches = static_cast<unsigned>(dice.below(7)), .threads = 1};
  options.iupac = content == Content::dna && dice.one_in(2);
  options.raw_bytes = true;
  options.ignore_case = content == Content::text && dice.one_in(2);
  if (content == Content::dna && dice.one_in(3))
    options.strand = dice.one_in(2) ? Strand::forward : Strand::reverse;
  std::vector<std::string> owned(12);
  for (std::string& pattern : owned) {
    pattern = dice.copy_of(records[dice.below(records.size())], 1 + dice.below(50), dice.below(6), typed);
    if (options.iupac == true && dice.one_in(3))
      pattern.insert(dice.below(pattern.size() + 1), dice.below(12), 'N');
    if (pattern.empty()) pattern = dice.pick(typed);
  }
  const std::vector<std::string_view> patterns(owned.begin(), owned.end());

  const std::vector<Hit> expected = InexactScan(content, options).hits(records, patterns);
  std::vector<std::uint64_t> counts(patterns.size());
  for (const Hit& hit : expected) ++counts[hit.pattern];
  return index.count_many(patterns, options) == counts && all_hits(index, patterns, options) == expected;
}

std::uint64_t any_seed() {
  return *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
}

Index one_sequence(std::string_view bases) {
  return IndexBuilder({.alphabet = Content::dna}).add_sequence("s", bases).finish();
}

TEST_CASE("inexact search finds what a plain scan finds") {
  CHECK(rc::check("in DNA", [] {
    const std::string_view letters =
        *rc::gen::element<std::string_view>("ACGT", "AT", "ACGTACGTACGTACGTNRYKB");
    RC_ASSERT(agrees_with_scan(any_seed(), Content::dna, letters, "ACGTACGTRYSWKMBDHVN"));
  }));
  CHECK(rc::check("in protein", [] {
    RC_ASSERT(agrees_with_scan(any_seed(), Content::protein, "ACDEFGHIKLMNPQRSTVWY", "ALUX"));
  }));
  CHECK(rc::check("in text", [] {
    using namespace std::string_view_literals;
    RC_ASSERT(agrees_with_scan(any_seed(), Content::text, "aAbBzZ@`[{ \n\0\xc9\xe9"sv, "aAbBqQ@`\0\xc9"sv));
  }));
}

TEST_CASE("a code in the text matches only a code that covers it") {
  const Index index = one_sequence("AGRNC");
  const SearchOptions options{.strand = Strand::forward, .iupac = true};
  CHECK(index.count("A", options) == 1);
  CHECK(index.count("r", options) == 3);
  CHECK(index.count("V", options) == 4);
  CHECK(index.count("N", options) == 5);
  CHECK(index.count("N", {.strand = Strand::forward}) == 1);
}

TEST_CASE("a pattern that matches everywhere is counted whole, and limited at once") {
  Dice dice(1);
  std::string bases(30000, 'A');
  for (char& base : bases) base = dice.pick("ACGT");
  const Index index = one_sequence(bases);
  CHECK(index.count(std::string(40, 'N'), {.iupac = true}) == 2 * (bases.size() - 39));
  CHECK(index.count("ACGT", {.mismatches = 4}) == 2 * (bases.size() - 3));
  CHECK(index.locate(std::string(40, 'N'), {.mismatches = 2, .iupac = true, .max_hits = 7}).size() == 7);

  SECTION("with runs of wildcards between its letters") {
    const std::string pattern = std::string(14, 'N') + "V" + std::string(8, 'N') + "B";
    const std::vector<std::string_view> patterns(3, pattern);
    const SearchOptions options{.iupac = true};
    const std::uint64_t expected =
        InexactScan(Content::dna, options).hits({bases}, {patterns.data(), 1}).size();
    CHECK(index.count_many(patterns, options) == std::vector<std::uint64_t>(3, expected));
  }
}

TEST_CASE("limited hits are true, and the same in any batch and on any threads") {
  Dice dice(2);
  const auto records = dice.records(4, 8000, "ACGT");
  const TemporaryFolder folder;
  const Index index = index_of(records, Content::dna, dice, folder);
  std::vector<std::string> owned(300);
  for (std::string& pattern : owned) pattern = "AC" + dice.copy_of(records[0], 5 + dice.below(12), 1, "ACGT");
  const std::vector<std::string_view> patterns(owned.begin(), owned.end());

  const std::vector<Hit> limited = all_hits(index, patterns, {.mismatches = 2, .max_hits = 5, .threads = 4});
  std::vector<Hit> one_by_one;
  for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
    const std::vector<Hit> every = index.locate(patterns[pattern], {.mismatches = 2});
    const std::vector<Hit> some =
        index.locate(patterns[pattern], {.mismatches = 2, .max_hits = 5, .threads = 1});
    REQUIRE(some.size() == std::min<std::size_t>(every.size(), 5));
    for (Hit hit : some) {
      REQUIRE(std::ranges::count(every, hit) == 1);
      hit.pattern = pattern;
      one_by_one.push_back(hit);
    }
  }
  CHECK(limited == one_by_one);
}

TEST_CASE("options that cannot be are refused") {
  CHECK_THROWS_WITH(one_sequence("ACGT").count("ACGTACGT", {.mismatches = 7}), Contains("the most is 6"));
  const Index text = IndexBuilder().add_text("t", "NANA").finish();
  CHECK_THROWS_AS(text.count("N", {.iupac = true}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
