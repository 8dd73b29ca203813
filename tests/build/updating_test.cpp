#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "build/awkward.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/words/word_index.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

/// All that queries can find, in an order that does not depend on that of the records.
std::set<std::string> holdings_of(const std::string& path) {
  const Index index = Index::open(path);
  const Sources sources = index.sources();
  std::set<std::string> rows{std::string(to_string(index.content()))};
  for (const Source& source : sources.list())
    rows.insert(source.name + '|' + source.path + '|' + std::to_string(source.records) + '|' +
                std::to_string(source.symbols));
  for (std::uint64_t number = 0; number < index.record_count(); ++number) {
    const Record record = index.record(number);
    CHECK(index.find_record(record.name) == number);
    std::string row = sources.name(sources.source_of(number)) + '|' + record.name + '|' + record.header +
                      '|' + index.extract(Region{number, 0, record.length});
    for (const std::string& field : index.kept_fields())
      row += '|' + index.kept_values(field, {&number, 1}).front();
    rows.insert(row);
  }
  for (const Hit& hit : index.locate("AC"))
    rows.insert(index.name(hit.record) + '@' + std::to_string(hit.start));
  return rows;
}

std::string random_file(Random& random, std::string_view extension) {
  if (extension == ".txt") return random_bytes(random, between(random, 0, 60), "ACx \n");
  std::string bytes;
  for (std::uint64_t records = between(random, random() % 8 == 0 ? 0 : 1, 3); records > 0; --records) {
    const std::string name = "contig_" + std::to_string(random() % 3);
    const std::string bases = random_bytes(random, between(random, 10, 50), "ACGTacgt");
    bytes += extension == ".fa" ? '>' + name + " len\n" + bases + '\n'
                                : R"({"id":")" + name + R"(","text":")" + bases + R"(","n":)" +
                                      std::to_string(random() % 100) + "}\n";
  }
  return bytes;
}

Strings source_names_of(const std::string& path) {
  Strings names;
  for (const Source& source : Index::open(path).sources().list()) names.push_back(source.name);
  return names;
}

}  // namespace

TEST_CASE("after any history of edits, update gives what a fresh build does") {
  using enum SourceChange::Kind;
  const std::string extension = GENERATE(".txt", ".fa", ".jsonl");
  Random random(7);
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  BuildOptions options;
  if (extension == ".jsonl") options.input = {.id_field = "id", .keep = {"n"}};
  const Strings inputs{folder.path("in")};
  folder.write("in/m" + extension, extension == ".jsonl" ? R"({"id":"m","text":"ACGT","n":1})"
                                   : extension == ".fa"  ? ">m\nACGTACGTAC\n"
                                                         : "AC");
  build(inputs, index, options);

  std::map<std::string, std::string> files;
  for (int round = 0; round < 25; ++round) {
    const auto before = files;
    for (std::uint64_t edits = between(random, 0, 3); edits > 0; --edits) {
      const std::string name = "in/" + random_bytes(random, 1, "abcxyz") + extension;
      if (random() % 4 == 0) {
        std::filesystem::remove(folder.path(name));
        files.erase(folder.path(name));
      } else {
        folder.write(name, files[folder.path(name)] = random_file(random, extension));
      }
    }
    std::vector<SourceChange> expected;
    for (const auto& [path, bytes] : files) {
      if (!before.contains(path) || before.at(path) != bytes)
        expected.push_back({before.contains(path) ? changed : added, path});
    }
    for (const auto& [path, bytes] : before) {
      if (!files.contains(path)) expected.push_back({removed, path});
    }
    INFO(extension << ", round " << round);
    const std::string old_bytes = folder.read("index");
    CHECK(std::ranges::is_permutation(update(index, {}, {}, {.dry_run = true}).changes, expected));
    CHECK((folder.read("index") == old_bytes));
    const UpdateSummary summary = update(index, {}, {}, {.force = true});
    CHECK(std::ranges::is_permutation(summary.changes, expected));
    CHECK(summary.written.has_value() == !expected.empty());
    build(inputs, folder.path("fresh"), options);
    REQUIRE(holdings_of(index) == holdings_of(folder.path("fresh")));
    // The names outlast a rewriting.
    merge(std::vector<std::filesystem::path>{index}, folder.path("merged"));
    REQUIRE((folder.read("merged") == folder.read("index")));
  }
}

