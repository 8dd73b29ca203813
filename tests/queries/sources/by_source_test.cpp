#include <algorithm>
#include <filesystem>
#include <map>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/search/count_by_source.hpp"
#include "psidx/search/heat_map.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "psidx/search/pcr.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

std::string opposite_of(std::string bases) {
  std::ranges::reverse(bases);
  for (char& base : bases) base = "TGCA"[std::string_view("ACGT").find(base)];
  return bases;
}

/// Five genomes of three contigs, which descend from one ancestor that has repeats.
struct RelatedGenomes {
  explicit RelatedGenomes(unsigned seed) : random(seed) {
    ancestor = bases(400) + std::string(30, 'A') + bases(200);
    ancestor += ancestor.substr(100, 120) + bases(150);
    for (int genome = 0; genome < 5; ++genome) {
      const std::string whole = mutated(ancestor, 10 + 25 * genome);
      const std::size_t cut = 100 + random() % 300;
      contigs.push_back({whole.substr(0, cut), opposite_of(whole.substr(cut, 300)), whole.substr(cut + 300)});
      std::string fasta;
      for (int i = 0; i < 3; ++i)
        fasta += ">c" + std::to_string(3 * genome + i) + '\n' + contigs.back()[i] + '\n';
      paths.push_back(folder.write('g' + std::to_string(genome) + ".fa", fasta));
    }
  }

  std::string bases(std::size_t size) {
    std::string text;
    while (text.size() < size) text += "ACGT"[random() % 4];
    return text;
  }

  /// About one base in `rarity` is changed, dropped or doubled.
  std::string mutated(std::string_view text, int rarity) {
    std::string changed;
    for (const char base : text) {
      const auto fate = random() % (4 * rarity);
      changed += fate < 3 ? bases(1) : std::string(fate == 3 ? 2 * (random() % 2) : 1, base);
    }
    return changed;
  }

  Index index_of(const std::vector<int>& genomes, const std::string& name = "") const {
    std::vector<std::string> inputs;
    std::string file = "index";
    for (const int genome : genomes) {
      inputs.push_back(paths[genome]);
      file += std::to_string(genome);
    }
    file = folder.path(name.empty() ? file : name);
    build(inputs, file);
    return Index::open(file);
  }

  /// All of them in one file, and in three shards.
  std::vector<Index> whole_indexes() const {
    std::filesystem::create_directory(folder.path("shards"));
    index_of({0, 1}, "shards/a");
    index_of({2}, "shards/b");
    index_of({3, 4}, "shards/c");
    write_manifest(folder.path("shards"), std::vector<std::filesystem::path>{"a", "b", "c"});
    return {index_of({0, 1, 2, 3, 4}), Index::open(folder.path("shards"))};
  }

  std::vector<std::string> pieces(int count, std::size_t size, int rarity) {
    std::vector<std::string> all;
    while (count-- > 0)
      all.push_back(mutated(ancestor.substr(random() % (ancestor.size() - size), size), rarity));
    return all;
  }

  std::mt19937 random;
  TemporaryFolder folder;
  std::string ancestor;
  std::vector<std::vector<std::string>> contigs;
  std::vector<std::string> paths;
};

std::vector<std::string_view> viewed(const std::vector<std::string>& texts) {
  return {texts.begin(), texts.end()};
}

std::vector<SearchOptions> ways_to_match() {
  return {{},
          {.mismatches = 2},
          {.mismatches = 3, .best = true},
          {.mismatches = 2, .max_count = 1},
          {.mismatches = 2, .best = true, .max_count = 1},
          {.edits = 2},
          {.edits = 3, .best = true},
          {.mismatches = 2, .best = true, .pam = "NN", .bulges = 1},
          {.mismatches = 1, .circular = {.all = true}}};
}

/// The letters of `query` that lie in a window which some text holds.
std::uint64_t scanned_share(const std::vector<std::string>& texts, const std::string& query,
                            std::size_t window) {
  window = std::min(window, query.size());
  std::vector<bool> is_copied(query.size());
  for (std::size_t start = 0; start + window <= query.size(); ++start) {
    for (const std::string& sought :
         {query.substr(start, window), opposite_of(query.substr(start, window))}) {
      if (std::ranges::any_of(texts,
                              [&](const std::string& text) { return text.find(sought) < text.size(); }))
        std::fill_n(is_copied.begin() + start, window, true);
    }
  }
  return std::ranges::count(is_copied, true);
}

template <class Item>
auto appending_to(std::vector<Item>& all) {
  return [&all](std::span<const Item> more) { all.insert(all.end(), more.begin(), more.end()); };
}

