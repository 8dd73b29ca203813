// Index files and folders that are missing, swapped, unlike each other or damaged.

#include "support/files.hpp"
#include "plain_index.hpp"
#include "support/catch.hpp"
#include "support/stored_image.hpp"

using namespace psidx;
using namespace psidx::test;
using Paths = std::vector<std::filesystem::path>;

namespace {

/// Any answer will do, and any error of psidx's own. Returns whether it got answers.
bool query_in_every_way(const std::string& path) {
  try {
    const Index index = Index::open(path, {.verify = false});
    locate_all(index, {"A", "ACG", "a\n", "TTT"}, {.max_hits = 50, .context = Flanks{3, 3}, .threads = 1});
    static_cast<void>(index.info());
    std::uint64_t number = 0;
    for (const Record& record : index.records()) {
      static_cast<void>(index.find_record(record.name));
      static_cast<void>(index.extract({number++, 0, std::min<std::uint64_t>(record.length, 500)}));
    }
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

TEST_CASE("a changed byte is refused at opening, and unchecked it crashes no query") {
  std::mt19937_64 random(11);
  const TemporaryFolder folder;
  const std::string path = folder.path("x.psidx");
  random_records(random, GENERATE(Content::text, Content::dna), 20, 300).builder().save(path);
  const std::string intact = read_file(path);
  const auto table = table_of(intact);
  REQUIRE_NOTHROW(verify_file(path));
  int answered = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string bytes = intact;
    std::size_t place = random() % bytes.size();
    while (trial % 2 == 0 && bytes[place] == 0) place = random() % bytes.size();
    bytes[place] = static_cast<char>(bytes[place] ^ (1 + random() % 255));
    write_file(path, bytes);
    REQUIRE_THROWS_AS(verify_file(path), FormatError);
    REQUIRE_THROWS_AS(Index::open(path), FormatError);
    answered += query_in_every_way(path) ? 1 : 0;

    const std::size_t entry = random() % table.size();
    const std::uint64_t flipped = (random() % 256) << (random() % 2 == 0 ? 0 : random() % 8 * 8);
    write_file(path, with_value(intact, entry, table[entry].value ^ flipped));
    answered += query_in_every_way(path) ? 1 : 0;
  }
  REQUIRE(answered > 50);  // Much damage gets past opening, and so to the queries.
}

TEST_CASE("a shard that is missing, cut or swapped is an error at opening") {
  const TemporaryFolder folder;
  IndexBuilder().add_sequence("x one", "AACC").save(folder.path("a.psidx"));
  IndexBuilder().add_sequence("x two", "AAGG").save(folder.path("b.psidx"));
  REQUIRE_THROWS_WITH(Index::open(folder.path()), Contains("no manifest"));
  int warnings = 0;
  write_manifest(folder.path(), Paths{"a.psidx", "b.psidx"}, [&](Severity, std::string_view) { ++warnings; });
  REQUIRE(warnings == 1);
  {
    const Index index = Index::open(folder.path());
    REQUIRE(index.extract("x~2") == "AAGG");
    REQUIRE(index.info().shards.size() == 2);
    REQUIRE(index.info().file.bytes ==
            folder.read("a.psidx").size() + folder.read("b.psidx").size() + folder.read("manifest").size());
    REQUIRE_THROWS_AS(SuffixArray(index), ArgumentError);
  }

  std::string bytes = folder.read("b.psidx");
  bytes.back() = 1;
  folder.write("b.psidx", bytes);
  REQUIRE_THROWS_WITH(verify_file(folder.path()), Contains("b.psidx: damaged"));
  folder.write("b.psidx", bytes.substr(0, bytes.size() - 1));
  REQUIRE_THROWS_WITH(Index::open(folder.path()), Contains("b.psidx: cut short"));
  folder.write("b.psidx", folder.read("a.psidx"));
  REQUIRE_THROWS_WITH(Index::open(folder.path()), Contains("b.psidx: is not the shard"));
  std::filesystem::remove(folder.path("b.psidx"));
  REQUIRE_THROWS_AS(Index::open(folder.path()), IoError);
}

TEST_CASE("shards must agree, and all their letters decide on what") {
  const TemporaryFolder folder;
  const Paths shards{folder.path("dna"), folder.path("short"), folder.path("long"), folder.path("text")};
  IndexBuilder().add_sequence("a", std::string(1000, 'A')).save(shards[0]);
  IndexBuilder().add_sequence("b", "ACGTE").save(shards[1]);
  IndexBuilder().add_sequence("c", std::string(20, 'E')).save(shards[2]);
  IndexBuilder().add_text("d", "ACGT").save(shards[3]);
  REQUIRE(common_content(std::span(shards).first(2)) == Content::dna);
  REQUIRE(common_content(std::span(shards).subspan(1, 2)) == Content::protein);
  REQUIRE_THROWS_WITH(common_content(std::span(shards).first(3)), Contains(".alphabet"));
  REQUIRE(common_content(std::span(shards).last(1)) == Content::text);
  REQUIRE_THROWS_AS(common_content(shards), InputError);
  REQUIRE_THROWS_WITH(write_manifest(folder.path(), std::span(shards).first(2)), Contains(".alphabet"));
  REQUIRE_THROWS_WITH(write_manifest(folder.path(), Paths{"dna", "./dna"}), Contains("twice"));
  REQUIRE_THROWS_WITH(write_manifest(folder.path(), Paths{"../dna"}), Contains("must lie in"));
  REQUIRE_THROWS_AS(write_manifest(folder.path(), {}), ArgumentError);
  REQUIRE(!std::filesystem::exists(folder.path("manifest")));
}

TEST_CASE("a fingerprint tells an index from one that was built anew from other data") {
  const TemporaryFolder folder;
  const auto fingerprints = [&](std::string_view letters) {
    IndexBuilder({.force = true}).add_sequence("x", letters).save(folder.path("a"));
    write_manifest(folder.path(), Paths{"a"});
    CHECK(describe_file(folder.path()).fingerprint == Index::open(folder.path()).fingerprint());
    return std::pair(Index::open(folder.path("a")).fingerprint(), Index::open(folder.path()).fingerprint());
  };
  const auto first = fingerprints("AACC");
  const auto other = fingerprints("AACG");
  CHECK(first.first != other.first);
  CHECK(first.second != other.second);
  CHECK(fingerprints("AACC") == first);
}
