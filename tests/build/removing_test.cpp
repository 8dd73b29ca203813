
#include "build/awkward.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/unpacking.hpp"

namespace psidx::test {
namespace {

Strings names_in(const std::string& index) {
  const Index opened = Index::open(index);
  Strings names;
  for (std::uint64_t record = 0; record < opened.record_count(); ++record)
    names.push_back(opened.name(record));
  return names;
}

}  // namespace

TEST_CASE("leaving records out gives the bytes of one build of the others") {
  const TemporaryFolder folder;
  Random random(5);
  for (int round = 0; round < 60; ++round) {
    const BuildOptions options = random_options(random);
    detail::Construction construction(options);
    Strings left;
    for (std::uint64_t indexes = between(random, 1, 2); indexes > 0; --indexes) {
      const Strings strings = awkward_strings(random, between(random, 0, round % 30 == 0 ? 20'000 : 600));
      const std::uint64_t share = between(random, 0, 8);
      std::vector<detail::Range> kept;
      for (std::uint64_t record = 0; record < strings.size(); ++record) {
        if (random() % 8 >= share) continue;
        kept.push_back({record, record + 1});
        left.push_back(strings[record]);
      }
      const std::string image = image_of(shard_of(strings, random_options(random), one_block()));
      construction.add_index(detail::Collection(folder.write(std::to_string(indexes), image)), kept);
    }
    if (random() % 3 == 0) {
      const Strings more = awkward_strings(random, 200);
      add_strings(construction, more);
      left.insert(left.end(), more.begin(), more.end());
    }
    INFO("round " << round);
    const ForcedUnpacking way(forced_unpackings[round % forced_unpackings.size()]);
    REQUIRE((image_of(construction.finish(any_blocks(random, 100))) ==
             image_of(shard_of(left, options, one_block()))));
  }
}

TEST_CASE("in a long text, remove finds the new samples by large batches of walkers") {
  const TemporaryFolder folder;
  Random random(6);
  const std::uint64_t letters = GENERATE(20U, 100U, 200U);
  Strings strings(40);
  for (std::string& string : strings) {
    string.resize(between(random, 0, 40'000));
    for (char& byte : string) byte = static_cast<char>(random() % (1 + random() % letters));
  }
  const BuildOptions options{.sample = 20, .threads = 1};
  detail::Construction construction(options);
  construction.add_index(
      detail::Collection(folder.write("all", image_of(shard_of(strings, options, one_block())))),
      std::array{detail::Range{1, 17}, detail::Range{18, 40}});
  strings.erase(strings.begin() + 17);
  strings.erase(strings.begin());
  REQUIRE(
      (image_of(construction.finish(plain_blocks(1))) == image_of(shard_of(strings, options, one_block()))));
}

TEST_CASE("remove keeps headers, case and uracil, and settles names anew") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const BuildOptions options{.profile = GENERATE(Profile::balanced, Profile::small, Profile::fast)};
  build(Strings{folder.write("all.fa", ">a one\nacgNNt\n>b two\nACguuR\n>a three\nggUU\n>c\nTTa\n")}, index,
        options);
  build(Strings{folder.write("rest.fa", ">b two\nACguuR\n>a three\nggUU\n")}, folder.path("rest"), options);

  const std::string before = folder.read("index");
  CHECK_THROWS_WITH(remove(index, {.names = {"a", "d"}}), Contains("'d'"));
  CHECK_THROWS_AS(remove(index, {.names = {"a"}, .globs = {"d*"}}), ArgumentError);
  CHECK(folder.read("index") == before);

  const BuildSummary summary = remove(index, {.names = {"a", "a"}, .globs = {"[cd]"}});
  CHECK(summary.removed == 2);
  CHECK(summary.records == 2);
  CHECK(image_without_sources(index) == image_without_sources(folder.path("rest")));
  const std::string after = folder.read("index");

  CHECK_THROWS_WITH(remove(index, {.globs = {"*"}}), Contains("no record would be left"));
  CHECK(folder.read("index") == after);
}

TEST_CASE("a replaced file leaves none of its old text, however often it was added") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const Strings files{folder.write("a", "stale\ntext\n"), folder.write("b", "other\n")};
  build(files, index);
  IndexBuilder().add_text(files[0], "stale\n").save(folder.path("again"));
  merge(std::vector<std::filesystem::path>{index, folder.path("again")}, folder.path("both"));
  std::filesystem::rename(folder.path("both"), index);
  folder.write("a", "fresh\n");
  const std::string added = folder.write("c", "new\n");
  CHECK(add(index, Strings{files[0], added}, {}, {.replace = true}).removed == 2);
  build(Strings{files[1], files[0], added}, folder.path("fresh"));
  CHECK(image_without_sources(index) == image_without_sources(folder.path("fresh")));
  CHECK_THROWS_AS(add(index, Strings{folder.write("g.fa", ">g\nACGT\n")}, {},
                      {.input = {.format = InputFormat::fasta}, .replace = true}),
                  InputError);
}

TEST_CASE("a name that several records of unknown files have is not replaced") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const Strings files{folder.write("a.fa", ">contig_1\nAAAC\n"), folder.write("b.fa", ">contig_1\nGGGT\n")};
  const Strings third{folder.write("c.fa", ">contig_1\nACAC\n")};
  build(files, index);
  CHECK(add(index, third, {}, {.replace = true}).removed == 0);
  IndexBuilder().add_sequence("contig_1", "AAAC").add_sequence("contig_1", "GGGT").save(index);
  const std::string before = folder.read("index");
  CHECK_THROWS_WITH(add(index, third, {}, {.replace = true}), Contains("contig_1~2"));
  CHECK(folder.read("index") == before);

  BuildOptions prefixing{.replace = true};
  prefixing.input.prefix_names = true;
  build(files, index, prefixing);
  folder.write("a.fa", ">contig_1\nAAACC\n");
  CHECK(add(index, Strings{files[0]}, {}, prefixing).removed == 1);
  CHECK(names_in(index) == Strings{"b#contig_1", "a#contig_1"});
}

TEST_CASE("a shard is not changed inside its folder") {
  const TemporaryFolder folder;
  const Strings text{folder.write("shards/text", "more")};
  const std::vector<std::filesystem::path> shards{folder.path("shards/0"), folder.path("shards/1")};
  for (const auto& shard : shards) IndexBuilder().add_text("a", "one").add_text("b", "two").save(shard);
  std::filesystem::permissions(shards[1], std::filesystem::perms(0600));
  write_manifest(folder.path("shards"), shards);
  CHECK(std::filesystem::status(folder.path("shards/manifest")).permissions() ==
        std::filesystem::perms(0600));

  std::filesystem::create_symlink(shards[0], folder.path("link"));
  for (const std::string& shard : {shards[0].string(), folder.path("link")}) {
    CHECK_THROWS_WITH(add(shard, text), Contains("is a shard of"));
    CHECK_THROWS_WITH(remove(shard, {.names = {"a"}}), Contains("is a shard of"));
    CHECK_THROWS_WITH(build(text, shard), Contains(".force = true"));
  }
  CHECK(add(shards[0], text, folder.path("shards/apart")).records == 3);
  CHECK(Index::open(folder.path("shards")).count("one") == 2);
}

TEST_CASE("a file of rows takes the place of all its old rows, unless it is skipped") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const std::string first = folder.write("a.jsonl", R"({"body":"one"})"
                                                    "\n"
                                                    R"({"body":"two"})"
                                                    "\n");
  const std::string second = folder.write("b.jsonl", R"({"body":"three"})"
                                                     "\n");
  build(Strings{first, second}, index, {.input = {.fields = {"body"}}});

  folder.write("a.jsonl", R"({"body":"four"})"
                          "\n");
  add(index, Strings{first}, {}, {.replace = true});
  CHECK(names_in(index) == Strings{second + ":1", first + ":1"});
  CHECK(Index::open(index).count("two") == 0);

  BuildOptions skipping{.replace = true};
  skipping.input.skip_bad = true;
  folder.write("b.jsonl", "\x1f\x8b\x08 cut short");
  add(index, Strings{first, second}, {}, skipping);
  CHECK(Index::open(index).count("three") == 1);

  CHECK(remove(index, {.globs = {"b.jsonl"}}).removed == 1);
  CHECK(names_in(index) == Strings{first + ":1"});
}

}  // namespace psidx::test