TEST_CASE("update follows what git ignores, and reads each input by its own options") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  for (const std::string name : {"tree/a.c", "tree/b.c", "tree/secret.c", "logs/x.log"})
    folder.write(name, "one\ntwo\n");
  folder.write("tree/.git/HEAD", "");
  build(Strings{folder.path("tree")}, index);
  add(index, Strings{folder.path("logs")}, {}, {.input = {.format = InputFormat::lines}});
  CHECK_FALSE(update(index).written.has_value());

  folder.write("tree/.gitignore", "secret.c\n");
  folder.write("logs/y.log", "one\ntwo\nthree\n");
  CHECK(update(index).changes ==
        std::vector<SourceChange>{{SourceChange::Kind::added, folder.path("logs/y.log")},
                                  {SourceChange::Kind::removed, folder.path("tree/secret.c")}});
  CHECK(Index::open(index).record_count() == 7);

  BuildOptions excluding;
  excluding.input.paths.exclude("b.c");
  CHECK(update(index, {}, {}, excluding).changes.size() == 1);
  CHECK_FALSE(update(index, {}, {}, excluding).written.has_value());
  CHECK_FALSE(update(index).written.has_value());
}

TEST_CASE("update does not take a missing folder for a wish to remove it") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  for (const std::string name : {"many/a", "many/b", "many/c", "few/d"}) folder.write(name, name);
  build(Strings{folder.path("many"), folder.path("few"), folder.write("e", "e")}, index);
  std::filesystem::remove(folder.path("e"));
  CHECK(update(index).changes.size() == 1);

  const std::string before = folder.read("index");
  CHECK_THROWS_WITH(update(index, Strings{folder.path("few")}), Contains("3 of its 4 sources"));
  std::filesystem::remove_all(folder.path("few"));
  CHECK_THROWS_WITH(update(index), Contains("few is missing"));
  CHECK(update(index, {}, folder.path("less"), {.force = true}).changes.size() == 1);
  std::filesystem::remove_all(folder.path("many"));
  CHECK_THROWS_WITH(update(index, {}, {}, {.force = true}), Contains("no other is left"));
  CHECK((folder.read("index") == before));
}

TEST_CASE("update settles the alphabet as a build would") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const Strings input{folder.write("a.fa", ">a\nACGTACGTACGT\n")};
  build(input, index);
  folder.write("a.fa", ">a\nMKWVTFISLLFLFSSAYSRG\n");
  update(index);
  CHECK(Index::open(index).content() == Content::protein);

  folder.write("a.fa", ">a\nACGTACGTACGT\n");
  build(input, index, {.alphabet = Content::protein});
  folder.write("a.fa", ">a\nACGTACGTACGTAA\n");
  update(index);
  CHECK(Index::open(index).content() == Content::protein);
}

TEST_CASE("add skips a source that it holds, and replaces one only whole and when told") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  const Strings files{folder.write("a.fa", ">c1\nAAACAAAC\n>c2\nCCCCCCCC\n"),
                      folder.write("b/contigs.fa", ">c1\nGGGTGGGT\n")};
  build(files, index);
  CHECK(source_names_of(index) == Strings{"a", "b"});
  const std::string before = folder.read("index");
  CHECK(add(index, Strings{folder.path("./a.fa")}).records == 3);

  folder.write("a.fa", ">c1\nACACACAC\n");
  CHECK_THROWS_WITH(add(index, files), Contains(".replace = true") && Contains("update"));
  const std::string other = folder.write("other/b.fa", ">c1\nTTTT\n");
  CHECK_THROWS_WITH(add(index, Strings{other}), Contains(files[1]) && Contains(other));
  CHECK_THROWS_WITH(build(Strings{files[1], other}, index), Contains(files[1]) && Contains(other));
  CHECK((folder.read("index") == before));

  CHECK(add(index, files, {}, {.replace = true}).removed == 2);
  build(files, folder.path("fresh"));
  CHECK(holdings_of(index) == holdings_of(folder.path("fresh")));
  CHECK(remove(index, {.sources = {"b"}}).removed == 1);
  build(Strings{files[0]}, folder.path("fresh"));
  CHECK((folder.read("index") == folder.read("fresh")));
  CHECK_THROWS_WITH(remove(index, {.sources = {"b"}}), Contains("no source that matches"));
}