TEST_CASE("counts by source are those of an index for each genome") {
  RelatedGenomes genomes(GENERATE(1, 2));
  std::vector<std::string> patterns = genomes.pieces(25, 20, 25);
  patterns.emplace_back(14, 'A');
  std::vector<Index> alone;
  alone.reserve(5);
  for (int genome = 0; genome < 5; ++genome) alone.push_back(genomes.index_of({genome}));
  const std::vector<Index> wholes = genomes.whole_indexes();
  for (const SearchOptions& options : ways_to_match()) {
    INFO(options.mismatches << " mismatches, " << options.edits << " edits, best " << options.best);
    std::vector<SourceCount> expected;
    for (std::uint64_t source = 0; source < 5; ++source) {
      std::vector<SourceCount> own;
      count_by_source(alone[source], viewed(patterns), options, appending_to(own));
      const std::vector<std::uint64_t> counts = alone[source].count_many(viewed(patterns), options);
      CHECK(std::ssize(own) == std::ssize(counts) - std::ranges::count(counts, 0));
      for (std::uint64_t pattern = 0; pattern < counts.size(); ++pattern) {
        if (counts[pattern] > 0) expected.push_back({pattern, source, counts[pattern]});
      }
    }
    std::ranges::stable_sort(expected, {}, &SourceCount::pattern);
    for (const Index& whole : wholes) {
      std::vector<SourceCount> found;
      count_by_source(whole, viewed(patterns), options, appending_to(found));
      CHECK(found == expected);
    }
  }
}

TEST_CASE("a search of chosen sources finds what an index of those alone does") {
  RelatedGenomes genomes(GENERATE(3, 4));
  std::vector<std::string> patterns = genomes.pieces(25, 20, 25);
  patterns.emplace_back(14, 'A');
  const std::vector<std::string> queries = genomes.pieces(6, 300, 40);
  const Index alone = genomes.index_of({1, 2, 4});
  const auto hits_of = [&](const Index& index, SearchOptions options) {
    options.context = Flanks{3, 3};
    std::vector<std::tuple<std::uint64_t, std::string, std::uint64_t, char, unsigned, std::string>> all;
    const std::uint64_t cut = index.locate_many(viewed(patterns), options, [&](const HitBatch& batch) {
      for (std::size_t i = 0; i < batch.hits.size(); ++i) {
        const Hit& hit = batch.hits[i];
        const auto& [left, match, right] = batch.contexts[i];
        all.emplace_back(hit.pattern, index.name(hit.record), hit.start, hit.strand, hit.mismatches,
                         std::string(left).append(match).append(right));
      }
    });
    return std::pair(all, cut);
  };
  for (const Index& whole : genomes.whole_indexes()) {
    const SourceChoice chosen(whole, {"g[12]", "g4.fa"});
    for (const SearchOptions& options : ways_to_match()) {
      INFO(options.mismatches << " mismatches, " << options.edits << " edits, best " << options.best);
      SearchOptions within = options;
      within.sources = chosen;
      CHECK(whole.count_many(viewed(patterns), within) == alone.count_many(viewed(patterns), options));
      const auto every_hit = hits_of(alone, options).first;
      CHECK(hits_of(whole, within).first == every_hit);

      SearchOptions limited = options;
      limited.max_hits = within.max_hits = 2;
      const auto [hits, cut] = hits_of(whole, within);
      const auto [expected_hits, expected_cut] = hits_of(alone, limited);
      CHECK(cut == expected_cut);
      CHECK(hits.size() == expected_hits.size());
      CHECK(
          std::ranges::all_of(hits, [&](const auto& hit) { return std::ranges::count(every_hit, hit) > 0; }));
    }
    CHECK(whole.count("A", {.sources = chosen}) == alone.count("A"));
    for (const std::uint64_t length : {5, 20, 70}) {
      CHECK(maximal_matches(whole, viewed(queries), {.min_length = length, .sources = chosen}) ==
            maximal_matches(alone, viewed(queries), {.min_length = length}));
    }
    CHECK(amplify(whole, {"GATC", "CCA"}, {.sources = chosen}).size() ==
          amplify(alone, {"GATC", "CCA"}).size());
    CHECK_THROWS_WITH(alone.count("ACGT", {.sources = chosen}), Contains("another index"));
    CHECK_THROWS_AS(SourceChoice(whole, {"g1", "nothing*"}), ArgumentError);
  }
}

TEST_CASE("shares by source and by record are those of a plain scan") {
  RelatedGenomes genomes(GENERATE(5, 6));
  std::vector<std::string> queries = genomes.pieces(5, 250, 50);
  queries.insert(queries.end(), {genomes.ancestor + opposite_of(genomes.ancestor) + genomes.ancestor,
                                 genomes.ancestor.substr(50, 12), std::string(50, 'T'), genomes.bases(40)});
  const std::vector<Index> wholes = genomes.whole_indexes();
  for (const auto& [grouping, length] :
       {std::pair(Grouping::source, 7U), std::pair(Grouping::source, 20U), std::pair(Grouping::source, 80U),
        std::pair(Grouping::record, 20U)}) {
    std::vector<QueryShare> expected;
    for (std::uint64_t query = 0; query < queries.size(); ++query) {
      for (std::uint64_t group = 0; group < (grouping == Grouping::source ? 5U : 15U); ++group) {
        const auto texts = grouping == Grouping::source ? genomes.contigs[group]
                                                        : std::vector{genomes.contigs[group / 3][group % 3]};
        if (const std::uint64_t copied = scanned_share(texts, queries[query], length))
          expected.push_back({query, group, copied, queries[query].size()});
      }
    }
    for (const Index& whole : wholes) {
      std::vector<QueryShare> found;
      shares_by(grouping, whole, viewed(queries), {.min_length = length}, appending_to(found));
      CHECK(found == expected);
    }
  }
}

