
#include "psidx/build/build.hpp"
#include "support/catch.hpp"

using namespace psidx;

namespace {

/// The context of the hit of CGGU, which lies on the reverse strand, in the last of three records.
std::string reverse_context_in(const std::string& letters) {
  IndexBuilder builder;
  builder.add_sequence("rna", "UUAAUU").add_sequence("dna", "TTAATT").add_sequence("r", letters);
  const Index index = builder.finish();
  const std::vector<Hit> hits = index.locate("CGGU");
  REQUIRE(hits.size() == 1);
  const Context context = index.context(hits[0], {2, 2});
  return context.left + ' ' + context.match + ' ' + context.right;
}

}  // namespace

TEST_CASE("the reverse strand of a record with U and no T is written with U") {
  CHECK(reverse_context_in("AACCGUUUUU") == "AA CGGU U");
  CHECK(reverse_context_in("aAccGuuuuU") == "aa CggU u");
  CHECK(reverse_context_in("AACCGAA" + std::string(600, 'A') + "UA") == "UU CGGU U");
  CHECK(reverse_context_in("AACCGTTTTT") == "AA CGGT T");
  CHECK(reverse_context_in("AACCGUUTUU") == "AA CGGT T");
  CHECK(reverse_context_in("AACCGAA" + std::string(600, 'A') + "TUA") == "TT CGGT T");
}