TEST_CASE("a source and its kept fields may span shards") {
  const TemporaryFolder folder;
  Strings inputs;
  Strings urls;
  for (const std::string name : {"a", "b", "c"}) {
    std::string rows = "text,url\n";
    for (int row = 0; row < 4; ++row)
      rows += "AC " + name + ',' + urls.emplace_back(name + std::to_string(row)) + '\n';
    inputs.push_back(folder.write(name + ".csv", rows));
  }
  const BuildOptions options{.input = {.keep = {"url"}}};
  build(inputs, folder.path("whole"), options);
  const std::uint64_t size = GENERATE(1U, 3U, 4U, 7U);
  std::filesystem::create_directory(folder.path("shards"));
  std::vector<std::filesystem::path> shards;
  for (std::uint64_t first = 0; first < urls.size(); first += size)
    IndexBuilder(options)
        .add_files(inputs, {first, size})
        .save(shards.emplace_back(folder.path("shards/" + std::to_string(first))));
  write_manifest(folder.path("shards"), shards);

  CHECK(holdings_of(folder.path("shards")) == holdings_of(folder.path("whole")));
  const std::vector<std::uint64_t> records{11, 0, 5, 0};
  CHECK(Index::open(folder.path("shards")).kept_values("url", records) == Strings{"c3", "a0", "b1", "a0"});
  CHECK(update(folder.path("shards"), {}, {}, {.dry_run = true}).changes.empty());
  merge(std::vector<std::filesystem::path>{folder.path("shards")}, folder.path("merged"));
  CHECK((folder.read("merged") == folder.read("whole")));
}

TEST_CASE("both kinds of index keep any value of a field") {
  const TemporaryFolder folder;
  const Strings input{folder.write("a.jsonl", R"({"text":"one two","m":{"url":"caf\u00e9"},"tags":[1,"x"]})"
                                              "\n"
                                              R"({"text":"three","tags":null})"
                                              "\n")};
  const InputOptions keeping{.keep = {"m.url", "tags"}};
  const std::vector<std::uint64_t> both{0, 1};
  const auto check = [&](const auto& index) {
    CHECK(index.kept_fields() == keeping.keep);
    CHECK(index.kept_values("m.url", both) == Strings{"café", ""});
    CHECK(index.kept_values("tags", both) == Strings{R"([1,"x"])", ""});
    CHECK_THROWS_WITH(index.kept_values("url", both), Contains("only 'm.url', 'tags'"));
    CHECK(index.sources().name(0) == input[0]);
  };
  build(input, folder.path("index"), {.input = keeping});
  check(Index::open(folder.path("index")));
  WordBuildOptions for_words;
  for_words.input = keeping;
  const WordIndex words = WordIndex::build(input, folder.path("words"), for_words);
  check(words);
  CHECK(words.sources().list().front().symbols == 3);
  CHECK_THROWS_WITH(build(input, folder.path("index"), {.input = {.keep = {"absent"}}}), Contains("no row"));
}

TEST_CASE("without stored sources, text has its names and sequences are one source") {
  const Sources texts = IndexBuilder().add_text("a", "one").add_text("b", "three").finish().sources();
  CHECK_FALSE(texts.are_stored());
  CHECK(texts.list(1).front().symbols == 5);
  CHECK(texts.matching(Strings{"!a"}) == std::vector<std::uint64_t>{1});

  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  IndexBuilder().add_sequence("x", "ACGT").add_sequence("y", "GGCC").save(index);
  CHECK_THROWS_WITH(update(index), Contains("stores no inputs"));
  CHECK(add(index, Strings{folder.write("new.fa", ">y\nAAAAAAAA\n")}, {}, {.replace = true}).removed == 1);
  CHECK(source_names_of(index) == Strings{"unknown", "new"});
  CHECK_FALSE(update(index).written.has_value());
}

}  // namespace psidx::test
