// Folding and complementing by blocks, against the tables byte by byte.

#include "index/records/letters.hpp"

#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace psidx;
using namespace psidx::detail;

TEST_CASE("letters are folded and complemented at every length") {
  test::Dice dice(1);
  for (u64 round = 0; round < 1000; ++round) {
    const u64 rarity = round % 3 == 0 ? 1 : 30;
    std::string written;
    while (written.size() < round % 100) {
      written += dice.one_in(rarity) ? static_cast<char>(dice.below(256)) : dice.pick("ACGTacgt");
    }
    for (const Content content : {Content::text, Content::dna, Content::protein}) {
      std::string expected = written;
      folding_for(content).apply(expected);
      std::string folded(written.size(), '?');
      copy_folded(written, content, folded.data());
      REQUIRE(folded == expected);
    }
    std::string expected(written.rbegin(), written.rend());
    complement.apply(expected);
    reverse_complement(written);
    REQUIRE(written == expected);
  }
}
