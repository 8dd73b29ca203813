#include "psidx/search/hit_plot.hpp"

#include <set>

#include "psidx/error.hpp"
#include "psidx/search/gel_plot.hpp"
#include "queries/plot/hit_density.hpp"
#include "queries/plot/svg.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

TEST_CASE("hits fall in the bin, record and strand that they lie in") {
  const Index index = IndexBuilder()
                          .add_sequence("a", "AAGCCCCCTT")
                          .add_sequence("b", "")
                          .add_sequence("c", "CCAAG")
                          .finish();
  detail::HitDensity density(index);
  for (const Hit& hit : index.locate("AAG")) density.add(hit);
  using Bins = std::vector<detail::StrandCounts>;
  CHECK(density.bins(0, 1, 5) == Bins{{1, 0}, {0, 1}});
  CHECK(density.bins(1, 2, 5).empty());
  CHECK(density.bins(0, 3, 4) == Bins{{1, 0}, {0, 1}, {0, 0}, {1, 0}});
  CHECK(density.hit_count(0) == 2);
  CHECK_THROWS_AS(density.add({.record = 1}), ArgumentError);
  CHECK_THROWS_AS(density.add({.record = 3}), ArgumentError);
}

TEST_CASE("a plot of thousands of records stays small, and names the best") {
  IndexBuilder builder;
  for (int record = 0; record < 3000; ++record) {
    builder.add_sequence("contig" + std::to_string(record), record == 1234    ? "GATCGATC"
                                                            : record % 2 == 0 ? "GATCAAAA"
                                                                              : "AAAAAAAA");
  }
  const Index index = builder.finish();
  HitPlot plot(index);
  plot.add(index.locate("GATC"));
  const std::string svg = plot.svg("sites");
  CHECK_THAT(svg, Contains("3,002 hits in 1,500 of 3,000 records") && Contains(">contig1234<") &&
                      !Contains(">contig1<"));
  CHECK(svg.size() < 100000);
}

TEST_CASE("names and titles cannot break a plot") {
  const Index index =
      IndexBuilder().add_text("<a>&\x01\xff", "").add_text(std::string(500, 'x') + "end", "text").finish();
  const std::string svg = HitPlot(index).svg("</svg>");
  CHECK_THAT(svg,
             Contains(">&lt;a&gt;&amp;\ufffd\ufffd<") && Contains(">&lt;/svg&gt;<") && Contains("0 hits"));
  CHECK_THAT(svg, Contains("x\u2026x") && Contains("xend<") && !Contains("nan"));
}

TEST_CASE("long names that differ only in the middle get labels that differ") {
  const std::string head = "data/project/sequencing_run/";
  const std::string tail = "/assembly/final/contigs.txt";
  const std::string svg =
      HitPlot(
          IndexBuilder().add_text(head + "north" + tail, "a").add_text(head + "south" + tail, "a").finish())
          .svg("");
  CHECK_THAT(svg, Contains("north") && Contains("south"));

  std::vector<std::string> names{"\x01", "\x02", "same", "same"};
  for (const char* site : {"a", "b"}) {
    for (const char* day : {"1", "2"}) names.push_back(head + site + tail + day + tail);
  }
  const std::vector<std::string> labels = detail::Svg::distinct_labels(names, {}, 200);
  CHECK(std::set(labels.begin(), labels.end()).size() == names.size());
}

TEST_CASE("a gel has a lane for each pair, and a ladder that spans its products") {
  GelPlot gel;
  for (int lane = 0; lane < 100; ++lane) gel.add_lane("pair<" + std::to_string(lane));
  gel.add(
      std::vector<Product>{
          {.pair = 0, .end = 42}, {.pair = 1, .start = 10, .end = 4331}, {.pair = 98, .end = 777}},
      1);
  CHECK_THAT(gel.svg("gel"), Contains("3 products of 100 pairs; the first 96") && Contains(">pair&lt;95<") &&
                                 Contains(">42<") && Contains(">4,321<") && Contains(">30 bp<") &&
                                 Contains(">5,000 bp<") && !Contains(">777<"));
  CHECK_THROWS_AS(gel.add(std::vector<Product>{{.pair = 100, .end = 1}}), ArgumentError);
  CHECK_THAT(GelPlot().svg(""), Contains("0 products of 0 pairs"));
}

}  // namespace
}  // namespace psidx::test
