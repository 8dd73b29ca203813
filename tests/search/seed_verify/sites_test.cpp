// Edits, guides, circles and the best hits, against their definitions.

#include "psidx/error.hpp"
#include "search/plain_sites.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

std::string described(const std::vector<Hit>& hits) {
  std::string text;
  for (const Hit& hit : hits) {
    for (const std::uint64_t number :
         {hit.pattern, hit.record, hit.start, hit.end, std::uint64_t{hit.mismatches}}) {
      text += std::to_string(number) + ' ';
    }
    text += hit.strand + std::to_string(hit.bulge) + '\n';
  }
  return text;
}

Index dna_index(std::string_view bases) {
  return IndexBuilder({.alphabet = Content::dna}).add_sequence("r0", bases).finish();
}

/// A stretch of a record, perhaps across its origin, with some substitutions, insertions and deletions.
std::string mutated(Dice& dice, const std::string& record, std::size_t changes, bool has_gaps,
                    std::string_view letters) {
  const std::size_t size = 1 + dice.below(dice.one_in(12) ? 100 : 28);
  std::string pattern = record.empty() ? "" : stretch_of(record, true, dice.below(record.size()), size);
  for (; changes > 0; --changes) {
    const std::size_t removed = has_gaps ? dice.below(2) : 1;
    pattern.replace(dice.below(pattern.size() + 1), removed, has_gaps ? dice.below(2) : 1,
                    dice.pick(letters));
  }
  return pattern.empty() ? std::string(1, dice.pick(letters)) : pattern;
}

Context plain_context(const std::string& record, bool is_circle, const Hit& hit, Flanks flanks) {
  if (hit.strand == '-') std::swap(flanks.before, flanks.after);
  const std::size_t before = std::min(flanks.before, is_circle ? record.size() : hit.start);
  Context forward{stretch_of(record, is_circle, hit.start - before + (is_circle ? record.size() : 0), before),
                  stretch_of(record, is_circle, hit.start, hit.end - hit.start),
                  stretch_of(record, is_circle, hit.end, std::min(flanks.after, record.size()))};
  if (hit.strand != '-') return forward;
  return {reverse_complement_of(forward.right), reverse_complement_of(forward.match),
          reverse_complement_of(forward.left)};
}

/// Searches random records under `options`, and some more of its own choice.
void check_against_definitions(Dice& dice, Content content, SearchOptions options) {
  const std::string_view letters = content != Content::dna ? "EFILPQ"
                                   : dice.one_in(4)        ? "ACGTACGTN"
                                   : dice.one_in(4)        ? "AG"
                                                           : "ACGT";
  std::vector<std::string> records = dice.records(1 + dice.below(3), dice.one_in(3) ? 12 : 150, letters);
  records.push_back(stretch_of(dice.records(1, 5, letters)[0] + letters[0], true, 0, dice.below(60)));
  const TemporaryFolder folder;
  const Index index = index_of(records, content, dice, folder);

  options.threads = 1;
  // A guide with no exact site is refused if it seems to hold its PAM.
  options.skip_bad = !options.pam.empty();
  options.best = dice.one_in(4);
  options.iupac = content == Content::dna && dice.one_in(4);
  if (content == Content::dna) options.strand = static_cast<Strand>(dice.below(3));
  if (options.circular.empty() && dice.one_in(3)) options.circular.names = {"r0", "r1"};
  options.context = {dice.below(20), dice.below(20)};
  std::vector<std::string> patterns(4);
  for (std::string& pattern : patterns) {
    pattern =
        mutated(dice, records[dice.below(records.size())], dice.below(2 + options.edits + options.mismatches),
                options.edits + options.bulges > 0, options.iupac == true ? "ACGTRYN" : letters);
  }
  const std::vector<std::string_view> views(patterns.begin(), patterns.end());
  CAPTURE(records, patterns, options.edits, options.mismatches, options.pam, options.bulges, options.best,
          options.circular.empty());

  std::vector<Hit> expected = PlainSites(content, options).hits(records, patterns);
  PatternChecker checker(index, options);
  checker.check(views);
  std::erase_if(expected, [&](const Hit& hit) {
    return (hit.mismatches > 0 || hit.bulge != 0) && std::ranges::count(checker.skipped(), hit.pattern) > 0;
  });
  std::vector<Hit> hits;
  bool are_contexts_right = true;
  index.locate_many(views, options, [&](const HitBatch& batch) {
    for (std::size_t i = 0; i < batch.hits.size(); ++i) {
      const Hit& hit = hits.emplace_back(batch.hits[i]);
      const auto& [left, match, right] = batch.contexts[i];
      are_contexts_right &=
          plain_context(records[hit.record], options.circular.contains(index.name(hit.record)), hit,
                        *options.context) ==
          Context{std::string(left), std::string(match), std::string(right)};
    }
  });
  REQUIRE(described(hits) == described(expected));
  REQUIRE(are_contexts_right);

  std::vector<std::uint64_t> counts(patterns.size());
  for (const Hit& hit : expected) ++counts[hit.pattern];
  REQUIRE(index.count_many(views, options) == counts);
  options.max_hits = 2;
  const std::vector<Hit> some = index.locate(patterns[0], options);
  REQUIRE(some.size() == std::min<std::uint64_t>(counts[0], 2));
  for (const Hit& hit : some) REQUIRE(std::ranges::count(expected, hit) == 1);
}