namespace {

/// Each site's start on the strand, and how it is drawn.
std::map<std::size_t, std::string> drawn_sites(const std::string& strand, std::string_view primer) {
  std::map<std::size_t, std::string> sites;
  for (std::size_t start = 0; start + primer.size() <= strand.size(); ++start) {
    std::string drawn = strand.substr(start, primer.size());
    for (std::size_t i = 0; i < drawn.size(); ++i) drawn[i] = drawn[i] == primer[i] ? '.' : drawn[i];
    if (std::ranges::count(drawn, '.') + 3 >= std::ssize(drawn)) sites[start] = drawn;
  }
  return sites;
}

/// The sites of each primer, and whether any two face each other.
auto scan_for_pair(const std::string& contig, std::string_view forward, std::string_view reverse) {
  std::vector<std::string> forward_sites;
  std::vector<std::string> reverse_sites;
  bool face = false;
  for (const std::string& strand : {contig, opposite_of(contig)}) {
    const auto rights = drawn_sites(opposite_of(strand), reverse);
    for (const auto& [start, drawn] : rights) reverse_sites.push_back(drawn);
    for (const auto& [start, drawn] : drawn_sites(strand, forward)) {
      forward_sites.push_back(drawn);
      for (const auto& right : rights) {
        const std::size_t size = contig.size() - right.first - start;
        face = face || (size >= std::max(forward.size(), reverse.size()) && size <= 200);
      }
    }
  }
  return std::tuple(forward_sites, reverse_sites, face);
}

}  // namespace

TEST_CASE("a pair's outcome in each record is what a plain scan of its sites gives") {
  RelatedGenomes genomes(GENERATE(7, 8, 9));
  std::vector<std::string> primers;
  for (std::size_t start = 0; start < 700; start += 47) {
    primers.push_back(genomes.mutated(genomes.ancestor.substr(start, 18), 30));
    primers.push_back(opposite_of(genomes.ancestor.substr(start + 90, 20)));
  }
  std::vector<PrimerPair> pairs;
  for (std::size_t i = 0; i < primers.size(); i += 2) pairs.push_back({primers[i], primers[i + 1]});

  const PcrOptions options{.mismatches = 1, .clamp = 2, .max_size = 200};
  std::map<PcrOutcome::Status, int> seen;
  for (const Index& whole : genomes.whole_indexes()) {
    std::vector<PcrOutcome> outcomes;
    pcr_outcomes_by(Grouping::record, whole, pairs, options, appending_to(outcomes));
    REQUIRE(outcomes.size() == 15 * pairs.size());
    std::map<std::tuple<std::uint64_t, std::uint64_t>, std::map<std::uint64_t, std::uint64_t>> sizes;
    amplify_many(whole, pairs, options, [&](std::span<const Product> products) {
      for (const Product& product : products) ++sizes[{product.pair, product.record}][product.size()];
    });
    for (const PcrOutcome& outcome : outcomes) {
      const std::string& contig = genomes.contigs[outcome.group / 3][outcome.group % 3];
      const auto [forward, reverse] = pairs[outcome.pair];
      const auto [forward_sites, reverse_sites, face] = scan_for_pair(contig, forward, reverse);
      using enum PcrOutcome::Status;
      const auto& own_sizes = sizes[{outcome.pair, outcome.group}];
      const bool has_both = !forward_sites.empty() && !reverse_sites.empty();
      CHECK(outcome.sizes == own_sizes);
      CHECK(outcome.status == (!own_sizes.empty() ? ok : face ? mismatch : has_both ? apart : no_site));
      for (const auto& [drawn, sites] :
           {std::pair(outcome.forward, forward_sites), std::pair(outcome.reverse, reverse_sites)}) {
        const auto dots = [](const std::string& site) { return std::ranges::count(site, '.'); };
        CHECK(drawn.empty() == sites.empty());
        if (sites.empty()) continue;
        CHECK(std::ranges::count(sites, drawn) > 0);
        if (outcome.status != mismatch) CHECK(dots(drawn) == dots(std::ranges::max(sites, {}, dots)));
      }
      ++seen[outcome.status];
    }
  }
  CHECK(seen.size() >= 3);
}

TEST_CASE("a heat map keeps names as text, and draws only the first rows and columns") {
  HeatMap map(HeatMap::Scale::counts, "source", 1000, [](std::uint64_t) { return "<b>&\x01"; });
  for (int row = 0; row < 300; ++row) map.add_row("</svg>", std::vector<HeatMap::Cell>{{0, 7}, {999, 1}});
  const std::string svg = map.svg("<script>");
  CHECK_THAT(svg, Contains("300 rows by 1,000 sources; the first 200 by 200 are drawn") && !Contains("<b>") &&
                      !Contains("<script>") && !Contains("\x01"));
  CHECK(svg.find("</svg>") == svg.rfind("</svg>"));
  CHECK_THROWS_AS(map.add_row("x", std::vector<HeatMap::Cell>{{1000, 1}}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
