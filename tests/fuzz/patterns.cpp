#include <optional>
#include <string>

#include "fuzz/targets.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "psidx/psidx.hpp"

namespace psidx::fuzz {
namespace {

const Index& index_for_patterns(unsigned choice) {
  static const Index dna = IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").finish();
  static const Index aligned =
      IndexBuilder({.input = {.ungap = false}}).add_sequence("a", "GACC--ATGCANN..ACGT").finish();
  static const Index protein = IndexBuilder().add_sequence("p", "MKWWPQRLEIK*").finish();
  if (choice % 3 == 0) return dna;
  return choice % 3 == 1 ? aligned : protein;
}

/// The first byte picks the index and the options, and the rest is a pattern.
void patterns(std::string_view input) {
  if (input.size() < 2) return;
  const auto setting = static_cast<unsigned char>(input.front());
  const std::string_view typed = input.substr(1);
  const Index& index = index_for_patterns(setting);
  const SearchOptions options{.iupac = setting >= 128 ? std::optional(setting >= 192) : std::nullopt,
                              .threads = 1,
                              .skip_bad = true,
                              .reads = (setting & 32) != 0};
  PatternChecker checker(index, options);
  const std::string clean(checker.check({&typed, 1}).front());
  if (!checker.skipped().empty())
    return expect(index.count(typed, options) == 0, "a skipped pattern has no hits");
  expect(!clean.empty() && clean.size() <= 2 * typed.size() + detail::max_repeated_letters,
         "a checked pattern is not empty, and repeats keep to their limit");

  const std::string_view view = clean;
  expect(checker.check({&view, 1}).front() == view && checker.skipped().empty(),
         "checking it again changes nothing");
  expect(index.count(clean, options) == index.locate(typed, options).size(),
         "a checked pattern has the same hits");
  for (const MaximalMatch& match :
       maximal_matches(index, typed, {.min_length = 1, .threads = 1, .skip_bad = true})) {
    expect(match.start < match.end && match.end <= typed.size(), "a maximal match lies in its query");
  }
}

const Target patterns_target("patterns", patterns);

}  // namespace
}  // namespace psidx::fuzz