TEST_CASE("a pattern with a run of N has all its sites, wherever the search starts") {
  Dice dice(1);
  std::vector<std::string> records(1);
  while (records[0].size() < 6000) records[0] += dice.pick("ACGT");
  const Index index = dna_index(records[0]);
  for (unsigned round = 0; round < 36; ++round) {
    SearchOptions options{.iupac = true, .threads = 1};
    (round % 2 == 0 ? options.mismatches : options.edits) = round % 3;
    std::string pattern = records[0].substr(dice.below(5900), 32);
    pattern[dice.below(32)] = 'A';
    const std::size_t run = 4 + dice.below(12);
    const std::size_t tail = dice.below(3);
    pattern.replace(dice.one_in(2) ? tail : 32 - run - tail, run, run, 'N');
    if (options.edits > 0) pattern.erase(dice.below(32), 1);
    CAPTURE(pattern, options.mismatches, options.edits);
    REQUIRE(described(index.locate(pattern, options)) ==
            described(PlainSites(Content::dna, options).hits(records, {pattern})));
  }
}

TEST_CASE("edits are found as dynamic programming finds them") {
  for (unsigned seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    check_against_definitions(dice,
                              seed % 5 < 3    ? Content::dna
                              : seed % 5 == 3 ? Content::text
                                              : Content::protein,
                              {.edits = 1 + seed % 6});
  }
}

TEST_CASE("guides are found at each PAM, with mismatches and a bulge") {
  for (unsigned seed = 0; seed < 140; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    check_against_definitions(dice, Content::dna,
                              {.mismatches = seed % 7,
                               .pam = std::array{"NGG", "N", "RN", "V", "A"}[dice.below(5)],
                               .pam_side = dice.one_in(2) ? PamSide::three_prime : PamSide::five_prime,
                               .bulges = seed % 3});
  }
}

TEST_CASE("hits across the origin of a circle are found once") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    check_against_definitions(dice, seed % 5 == 0 ? Content::protein : Content::dna,
                              {.mismatches = seed % 2 == 0 ? 0 : seed % 7, .circular = {.all = true}});
  }
}

TEST_CASE("one site with edits is one hit") {
  const Index index = dna_index("TTGACCATGCAAGGCTTACGATCC");
  const SearchOptions options{.strand = Strand::forward, .edits = 2};
  CHECK(described(index.locate("GACCATGCAAGG", options)) == "0 0 2 14 0 +0\n");
  CHECK(described(index.locate("GACCTGCAAGG", options)) == "0 0 2 14 1 +0\n");
  CHECK(described(index.locate("GACCATTGCAAGG", options)) == "0 0 2 14 1 +0\n");
  CHECK(described(index.locate("TACCATGCAAGA", options)) == "0 0 2 14 2 +0\n");
}

