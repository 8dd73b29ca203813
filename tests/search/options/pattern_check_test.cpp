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
    const Motif motif = number % 50 == 7 ? Motif{"A?C", {}} : random_motif(random, letters);
    if (!motif.admitted.empty()) scan_for_motif(motif, number, text, is_dna, mismatches, expected);
    lines += ">" + std::to_string(number) + '\n' + typed.emplace_back(motif.typed) + '\n';
  }
  std::vector<std::uint64_t> counts(typed.size());
  for (const Hit& hit : expected) ++counts[hit.pattern];
  const std::vector<std::string_view> patterns(typed.begin(), typed.end());
  const SearchOptions options{.mismatches = mismatches, .skip_bad = true};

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
  std::vector<std::uint64_t> streamed(typed.size());
  std::size_t rows = 0;
  index.count_many(reader, options, [&](Index::Patterns labels, std::span<const std::uint64_t> more) {
    REQUIRE(labels.size() == more.size());
    for (std::size_t i = 0; i < labels.size(); ++i, ++rows)
      streamed[std::stoul(std::string(labels[i]))] = more[i];
  });
  CHECK(rows == typed.size() - 3);
  CHECK(streamed == counts);
}

TEST_CASE("A checker reports once for many batches, and an error needs no handler") {
  const Index index = IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").finish();
  std::vector<std::string> heard;
  PatternChecker checker(
      index, {.on_notice = [&](Severity, std::string_view message) { heard.emplace_back(message); },
              .skip_bad = true});
  const std::vector<std::string_view> batch{"gaccatgca", "GACN", "3'-AC[GT]-5'", "A?"};
  for (int round = 0; round < 3; ++round) {
    CHECK(std::ranges::equal(checker.check(batch),
                             std::vector<std::string_view>{"gaccatgca", "GACN", "[GT]CA", blank_pattern}));
    CHECK(std::ranges::equal(checker.skipped(), std::vector{3}));
    CHECK(checker.without_skipped(batch, 2) == std::vector<std::string_view>{"gaccatgca", "GACN"});
  }
  CHECK(heard.empty());
  checker.report();
  REQUIRE(heard.size() == 2);
  CHECK_THAT(heard[0], StartsWith("pattern 3 (index 2)") && Contains("first of 3"));
  CHECK_THAT(heard[1], StartsWith("skipped 3 bad patterns: pattern 4 (index 3), 'A?'"));

  CHECK_THROWS_WITH(index.count_many(batch), Contains("pattern 4 (index 3)"));
  const std::vector<std::string_view> reads{"GACC", "GAC.", ""};
  CHECK_THROWS_WITH(index.count(""), Contains("pattern 1 is empty"));
  CHECK(index.count_many(reads, {.reads = true}) == std::vector<std::uint64_t>{1, 0, 0});
}

TEST_CASE("A skipped pattern for text keeps its place") {
  const Index index = IndexBuilder().add_text("t", "a b a").finish();
  const std::vector<std::string_view> batch{"\xff", "a", "", "\xfe", "b", ""};
  CHECK(index.count_many(batch, {.skip_bad = true}) == std::vector<std::uint64_t>{0, 2, 0, 0, 1, 0});
}

TEST_CASE("An odd byte is seen at any place of a pattern of any length") {
  const bool is_dna = GENERATE(true, false);
  const Index index = IndexBuilder({.alphabet = is_dna ? Content::dna : Content::protein})
                          .add_sequence("s", std::string(40, is_dna ? 'A' : 'D'))
                          .finish();
  for (std::size_t size = 2; size <= 40; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      std::string pattern(size, is_dna ? 'A' : 'D');
      pattern[place] = (is_dna ? "Rw" : "Bx")[size % 2];
      REQUIRE(index.count(pattern) == 41 - size);
      pattern[place] = ",\xc1"[size % 2];
      REQUIRE_THROWS_AS(index.count(pattern), ArgumentError);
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
