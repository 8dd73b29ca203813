#include <random>

#include "psidx/psidx.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

/// A pattern as it is typed, and the letters that each of its positions admits.
struct Motif {
  std::string typed;
  std::vector<std::string> admitted;
};

Motif random_motif(std::mt19937& random, std::string_view letters) {
  Motif motif;
  for (auto length = 3 + random() % 4; length-- > 0;) {
    std::string listed(1, letters[random() % letters.size()]);
    const auto form = random() % 3;
    for (auto more = form == 0 ? 0 : random() % letters.size(); more-- > 0;)
      listed += letters[random() % letters.size()];
    motif.typed += form == 0 ? listed : (form == 1 ? "[" : "[^") + listed + ']';
    std::string& admitted = motif.admitted.emplace_back(letters);
    std::erase_if(admitted,
                  [&](char letter) { return (listed.find(letter) == std::string::npos) != (form == 2); });
  }
  return motif;
}

void scan_for_motif(const Motif& motif, std::uint64_t number, std::string_view text, bool is_dna,
                    unsigned most, std::vector<Hit>& hits) {
  const std::size_t size = motif.admitted.size();
  for (std::size_t start = 0; start + size <= text.size(); ++start) {
    for (const char strand : std::string_view(is_dna ? "+-" : ".")) {
      unsigned mismatches = 0;
      for (std::size_t i = 0; i < size; ++i) {
        const char letter = strand == '-' ? "TGCA"[std::string_view("ACGT").find(text[start + size - 1 - i])]
                                          : text[start + i];
        mismatches += motif.admitted[i].find(letter) == std::string::npos ? 1 : 0;
      }
      if (mismatches <= most) hits.push_back({number, 0, start, start + size, mismatches, strand});
    }
  }
}

TEST_CASE("Classes match as a scan does, however many a batch has") {
  const bool is_dna = GENERATE(true, false);
  const unsigned mismatches = GENERATE(0, 1);
  const std::string_view letters = is_dna ? "ACGT" : "DEFHKLPQ";
  std::mt19937 random(1);
  std::string text(150, ' ');
  for (char& letter : text) letter = letters[random() % letters.size()];
  const Index index = IndexBuilder().add_sequence("s", text).finish();

  std::vector<std::string> typed;
  std::vector<Hit> expected;
  std::string lines;
  for (std::uint64_t number = 0; number < 120; ++number) {
    const Motif motif = number % 50 == 7 ? Motif{"A,C", {}} : random_motif(random, letters);
    if (!motif.admitted.empty()) scan_for_motif(motif, number, text, is_dna, mismatches, expected);
    lines += typed.emplace_back(motif.typed) + '\n';
  }
  std::vector<std::uint64_t> counts(typed.size());
  for (const Hit& hit : expected) ++counts[hit.pattern];
  const std::vector<std::string_view> patterns(typed.begin(), typed.end());
  const SearchOptions options{.mismatches = mismatches};

  std::vector<Hit> hits;
  index.locate_many(patterns, options, [&](const HitBatch& batch) {
    hits.insert(hits.end(), batch.hits.begin(), batch.hits.end());
  });
  CHECK(hits == expected);
  CHECK(index.count_many(patterns, options) == counts);

  std::vector<std::uint64_t> by_record(typed.size());
  index.count_by_record(patterns, options, [&](std::span<const RecordCount> some) {
    for (const RecordCount& one : some) by_record[one.pattern] += one.count;
  });
  CHECK(by_record == counts);

  const TemporaryFolder folder;
  PatternReader reader(folder.write("p", lines), {.sequences = true, .encoding = ""});
  std::vector<std::string> labels;
  std::vector<std::uint64_t> streamed;
  index.count_many(reader, options, [&](Index::Patterns some, std::span<const std::uint64_t> more) {
    labels.insert(labels.end(), some.begin(), some.end());
    streamed.insert(streamed.end(), more.begin(), more.end());
  });
  CHECK(labels == typed);
  CHECK(streamed == counts);
}

TEST_CASE("A checker gathers troubles over batches, and an error gives its place") {
  const Index index = IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").finish();
  std::vector<std::string> heard;
  PatternChecker checker(
      index, {.on_notice = [&](Severity, std::string_view message) { heard.emplace_back(message); }});
  const std::vector<std::string_view> batch{"gaccatgca", "GACN", "3'-AC[GT]-5'", "A?"};
  for (int round = 0; round < 3; ++round) {
    CHECK(std::ranges::equal(checker.check(batch),
                             std::vector<std::string_view>{"gaccatgca", "GACN", "[GT]CA", blank_pattern}));
  }
  CHECK(heard.empty());
  checker.report();
  REQUIRE(heard.size() == 3);
  CHECK_THAT(heard[0], StartsWith("pattern 2 (index 1), 'GACN'") && Contains("first of 3"));

  CHECK_THROWS_WITH(index.count_many(batch, {.strict = true}), Contains("pattern 2 (index 1)"));
  CHECK_THROWS_WITH(index.count_many(std::vector<std::string_view>{"A", "C", ""}),
                    Contains("pattern 3 (index 2) is empty"));
}

TEST_CASE("An odd byte is seen at any place of a pattern of any length") {
  const bool is_dna = GENERATE(true, false);
  const Index index = IndexBuilder().add_sequence("s", is_dna ? "ACGT" : "EFLPQ").finish();
  PatternChecker checker(index, {.strict = true});
  for (std::size_t size = 1; size <= 40; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      std::string pattern(size, 'A');
      const std::string_view view = pattern;
      REQUIRE(checker.check({&view, 1}).front() == view);
      pattern[place] = "Bb,\xc1"[(size + place) % 4];
      REQUIRE_THROWS_AS(checker.check({&view, 1}), ArgumentError);
    }
  }
}

TEST_CASE("A pattern may have 56 different classes") {
  const Index index = IndexBuilder().add_sequence("p", std::string(60, 'W') + "EFLPQ").finish();
  const auto with_classes = [](int count) {
    std::string pattern;
    for (int i = 0; i < count; ++i) pattern += {'[', 'W', "ACDEFGHI"[i % 8], "KLMNPQRS"[i / 8], ']'};
    return pattern;
  };
  CHECK(index.count(with_classes(56)) == 5);
  CHECK_THROWS_WITH(index.count(with_classes(57)), Contains("more than 56 different classes"));
}

}  // namespace
}  // namespace psidx::test
