#include "psidx/search/continuations.hpp"

#include <map>

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

/// The whole characters of the texts below. Any other byte stands alone.
const std::vector<std::string> wide_characters{"é", "語", "😀"};

std::string characters_beside(std::string_view side, std::uint64_t length, bool before) {
  std::size_t size = 0;
  for (; length > 0 && size < side.size(); --length) {
    const auto wide = std::ranges::find_if(wide_characters, [&](const std::string& character) {
      return before ? side.substr(0, side.size() - size).ends_with(character)
                    : side.substr(size).starts_with(character);
    });
    size += wide == wide_characters.end() ? 1 : wide->size();
  }
  return std::string(before ? side.substr(side.size() - size) : side.substr(0, size));
}

std::vector<Continuation> scan_for_continuations(const std::vector<std::string>& records,
                                                 const std::string& pattern,
                                                 const ContinuationOptions& options) {
  std::map<std::string, std::uint64_t> counts;
  for (const std::string_view record : records) {
    for (std::size_t at = record.find(pattern); at != std::string_view::npos;
         at = record.find(pattern, at + 1)) {
      const std::string_view side =
          options.before ? record.substr(0, at) : record.substr(at + pattern.size());
      ++counts[characters_beside(side, options.length, options.before)];
    }
  }
  std::vector<Continuation> found;
  found.reserve(counts.size());
  for (const auto& [text, count] : counts) found.push_back({0, text, count});
  std::ranges::stable_sort(found, std::greater{}, &Continuation::count);
  if (options.top > 0 && found.size() > options.top) found.resize(options.top);
  return found;
}

ContinuationOptions random_continuation_options(Dice& dice) {
  return {.length = 1 + dice.below(dice.one_in(4) ? 30 : 4), .top = dice.below(6), .before = dice.one_in(2)};
}

TEST_CASE("continuations in text are those of a plain scan", "[next]") {
  // Pieces of characters too, which can never add up to another whole one.
  const std::vector<std::string> pieces{"a",  "a",         "b",     ".",     "é",   "語",
                                        "😀", "\xe8\xaa.", "\xc3.", "b\xa9", "\xf0"};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::vector<std::string> records(1 + dice.below(12));
    for (std::string& record : records) {
      const std::size_t kinds = 2 + dice.below(pieces.size() - 1);
      for (std::size_t left = dice.below(150); left > 0; --left) record += pieces[dice.below(kinds)];
    }
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::text, dice, folder);
    for (int round = 0; round < 8; ++round) {
      const std::string pattern = pieces[dice.below(pieces.size())] + (dice.one_in(3) ? "a" : "");
      ContinuationOptions options = random_continuation_options(dice);
      options.raw_bytes = true;
      const std::vector<std::string_view> patterns{pattern};
      REQUIRE(continuations(index, patterns, options) == scan_for_continuations(records, pattern, options));
    }
  }
}

TEST_CASE("continuations in DNA follow the strands asked for", "[next]") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::vector<std::string> records = dice.records(1 + dice.below(6), 400, "ACGT");
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::dna, dice, folder);
    for (const Strand strand : {Strand::forward, Strand::reverse, Strand::both}) {
      std::vector<std::string> strands;
      for (const std::string& record : records) {
        if (strand != Strand::reverse) strands.push_back(record);
        if (strand != Strand::forward) strands.push_back(reverse_complement_of(record));
      }
      ContinuationOptions options = random_continuation_options(dice);
      options.strand = strand;
      const std::string pattern{dice.pick("ACGT"), dice.pick("ACGT")};
      const std::vector<std::string_view> patterns{pattern};
      REQUIRE(continuations(index, patterns, options) == scan_for_continuations(strands, pattern, options));
    }
  }
}

TEST_CASE("continuations sum over the spellings of each pattern of a batch", "[next]") {
  const Index index = IndexBuilder().add_text("t", "Éa éa éb ß1 ẞ1").finish();
  const std::vector<std::string_view> patterns{"é", "none", "ß", "1"};
  CHECK(continuations(index, patterns, {.ignore_case = true}) ==
        std::vector<Continuation>{{0, "a", 2}, {0, "b", 1}, {2, "1", 2}, {3, "", 1}, {3, " ", 1}});
  CHECK_THROWS_AS(continuations(index, patterns, {.length = 0}), ArgumentError);
  CHECK_THROWS_AS(continuations(index, patterns, {.strand = Strand::reverse}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
