// An Index, of one file or of shards, against a plain scan.

#include <rapidcheck.h>

#include <numeric>

#include "api/handle.hpp"
#include "plain_index.hpp"
#include "search/exact/exact_matcher.hpp"
#include "search/hits/query.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace psidx;
using namespace psidx::test;
using detail::u64;

namespace {

BuildOptions random_build_options(std::mt19937_64& random) {
  return {.psi = static_cast<PsiEncoder>(random() % 3), .sample = random() % 2 == 0 ? 0 : 1 + random() % 70};
}

Index as_shards(std::mt19937_64& random, const PlainIndex& plain, const TemporaryFolder& folder) {
  std::vector<std::filesystem::path> shards;
  for (u64 first = 0, end = 0; first < plain.texts.size(); first = end) {
    end = first + random() % (plain.texts.size() + 1);
    shards.emplace_back(folder.path(std::to_string(shards.size()) + ".psidx"));
    plain.builder(random_build_options(random), first, end).save(shards.back());
  }
  write_manifest(folder.path(), shards);
  return Index::open(folder.path());
}

void check_counts(const Index& index, const std::vector<std::string>& patterns, const SearchOptions& options,
                  const std::vector<Hit>& hits) {
  std::vector<u64> counts(patterns.size());
  std::vector<RecordCount> by_record;
  for (const Hit& hit : hits) {
    ++counts[hit.pattern];
    if (by_record.empty() || by_record.back().pattern != hit.pattern ||
        by_record.back().record != hit.record) {
      by_record.push_back({hit.pattern, hit.record, 0});
    }
    ++by_record.back().count;
  }
  const std::vector<std::string_view> views(patterns.begin(), patterns.end());
  REQUIRE((index.count_many(views, options) == counts));
  REQUIRE(index.count(patterns[0], options) == counts[0]);
  std::vector<RecordCount> found;
  index.count_by_record(views, options,
                        [&](auto some) { found.insert(found.end(), some.begin(), some.end()); });
  REQUIRE((found == by_record));
}

/// `max_hits` keeps so many true hits of each pattern, in order, whatever the threads.
void check_max_hits(const Index& index, const std::vector<std::string>& patterns, SearchOptions options,
                    const std::vector<Hit>& hits) {
  const Located some = locate_all(index, patterns, options);
  std::vector<u64> totals(patterns.size());
  std::vector<u64> kept(patterns.size());
  u64 matched = 0;
  for (const Hit& hit : hits) {
    ++totals[hit.pattern];
    if (matched < some.hits.size() && some.hits[matched] == hit) ++kept[some.hits[matched++].pattern];
  }
  REQUIRE(matched == some.hits.size());
  u64 cut = 0;
  for (u64& total : totals) cut += std::exchange(total, std::min(total, options.max_hits)) > total ? 1 : 0;
  REQUIRE((kept == totals));
  REQUIRE(some.patterns_cut == cut);
  options.threads = options.threads == 1 ? 2 : 1;
  REQUIRE((locate_all(index, patterns, options).hits == some.hits));
}

void check_searches(const Index& index, const PlainIndex& plain, const std::vector<std::string>& patterns,
                    SearchOptions options) {
  // The scan compares byte for byte.
  options.iupac = false;
  options.raw_bytes = true;
  const std::vector<Hit> hits = plain.locate(patterns, options.strand);
  SearchOptions unlimited = options;
  unlimited.max_hits = UINT64_MAX;
  const Located located = locate_all(index, patterns, unlimited);
  REQUIRE((located.hits == hits));
  REQUIRE(located.patterns_cut == 0);
  std::vector<Context> contexts;
  for (u64 i = 0; i < hits.size() && options.context; ++i)
    contexts.push_back(plain.context(hits[i], *options.context));
  REQUIRE((located.contexts == contexts));
  if (!contexts.empty())
    REQUIRE((index.context(hits.back(), options.context.value_or(Flanks{})) == contexts.back()));
  check_counts(index, patterns, options, hits);
  check_max_hits(index, patterns, options, hits);
}

void check_extraction(std::mt19937_64& random, const Index& index, const PlainIndex& plain) {
  std::vector<Region> regions;
  std::vector<std::string> expected;
  for (u64 i = 0; i < 3 * plain.texts.size(); ++i) {
    const u64 record = random() % plain.texts.size();
    const std::string& text = plain.texts[record];
    const u64 start = i % 3 == 0 ? 0 : random() % (text.size() + 1);
    const std::string bytes = text.substr(start, i % 3 == 0 ? text.size() : random() % 200);
    regions.push_back({record, start, start + bytes.size(), plain.content == Content::dna && i % 2 == 0});
    expected.push_back(regions.back().reverse ? other_strand(bytes) : bytes);
  }
  std::vector<std::string> found(1);
  bool is_in_order = true;
  index.extract_many(regions, [&](std::size_t region, std::string_view piece, bool is_last) {
    is_in_order &= region + 1 == found.size();
    found.back() += piece;
    if (is_last) found.emplace_back();
  });
  found.pop_back();
  REQUIRE(is_in_order);
  REQUIRE((found == expected));
  REQUIRE((index.extract(regions[0]) == expected[0]));
}

void check_same_records(const Index& index, const Index& single, const PlainIndex& plain) {
  const std::vector<Record> records = index.records();
  REQUIRE(records.size() == plain.texts.size());
  for (u64 i = 0; i < records.size(); ++i) {
    REQUIRE(records[i].name == single.name(i));
    REQUIRE(index.name(i) == records[i].name);
    REQUIRE(index.find_record(records[i].name) == i);
    REQUIRE(records[i].length == plain.texts[i].size());
    REQUIRE(records[i].header ==
            (plain.content == Content::text ? "" : plain.names[i] + " number " + std::to_string(i)));
  }
}

/// Matches exactly, but a row at a time, as an inexact search may. A match on the reverse strand is a byte
/// short.
class RowByRowMatcher final : public detail::Matcher {
 public:
  void match(const detail::Shard& shard, Index::Patterns patterns, u64 enough,
             const detail::MatchSink& sink) const override {
    detail::ExactMatcher(Strand::both).match(shard, patterns, enough, [&](auto matches) {
      for (detail::Match match : matches) {
        match.length -= match.reverse ? 1 : 0;
        for (u64 row = match.rows.end; row-- > match.rows.begin;) {
          sink(std::array{detail::Match{match.shape(), {row, row + 1}, match.pattern}});
        }
      }
    });
  }
  u64 patterns_per_task() const override { return 3; }
};

}  // namespace

