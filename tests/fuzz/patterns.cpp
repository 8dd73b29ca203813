#include <algorithm>

#include "fuzz/targets.hpp"
#include "psidx/psidx.hpp"

namespace psidx::fuzz {
namespace {

const Index& index_for_patterns(unsigned choice) {
  static const Index dna = IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").finish();
  static const Index aligned = IndexBuilder().add_sequence("a", "GACC--ATGCANN..ACGT").finish();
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
  const SearchOptions options{
      .iupac = setting >= 128, .threads = 1, .on_notice = [](Severity, std::string_view) {}};
  try {
    PatternChecker checker(index, options);
    const std::string clean(checker.check({&typed, 1}).front());
    checker.report();
    expect(!clean.empty() && clean.size() <= typed.size(), "checking leaves something, and adds nothing");
    expect(index.count(clean, options) == index.locate(typed, options).size(),
           "a checked pattern has the same hits");
    for (const MaximalMatch& match : maximal_matches(index, typed, {.min_length = 1, .threads = 1})) {
      expect(match.start < match.end && match.end <= typed.size(), "a maximal match lies in its query");
    }
  } catch (const ArgumentError& error) {
    expect(std::string_view(error.what()).ends_with("different classes"),
           "only too many classes are refused");
  }
}

const Target patterns_target("patterns", patterns);

}  // namespace
}  // namespace psidx::fuzz
