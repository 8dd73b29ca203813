// Products against every pairing of every site.

#include "psidx/search/pcr.hpp"

#include "psidx/error.hpp"
#include "search/plain_sites.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

struct BoundPrimer {
  std::size_t start;
  std::size_t end;
  unsigned mismatches;
  char primer;
  std::size_t tail;
};

void add_sites(const std::string& record, bool is_circle, bool is_reverse, char name, std::string_view primer,
               const PcrOptions& options, std::vector<BoundPrimer>& sites) {
  const std::size_t tail = primer.size() - std::min<std::size_t>(primer.size(), options.anneal.value_or(99));
  primer.remove_prefix(tail);
  for (std::size_t start = 0; start < record.size(); ++start) {
    std::string site = stretch_of(record, is_circle, start, primer.size());
    if (site.size() < primer.size()) break;
    if (is_reverse) site = reverse_complement_of(site);
    unsigned mismatches = 0;
    for (std::size_t i = 0; i < primer.size(); ++i) {
      if (!covers(primer[i], site[i])) mismatches += i + options.clamp < primer.size() ? 1 : 100;
    }
    if (mismatches <= options.mismatches)
      sites.push_back({start, start + primer.size(), mismatches, name, tail});
  }
}

auto extent_of(const Product& one) {
  return std::tuple(one.pair, one.record, one.start, one.end, one.size());
}

void add_plain_products(const std::string& record, Product blank, PrimerPair pair, const PcrOptions& options,
                        std::vector<Product>& products, PairSummary& summary) {
  std::array<std::vector<BoundPrimer>, 2> sites;
  for (const std::size_t strand : {0, 1}) {
    add_sites(record, blank.circular, strand == 1, 'F', pair.forward, options, sites[strand]);
    add_sites(record, blank.circular, strand == 1, 'R', pair.reverse, options, sites[strand]);
    for (const BoundPrimer& site : sites[strand])
      ++(site.primer == 'F' ? summary.forward_sites : summary.reverse_sites);
  }
  for (const BoundPrimer& left : sites[0]) {
    for (BoundPrimer right : sites[1]) {
      const auto follows = [&] { return right.start >= left.start && right.end >= left.end; };
      for (; blank.circular && !follows(); right.end += record.size()) right.start += record.size();
      const std::size_t size = left.tail + right.end - left.start + right.tail;
      if (!follows() || size < options.min_size || size > options.max_size) continue;
      const Product product{
          blank.pair,  blank.record, left.start,     right.end, left.mismatches + right.mismatches,
          left.primer, right.primer, blank.circular, left.tail, right.tail};
      const auto same = std::ranges::find_if(
          products, [&](const Product& one) { return extent_of(one) == extent_of(product); });
      if (same != products.end()) {
        *same = std::ranges::min(*same, product, {}, [](const Product& one) {
          return std::tuple(one.mismatches, one.left == one.right, one.left);
        });
        continue;
      }
      products.push_back(product);
      ++summary.products;
    }
  }
}

TEST_CASE("products are those of every pairing of sites") {
  std::size_t products_seen = 0;
  for (unsigned seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::vector<std::string> records =
        dice.records(1 + dice.below(3), dice.one_in(4) ? 8 : 250, "ACGTACGTACGTN");
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::dna, dice, folder);
    PcrOptions options{
        .mismatches = seed % 3, .clamp = dice.below(5), .circular = {.all = dice.one_in(2)}, .threads = 1};
    if (dice.one_in(2)) options.min_size = dice.below(120);
    options.max_size = dice.one_in(3) ? UINT64_MAX : options.min_size + dice.below(100);
    if (seed % 4 == 3) options.anneal = 3 + 2 * options.mismatches + dice.below(3);
    std::vector<std::string> primers(6);
    for (std::string& primer : primers) {
      primer = dice.copy_of(records[0], 2 + 2 * options.mismatches + dice.below(6), 1, "ACGTRYN") +
               dice.pick("ACGT");
      if (dice.one_in(2)) primer = reverse_complement_of(primer);
    }

    std::vector<PrimerPair> pairs;
    std::vector<Product> expected;
    std::vector<PairSummary> summaries(primers.size() / 2);
    for (std::size_t pair = 0; pair < summaries.size(); ++pair) {
      pairs.push_back({primers[2 * pair], primers[2 * pair + 1]});
      for (std::size_t record = 0; record < records.size(); ++record) {
        add_plain_products(records[record],
                           {.pair = pair, .record = record, .circular = options.circular.all}, pairs.back(),
                           options, expected, summaries[pair]);
      }
    }
    std::ranges::sort(expected, {}, extent_of);
    std::vector<Product> found;
    REQUIRE((amplify_many(index, pairs, options, [&](auto some) {
               found.insert(found.end(), some.begin(), some.end());
             }) == summaries));
    REQUIRE((found == expected));
    products_seen += found.size();
  }
  CHECK(products_seen > 1000);
}

TEST_CASE("a primer in a long repeat is not paired with every other site") {
  constexpr std::size_t units = 20'000;
  const std::string repeat = stretch_of("ACCATG", true, 0, 6 * units);
  const Index index =
      IndexBuilder({.sample = 4}).add_sequence("s", repeat + reverse_complement_of(repeat)).finish();
  const std::size_t whole = 2 * repeat.size();
  const std::vector<Product> products =
      amplify(index, {"ACCATGACCATG", "GGGGGGGGGGGG"}, {.min_size = whole, .max_size = whole});
  CHECK((products == std::vector<Product>{{0, 0, 0, whole, 0, 'F', 'F'}}));
}

TEST_CASE("primers are read as other patterns are, and what cannot be is refused") {
  const Index index = IndexBuilder().add_sequence("s", "TTGACCATGCAAGGCTTACGATCC").finish();
  const std::vector<Product> products = amplify(index, {"5'-gga tcg-3'", "GA[CT]CAI"});
  REQUIRE(products.size() == 1);
  CHECK(index.extract(products[0].region()) == "GGATCGTAAGCCTTGCATGGTC");
  CHECK_THROWS_AS(amplify(index, {"GACCATGCAAGGC", "primers.txt"}), ArgumentError);
  CHECK(amplify(index, {"GACCATGCAAGGC", "primers.txt"}, {.mismatches = 2, .skip_bad = true}).empty());
  CHECK(amplify(index, {"GAYCAT", "GGATCG"}, {.iupac = false}).empty());
  CHECK_THROWS_AS(amplify(index, {"GACC", ""}), ArgumentError);
  CHECK_THROWS_WITH(amplify(index, {"GACC", "GGAT"}, {.min_size = 6000}), Contains(".max_size"));
  CHECK_THROWS_WITH(amplify(IndexBuilder().add_text("t", "ACGT").finish(), {"A", "T"}), Contains("DNA"));
}

}  // namespace
}  // namespace psidx::test