TEST_CASE("an index answers as a scan does, whatever its content, options and shards") {
  REQUIRE(rc::check([] {
    std::mt19937_64 random(*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<u64>()));
    const PlainIndex plain =
        random_records(random, static_cast<Content>(random() % 3), 1 + random() % 20, 400);
    const Index single = plain.builder(random_build_options(random)).finish();
    const TemporaryFolder folder;
    const Index index = random() % 4 == 0 ? as_shards(random, plain, folder) : single;
    SearchOptions options{.strand = static_cast<Strand>(random() % (plain.content == Content::dna ? 3 : 2)),
                          .max_hits = random() % 6,
                          .threads = static_cast<unsigned>(random() % 3)};
    if (random() % 3 > 0) options.context = {random() % 12, random() % 8 == 0 ? UINT64_MAX : random() % 12};
    REQUIRE(index.content() == plain.content);
    check_searches(index, plain, random_patterns(random, plain, 12), options);
    check_extraction(random, index, plain);
    check_same_records(index, single, plain);
  }));
}

TEST_CASE("many patterns, very many hits and long regions stream in order") {
  std::mt19937_64 random(7);
  PlainIndex plain = random_records(random, Content::dna, 3, 3000);
  const Index small = plain.builder().finish();
  check_searches(small, plain, random_patterns(random, plain, 9000),
                 {.strand = Strand::forward, .max_hits = 2});

  // "G" is dense enough for a bitmap on the forward strand only; "CAT" is too rare on either.
  std::string& text = plain.texts.emplace_back(600'000, 'N');
  plain.names.emplace_back("long");
  for (u64 i = 0; i < text.size(); i += 120)
    text.replace(i, 12, random() % 2 == 0 ? "GGGgCATNNATG" : "GGGatGNatGNN");
  const TemporaryFolder folder;
  const Index index = as_shards(random, plain, folder);
  check_searches(index, plain, {"ACGT", "G", "CAT", "TT"}, {.max_hits = 9000, .context = Flanks{2, 3}});
  REQUIRE((index.extract("long") == text));
  REQUIRE((index.extract({3, 5, text.size(), true}) == other_strand(text.substr(5))));
}

TEST_CASE("matches that are too many to hold are streamed, and each has its own length") {
  const PlainIndex plain{Content::dna, {"a", "b"}, {"GATTACA", std::string(280'000, 'A') + "CGTTTTC"}};
  const Index index = plain.builder({.sample = 4}).finish();
  const std::vector<std::string> patterns{"GAT", "AAAA", "CG", "TA"};
  const std::vector<std::string_view> views(patterns.begin(), patterns.end());
  const RowByRowMatcher matcher;
  std::vector<Hit> hits;
  const auto keep = [&](const HitBatch& batch) {
    hits.insert(hits.end(), batch.hits.begin(), batch.hits.end());
    if (!batch.contexts.empty()) REQUIRE(batch.contexts.back().match == plain.context(hits.back(), {}).match);
  };
  std::vector<Hit> expected = plain.locate(patterns, Strand::both);
  for (Hit& hit : expected) hit.end -= hit.strand == '-' ? 1 : 0;
  const SearchOptions options{.context = Flanks{}, .threads = 1};
  REQUIRE(detail::Query(detail::Handle::collection(index), matcher, options).locate(views, keep) == 0);
  REQUIRE((hits == expected));
  hits.clear();
  REQUIRE(detail::Query(detail::Handle::collection(index), matcher, {.max_hits = 2}).locate(views, keep) ==
          1);
  REQUIRE(hits.size() == 1 + 2 + 2 + 2);
}

TEST_CASE("regions are read as samtools reads them") {
  const PlainIndex plain{Content::dna,
                         {"s", "s:1-2", "H*01:02", "{b}", "e"},
                         {std::string(3000, 'A'), "CC", "ACGTAC", "GG", ""}};
  const Index index = plain.builder().finish();
  const auto [text, expected] = GENERATE(table<std::string, Region>({
      {"s", {0, 0, 3000}},
      {"s:", {0, 0, 3000}},
      {"s:3", {0, 2, 3000}},
      {"s:3-", {0, 2, 3000}},
      {"s:-7", {0, 0, 7}},
      {"s:1,001-2,000", {0, 1000, 2000}},
      {"s:1.5k-2e3", {0, 1499, 2000}},
      {"s:3000-99999999999999999999999", {0, 2999, 3000}},
      {"{s}:1-2", {0, 0, 2}},
      {"{s:1-2}", {1, 0, 2}},
      {"s:1-2:2", {1, 1, 2}},
      {"H*01:02", {2, 0, 6}},
      {"H*01:02:2-4", {2, 1, 4}},
      {"{b}:2", {3, 1, 2}},
      {"e", {4, 0, 0}},
  }));
  CAPTURE(text);
  int warnings = 0;
  REQUIRE((index.region(text, [&](Severity, std::string_view) { ++warnings; }) == expected));
  REQUIRE(warnings == (text.ends_with("999") ? 1 : 0));
}

TEST_CASE("what cannot be is refused with its cause") {
  const Index index = IndexBuilder().add_text("s", "banana").add_text("s:1-2", "").finish();
  for (const auto& [text, cause] :
       std::vector<std::pair<std::string, std::string>>{{"s:1-2", "{s}:1-2"},
                                                        {"s:0-3", "starts at 0"},
                                                        {"s:7", "past the record's end"},
                                                        {"s:4-3", "ends before"},
                                                        {"s:-0", "ends before"},
                                                        {"s:1-x", "FROM-TO"},
                                                        {"s:1.5", "FROM-TO"},
                                                        {"s:-", "FROM-TO"},
                                                        {"t:1-2", "named 't'"},
                                                        {"{t}:1", "named 't'"},
                                                        {"", "named ''"}}) {
    REQUIRE_THROWS_WITH(index.region(text), Contains(cause));
  }
  REQUIRE_THROWS_AS(index.count(""), ArgumentError);
  REQUIRE_THROWS_AS(index.locate(""), ArgumentError);
  REQUIRE_THROWS_AS(index.count("a", {.strand = Strand::reverse}), ArgumentError);
  REQUIRE_THROWS_AS(index.extract({0, 0, 7}), ArgumentError);
  REQUIRE_THROWS_AS(index.extract({0, 3, 2}), ArgumentError);
  REQUIRE_THROWS_AS(index.extract({0, 0, 1, true}), ArgumentError);
  REQUIRE_THROWS_AS(index.record(2), ArgumentError);
  REQUIRE_THROWS_AS(SuffixArray(index).psi(8), ArgumentError);
  REQUIRE(index.records(5).empty());
}

TEST_CASE("the textbook operations are those of banana") {
  const SuffixArray suffixes(IndexBuilder().add_text("word", "banana").finish());
  const std::vector<u64> sa{6, 5, 3, 1, 0, 4, 2};
  const std::vector<u64> psi{4, 0, 5, 6, 3, 1, 2};
  REQUIRE(suffixes.size() == sa.size());
  for (u64 row = 0; row < sa.size(); ++row) {
    REQUIRE(suffixes.sa(row) == sa[row]);
    REQUIRE(suffixes.isa(sa[row]) == row);
    REQUIRE(suffixes.psi(row) == psi[row]);
    REQUIRE(suffixes.psi_inverse(psi[row]) == row);
  }
  REQUIRE((suffixes.rows("ana") == std::pair<u64, u64>{2, 4}));
}
