// Near copies are sampled by their strict runs, whichever way their index is made.

#include "build/awkward.hpp"
#include "psidx/index/index.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/unpacking.hpp"

namespace psidx::test {
namespace {

/// Just over the size from which samples go by strict runs.
Strings small_outbreak() {
  Random random(26);
  Strings genomes{random_bytes(random, 3000, "ACGT")};
  while (genomes.size() < 380) {
    std::string genome = genomes[random() % genomes.size()];
    genome[random() % genome.size()] = "ACGT"[random() % 4];
    if (random() % 20 == 0) genome.erase(random() % genome.size(), 7);
    genomes.push_back(std::move(genome));
  }
  return genomes;
}

std::uint64_t bytes_of_part(const Index& index, std::string_view name) {
  const std::vector<FileInfo::Part> parts = index.info().file.parts;
  const auto part = std::ranges::find(parts, name, &FileInfo::Part::name);
  return part == parts.end() ? 0 : part->bytes;
}

/// Texts of one length have one name, so the names that are left by a removal differ from those of a new
/// build.
detail::Array<std::byte> csa_image(const detail::Shard& shard) {
  return detail::file_image(detail::FileKind::index, detail::FieldList(shard.csa));
}

Index index_of_genomes(const Strings& genomes, const BuildOptions& options) {
  IndexBuilder builder(options);
  for (std::size_t i = 0; i < genomes.size(); ++i) builder.add_sequence(std::to_string(i), genomes[i]);
  return builder.finish();
}

}  // namespace

TEST_CASE("every way to index near copies gives the same samples by strict runs") {
  const TemporaryFolder folder;
  const Strings genomes = small_outbreak();
  const std::span<const std::string> all(genomes);
  const auto by_parsing = [](std::span<const std::string> strings, const BuildOptions& options = {}) {
    return shard_of(strings, options, phrases_of(30));
  };
  const auto opened = [&](std::string_view name, const detail::Shard& shard) {
    return detail::Collection(folder.write(name, image_of(shard)));
  };
  const detail::Shard whole = by_parsing(all, {.threads = 1});
  REQUIRE(whole.csa.phi() != nullptr);
  const std::string image = image_of(whole);
  CHECK((image_of(shard_of(all, {.threads = 3}, pair_blocks(400'000))) == image));
  CHECK((image_of(shard_of(all, {}, compressed_blocks(700'000))) == image));

  const detail::Shard most = by_parsing(all.first(360));
  REQUIRE(most.csa.phi() != nullptr);
  detail::Construction adding({});
  adding.add_index(opened("most", most));
  add_strings(adding, all.subspan(360));
  CHECK((image_of(adding.finish()) == image));

  detail::Construction merging({});
  merging.add_index(opened("few", by_parsing(all.first(20))));
  merging.add_index(opened("others", by_parsing(all.subspan(20))));
  CHECK((image_of(merging.finish()) == image));

  const detail::Collection stored = opened("whole", whole);
  for (const std::uint64_t first : {20U, 300U}) {
    detail::Construction removing({});
    removing.add_index(stored, std::array{detail::Range{first, all.size()}});
    CHECK(std::ranges::equal(csa_image(removing.finish()), csa_image(by_parsing(all.subspan(first)))));
  }

  const detail::Shard dense = by_parsing(all, {.sample = 50});
  CHECK(dense.csa.phi() == nullptr);
  detail::Construction to_dense({.sample = 50});
  to_dense.add_index(stored);
  CHECK((image_of(to_dense.finish()) == image_of(dense)));
  detail::Construction from_dense({});
  from_dense.add_index(opened("dense", dense));
  CHECK((image_of(from_dense.finish()) == image));
}

TEST_CASE("near copies that move keep their samples by strict runs, with any table or none") {
  const TemporaryFolder folder;
  const Strings genomes = small_outbreak();
  const detail::Collection stored(folder.write("whole", image_of(shard_of(genomes, {}, phrases_of(30)))));
  REQUIRE(stored.members().front().shard.csa.phi() != nullptr);
  const std::vector<detail::Range> most{{1, 100}, {101, 102}, {110, genomes.size()}};
  const std::vector<detail::Range> few{{3, 5}, {200, 210}};
  Strings expected;
  for (const auto& kept : {most, few}) {
    for (const auto [begin, end] : kept)
      expected.insert(expected.end(), genomes.data() + begin, genomes.data() + end);
  }
  const auto image = csa_image(shard_of(expected, {}, phrases_of(30)));
  for (const detail::Unpacking unpacking : forced_unpackings) {
    const ForcedUnpacking way(unpacking);
    detail::Construction merging({});
    merging.add_index(stored, most);
    merging.add_index(stored, few);
    CHECK(std::ranges::equal(csa_image(merging.finish()), image));
  }
}

TEST_CASE("queries answer alike with samples by strict runs and by position") {
  const Strings genomes = small_outbreak();
  const Index by_runs = index_of_genomes(genomes, {.profile = GENERATE(Profile::balanced, Profile::small)});
  const Index dense = index_of_genomes(genomes, {.sample = 16});
  REQUIRE(bytes_of_part(by_runs, "phi") > 0);
  REQUIRE(bytes_of_part(dense, "phi") == 0);

  Random random(1);
  for (const SearchOptions& options :
       std::vector<SearchOptions>{{}, {.mismatches = 2}, {.max_hits = 3}, {.edits = 1}}) {
    for (int round = 0; round < 4; ++round) {
      const std::string pattern = genomes[random() % genomes.size()].substr(random() % 2900, 24);
      const std::vector<Hit> hits = by_runs.locate(pattern, options);
      REQUIRE_FALSE(hits.empty());
      CHECK((hits == dense.locate(pattern, options)));
    }
  }
  CHECK((by_runs.locate("GATC") == dense.locate("GATC")));
  for (int round = 0; round < 100; ++round) {
    const std::uint64_t record = random() % genomes.size();
    const std::uint64_t from = random() % 2900;
    const std::uint64_t size = between(random, 1, genomes[record].size() - from);
    const std::string region =
        std::to_string(record) + ':' + std::to_string(from + 1) + '-' + std::to_string(from + size);
    REQUIRE((by_runs.extract(region) == genomes[record].substr(from, size)));
  }
}

}  // namespace psidx::test