TEST_CASE("a pattern with too many candidates is scanned for, in pieces that do not show") {
  // The hits are too many for one job, and the record is too long for one passage.
  constexpr std::size_t units = 10'000;
  const Index index = dna_index(stretch_of("ACGTTCA", true, 0, 7 * units));
  const SearchOptions options{.strand = Strand::forward, .edits = 1, .circular = {.all = true}};
  const std::vector<Hit> hits = index.locate("TCAAGTTCAACG", options);
  std::vector<Hit> expected;
  expected.reserve(units);
  for (std::size_t unit = 0; unit < units; ++unit)
    expected.push_back({0, 0, 7 * unit + 4, 7 * unit + 17, 1, '+'});
  CHECK((hits == expected));
}

TEST_CASE("a guide in a repeat has all its sites, and limited hits are true") {
  Dice dice(6);
  std::vector<std::string> records(1);
  while (records[0].size() < 9000) {
    std::string copy = "GACCATGCAAGG";
    copy[dice.below(copy.size())] = dice.pick("ACGT");
    records[0] += dice.one_in(2) ? copy : reverse_complement_of(copy);
  }
  const Index index = IndexBuilder({.psi = PsiEncoder::runs}).add_sequence("r0", records[0]).finish();
  SearchOptions options{.mismatches = 1, .pam = "NGG"};
  const std::vector<Hit> expected = PlainSites(Content::dna, options).hits(records, {"GACCATGCA"});
  CHECK(expected.size() > 500);
  CHECK(described(index.locate("GACCATGCA", options)) == described(expected));
  options.max_hits = 5;
  const std::vector<Hit> some = index.locate("GACCATGCA", options);
  CHECK(std::ranges::count_if(some, [&](const Hit& hit) { return std::ranges::count(expected, hit) == 1; }) ==
        5);
}

TEST_CASE("progress is told, and can cancel") {
  const Index index = dna_index("TTGACCATGCAAGGCTTACGATCC");
  const std::vector<std::string_view> patterns(300, "GACCATGCAAGG");
  std::vector<std::uint64_t> told;
  SearchOptions options{
      .threads = 1, .edits = 2, .on_progress = [&](std::uint64_t searched, std::uint64_t given) {
        if (given == patterns.size()) told.push_back(searched);
      }};
  index.locate_many(patterns, options, [](const HitBatch& /*batch*/) {});
  CHECK(told.size() > 1);
  CHECK(told.back() == patterns.size());
  options.on_progress = [](std::uint64_t /*searched*/, std::uint64_t /*given*/) { throw IoError("enough"); };
  CHECK_THROWS_AS(index.count_many(patterns, options), IoError);
}

TEST_CASE("options for edits, guides and circles that cannot be are refused") {
  const Index index = dna_index("ACGT");
  const auto refuses = [&](const SearchOptions& options, const std::string& cause) {
    CHECK_THROWS_WITH(index.count("ACGT", options), Contains(cause));
  };
  refuses({.edits = 7}, "the most is 6");
  refuses({.mismatches = 1, .edits = 1}, "not both");
  refuses({.edits = 1, .pam = "NGG"}, ".bulges");
  refuses({.bulges = 1}, ".pam");
  refuses({.pam = "NGG", .bulges = 3}, "the most is 2");
  refuses({.pam = "N-G"}, "IUPAC");
  refuses({.circular = {.names = {"chrM"}}}, "'chrM'");
  CHECK_THROWS_WITH(IndexBuilder().add_text("t", "ACGG").finish().count("A", {.pam = "NGG"}),
                    Contains("DNA"));
}

TEST_CASE("context by characters cuts none") {
  const Index index = IndexBuilder()
                          .add_text("t",
                                    "\xff"
                                    "aжук€😀z")
                          .finish();
  const auto context_of = [&](std::string_view pattern, Flanks flanks) {
    std::string parts;
    index.locate_many({&pattern, 1}, {.context = flanks, .chars = true}, [&](const HitBatch& batch) {
      for (const auto& [left, match, right] : batch.contexts)
        parts.append(left).append("|").append(match).append("|").append(right);
    });
    return parts;
  };
  CHECK(context_of("у", {1, 3}) == "ж|у|к€😀");
  CHECK(context_of("у", {UINT64_MAX, UINT64_MAX}) ==
        "\xff"
        "aж|у|к€😀z");
  CHECK(context_of("\x9f\x98", {1, 0}) == "€|😀|");
}

}  // namespace
}  // namespace psidx::test
