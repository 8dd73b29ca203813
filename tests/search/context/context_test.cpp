// Contexts of hits that share their surroundings, and stretches of circles, against the strings themselves.

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace psidx;

TEST_CASE("hits in near copies each get their own context") {
  test::Dice dice(7);
  for (int round = 0; round < 16; ++round) {
    const Content content = round % 2 == 0 ? Content::dna : Content::text;
    const std::string_view letters = content == Content::dna ? "ACGT" : "abcdefg";
    std::string original;
    while (original.size() < 120) original += dice.pick(letters);
    std::vector<std::string> records;
    IndexBuilder builder(
        {.psi = dice.one_in(2) ? PsiEncoder::strict : PsiEncoder::runs, .sample = 8, .threads = 1});
    while (records.size() < 40) {
      std::string copy = dice.copy_of(original, 120, dice.below(3), letters);
      if (content == Content::dna && dice.one_in(3)) copy = test::reverse_complement_of(copy);
      const std::string name = std::to_string(records.size());
      content == Content::dna ? builder.add_sequence(name, copy) : builder.add_text(name, copy);
      records.push_back(copy);
    }
    const Index index = builder.finish();

    // The same pattern twice, and one that another starts with, have rows in common.
    const std::string_view late = std::string_view(original).substr(90);
    const std::vector<std::string_view> patterns{late.substr(0, 8), late.substr(10, 3), late.substr(10, 12),
                                                 late.substr(0, 8), late.substr(20)};
    const Flanks flanks{dice.below(50), dice.one_in(3) ? dice.below(2) : dice.below(50)};
    for (const std::size_t count : {std::size_t{1}, patterns.size()}) {
      std::size_t seen = 0;
      index.locate_many(
          std::span(patterns).first(count), {.context = flanks, .threads = 1}, [&](const HitBatch& batch) {
            for (std::size_t i = 0; i < batch.hits.size(); ++i, ++seen) {
              const Hit& hit = batch.hits[i];
              const bool reverse = hit.strand == '-';
              const std::string strand =
                  reverse ? test::reverse_complement_of(records[hit.record]) : records[hit.record];
              const std::size_t start = reverse ? strand.size() - hit.end : hit.start;
              const std::size_t left = std::min(start, flanks.before);
              REQUIRE(batch.contexts[i].left == strand.substr(start - left, left));
              REQUIRE(batch.contexts[i].match == patterns[hit.pattern]);
              REQUIRE(batch.contexts[i].right == strand.substr(start + hit.end - hit.start, flanks.after));
            }
          });
      CHECK(seen > 10);
    }
  }
}

TEST_CASE("a stretch of a circle goes on from its start") {
  IndexBuilder builder;
  builder.add_sequence("a", "TTTT").add_sequence("circle", "AACgT").add_sequence("empty", "");
  const Index index = builder.finish();
  CHECK(index.extract({1, 3, 7, false, true}) == "gTAA");
  CHECK(index.extract({1, 3, 7, true, true}) == "TTAc");
  CHECK(index.extract({1, 4, 15, false, true}) == "TAACgTAACgT");
  CHECK(index.extract({1, 4, 15, true, true}) == "AcGTTAcGTTA");
  CHECK(index.extract({1, 1, 3, false, true}) == "AC");
  CHECK_THROWS_AS(index.extract({1, 3, 7}), ArgumentError);
  CHECK_THROWS_AS(index.extract({1, 5, 7, false, true}), ArgumentError);
  CHECK_THROWS_AS(index.extract({2, 0, 1, false, true}), ArgumentError);
}
