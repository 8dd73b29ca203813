#include "psidx/search/windows.hpp"

#include <map>
#include <set>

#include "index/csa/unpacked_psi.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

/// The oracle: each window in a dictionary.
struct PlainWindows {
  std::vector<std::string> records;
  Content content = Content::text;
  std::size_t k = 1;
  Strand strand = Strand::both;

  [[nodiscard]] bool has_both() const { return content == Content::dna && strand == Strand::both; }
  [[nodiscard]] std::string canonical(std::string_view window) const {
    return has_both() ? std::min(std::string(window), reverse_complement_of(window)) : std::string(window);
  }
  template <class See>
  void for_each(See see, bool even_with_other_letters = false) const {
    for (std::size_t record = 0; record < records.size(); ++record) {
      for (std::size_t start = 0; start + k <= records[record].size(); ++start) {
        const std::string_view window = std::string_view(records[record]).substr(start, k);
        const bool is_plain =
            content != Content::dna || window.find_first_not_of("ACGT") == std::string::npos;
        if (is_plain || even_with_other_letters) see(record, start, window);
      }
    }
  }
  [[nodiscard]] std::map<std::string, std::uint64_t> places() const {
    std::map<std::string, std::uint64_t> counts;
    for_each([&](std::size_t, std::size_t, std::string_view window) { ++counts[canonical(window)]; });
    return counts;
  }

  [[nodiscard]] std::vector<Region> repeats(bool later) const {
    const auto counts = places();
    std::set<std::string> seen;
    std::vector<Region> found;
    for_each([&](std::size_t record, std::size_t start, std::string_view window) {
      if (counts.at(canonical(window)) < 2 || (later && seen.insert(canonical(window)).second)) return;
      if (found.empty() || found.back().record != record || found.back().end < start)
        found.push_back({record, start, start});
      found.back().end = start + k;
    });
    return found;
  }

  [[nodiscard]] std::vector<Kmer> kmers(std::uint64_t min_count) const {
    std::vector<Kmer> found;
    for (const auto& [text, count] : places()) {
      if (count >= min_count) found.push_back({text, count});
    }
    std::ranges::stable_sort(found, std::greater{}, &Kmer::count);
    return found;
  }

  /// Compares each window with every other.
  [[nodiscard]] std::vector<MappabilityRun> mappability(unsigned mismatches, std::uint64_t max_count) const {
    std::string targets;
    for_each(
        [&](std::size_t, std::size_t, std::string_view window) {
          targets += window;
          if (has_both()) targets += reverse_complement_of(window);
        },
        true);
    std::vector<MappabilityRun> runs;
    for_each([&](std::size_t record, std::size_t start, std::string_view window) {
      const char* const query = window.data();
      std::uint64_t count = 0;
      for (const char *target = targets.data(), *end = target + targets.size(); target != end; target += k) {
        unsigned differences = 0;
        for (std::size_t i = 0; i < k && differences <= mismatches; ++i)
          differences += query[i] != target[i] ? 1 : 0;
        count += differences <= mismatches ? 1 : 0;
      }
      extend(runs, {record, start, start + 1, std::min(count, max_count)});
    });
    return runs;
  }

  static void extend(std::vector<MappabilityRun>& runs, const MappabilityRun& run) {
    if (runs.empty() || runs.back().record != run.record || runs.back().end != run.start ||
        runs.back().count != run.count)
      runs.push_back(run);
    runs.back().end = run.end;
  }

  [[nodiscard]] Index index(BuildOptions options = {}) const {
    options.threads = 1;
    if (content != Content::text) options.alphabet = content;
    IndexBuilder builder(options);
    for (std::size_t i = 0; i < records.size(); ++i) {
      const std::string name = "r" + std::to_string(i);
      content == Content::text ? builder.add_text(name, records[i]) : builder.add_sequence(name, records[i]);
    }
    return builder.finish();
  }
};

PlainWindows random_windows(Dice& dice, std::size_t most_size) {
  using namespace std::string_view_literals;
  PlainWindows plain;
  plain.content = std::array{Content::dna, Content::dna, Content::protein, Content::text}[dice.below(4)];
  const std::string_view bases =
      std::array{"ACGT"sv, "AT"sv, "AC"sv, "ACGTACGTACGTACGTACGTACGTACGTNR"sv}[dice.below(4)];
  const std::string_view letters = plain.content == Content::dna       ? bases
                                   : plain.content == Content::protein ? "ACDEFGHIKLMXB"sv
                                                                       : "ab \n\0\xff"sv;
  plain.records = dice.records(1 + dice.below(8), most_size, letters);
  if (plain.content == Content::dna) {
    const std::string source = plain.records[dice.below(plain.records.size())];
    plain.records.push_back(reverse_complement_of(dice.copy_of(source, most_size, dice.below(4), letters)));
  }
  plain.records.emplace_back(1, letters.front());
  plain.k = 1 + dice.below(dice.one_in(2) ? 12 : 70);
  plain.strand = dice.one_in(4) ? Strand::forward : Strand::both;
  return plain;
}

Index random_index_of(const PlainWindows& plain, Dice& dice) {
  BuildOptions options{.psi = dice.one_in(2) ? PsiEncoder::strict : PsiEncoder::runs};
  options.profile = std::array{Profile::balanced, Profile::small, Profile::fast}[dice.below(3)];
  return plain.index(options);
}

/// While it lives, Ψ is unpacked in one given way.
struct WindowUnpacking {
  explicit WindowUnpacking(std::size_t way) {
    detail::use_unpacking(static_cast<detail::Unpacking>(way % 4));
  }
  WindowUnpacking(const WindowUnpacking&) = delete;
  WindowUnpacking& operator=(const WindowUnpacking&) = delete;
  ~WindowUnpacking() { detail::use_unpacking(detail::Unpacking::by_cost); }
};

void check_exact_windows(const PlainWindows& plain, const Index& index, Dice& dice,
                         std::uint64_t memory = 0) {
  CAPTURE(plain.k, plain.content, plain.strand, memory);
  for (const bool later : {false, true}) {
    CAPTURE(later);
    REQUIRE((repeats(index, {plain.k, later, plain.strand, memory}) == plain.repeats(later)));
  }
  KmerOptions options{plain.k, 0, 1 + dice.below(2) * dice.below(3), plain.strand, memory};
  std::vector<Kmer> expected = plain.kmers(options.min_count);
  REQUIRE((kmers(index, options) == expected));
  std::vector<KmerBin> bins;
  for (auto kmer = expected.rbegin(); kmer != expected.rend(); ++kmer) {
    if (bins.empty() || bins.back().count != kmer->count) bins.push_back({kmer->count, 0});
    ++bins.back().kmers;
  }
  REQUIRE((kmer_histogram(index, options) == bins));
  options.top = 1 + dice.below(20);
  expected.resize(std::min(expected.size(), options.top));
  REQUIRE((kmers(index, options) == expected));
}

TEST_CASE("repeats and k-mers are those of a dictionary of windows", "[windows]") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const WindowUnpacking unpacking(seed);
    const PlainWindows plain = random_windows(dice, 400);
    check_exact_windows(plain, random_index_of(plain, dice), dice);
  }
}

TEST_CASE("with little memory, windows are scanned in many blocks and k-mers in many passes", "[windows]") {
  Dice dice(1);
  PlainWindows plain{dice.records(3, 15'000, "ACGT"), Content::dna, 40};
  plain.records.push_back(
      reverse_complement_of(dice.copy_of(plain.records[0] + plain.records[1], 6000, 30, "ACGT")));
  const Index index = plain.index();
  REQUIRE(plain.places().size() > 4000);
  check_exact_windows(plain, index, dice, 1 << 20);
  REQUIRE((repeats(index, {.length = 40, .threads = 2}) == plain.repeats(false)));
  REQUIRE((mappability(index, {.k = 40, .memory = 1 << 20}) == mappability(index, {.k = 40, .memory = 1})));
  REQUIRE_THROWS_AS(repeats(index, {.memory = 1000}), MemoryError);
  REQUIRE_THROWS_WITH(repeats(index, {.memory = 1000}), EndsWith(".memory = 1M will do"));
}

TEST_CASE("a few repeats in a long text are found where they lie", "[windows]") {
  Dice dice(3);
  PlainWindows plain{{"", ""}, Content::text, 20};
  for (std::string& record : plain.records) {
    while (record.size() < 10'000) {
      record += dice.pick("abcdefgh");
      if (dice.one_in(2000)) record += dice.copy_of(plain.records[0], 24, 0, "a");
    }
    record += plain.records[0].substr(0, 22);
  }
  const Index index = plain.index({.sample = 8});
  std::uint64_t scanned = 0;
  const auto note = [&](const BuildProgress& progress) { scanned = progress.total; };
  REQUIRE((repeats(index, {.length = 20, .on_progress = note}) == plain.repeats(false)));
  REQUIRE(scanned < 2000);
  REQUIRE((repeats(index, {.length = 20, .later = true}) == plain.repeats(true)));
}

TEST_CASE("mappability is that of comparing all windows, by every way", "[windows]") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const PlainWindows plain = random_windows(dice, 170);
    MappabilityOptions options{.k = plain.k, .strand = plain.strand};
    options.mismatches = static_cast<unsigned>(dice.below(std::min<std::size_t>(plain.k, 5)));
    if (dice.one_in(3)) options.max_count = 1 + dice.below(5);
    CAPTURE(seed, plain.k, plain.content, options.mismatches, options.max_count);
    const std::vector<MappabilityRun> expected = plain.mappability(options.mismatches, options.max_count);
    const Index index = random_index_of(plain, dice);
    REQUIRE((mappability(index, options) == expected));
    const TemporaryFolder folder;
    REQUIRE((mappability(index_of(plain.records, plain.content, dice, folder), options) == expected));

    std::vector<MappabilityRun> within;
    for (int i = 0; i < 2; ++i) {
      const std::size_t record = dice.below(plain.records.size());
      const std::size_t end = dice.below(plain.records[record].size() + 1);
      const Region region = options.regions.emplace_back(Region{record, dice.below(end + 1), end});
      for (MappabilityRun run : expected) {
        run = {run.record, std::max(run.start, region.start), std::min(run.end, region.end), run.count};
        if (run.record == record && run.start < run.end) PlainWindows::extend(within, run);
      }
    }
    REQUIRE((mappability(index, options) == within));
    options.memory = 1;
    REQUIRE((mappability(index, options) == within));
  }
}

TEST_CASE("mappability is what count gives, also where groups are large enough to cut again", "[windows]") {
  // All the windows start alike.
  Dice dice(2);
  PlainWindows plain{{}, Content::dna, 30};
  while (plain.records.size() < 1500) {
    std::string record = "ACGGTCATTGCAGTC";
    while (record.size() < plain.k) record += dice.pick(dice.one_in(200) ? "N" : "ACGT");
    if (plain.records.size() > 10 && dice.one_in(2)) record = plain.records[dice.below(plain.records.size())];
    record[dice.below(record.size())] = dice.pick("ACGT");
    plain.records.push_back(record);
  }
  const Index index = plain.index();
  for (const unsigned mismatches : {1, 2}) {
    const std::vector<MappabilityRun> runs = mappability(index, {.k = plain.k, .mismatches = mismatches});
    REQUIRE((runs == plain.mappability(mismatches, UINT64_MAX)));
    for (std::size_t i = 0; i < runs.size(); i += 20)
      REQUIRE(index.count(plain.records[runs[i].record], {.mismatches = mismatches}) == runs[i].count);
  }
}

TEST_CASE("long windows in runs of one letter take few steps", "[windows]") {
  // Comparing each window, or seeking each one's reverse complement, would take 10^9 steps.
  constexpr std::uint64_t size = 150'000;
  constexpr std::uint64_t k = 7000;
  const Index index =
      PlainWindows{{std::string(size, 'A') + "C", std::string(k - 1, 'T') + std::string(size, 'N')},
                   Content::dna}
          .index();
  REQUIRE((repeats(index, {.length = k}) == std::vector<Region>{{0, 0, size}}));
  REQUIRE((repeats(index, {.length = k, .later = true}) == std::vector<Region>{{0, 1, size}}));
  REQUIRE((kmer_histogram(index, {.k = k}) == std::vector<KmerBin>{{1, 1}, {size - k + 1, 1}}));
  REQUIRE(repeats(index, {.length = UINT64_MAX}).empty());
  REQUIRE(mappability(index, {.k = UINT64_MAX, .regions = {{0, 0, 5}}}).empty());
}

TEST_CASE("a repeat is narrowed to whole characters", "[windows]") {
  // The first bytes of é and è are the same, and so are the last of é and ©.
  const Index index = PlainWindows{{"1é語語é2", "3©語語è4", "\xa9xyzw\xc3", "\xa9xyzw\xc3"}}.index();
  REQUIRE((repeats(index, {.length = 4}) == std::vector<Region>{{0, 3, 9}, {1, 3, 9}, {2, 0, 6}, {3, 0, 6}}));
  REQUIRE(repeats(PlainWindows{{"é", "è"}}.index(), {.length = 1}).empty());
}

TEST_CASE("questions about windows refuse what they cannot answer, and can be cancelled", "[windows]") {
  const TemporaryFolder folder;
  for (const std::string name : {"a", "b"})
    IndexBuilder().add_sequence(name, "GATTACA").save(folder.path(name));
  write_manifest(folder.path(), std::vector<std::filesystem::path>{"a", "b"});
  const Index shards = Index::open(folder.path());
  REQUIRE_THROWS_WITH(repeats(shards), EndsWith("'psidx merge'"));
  REQUIRE_THROWS_WITH(kmers(shards, {.k = 3}), EndsWith("'psidx merge'"));
  REQUIRE_THROWS_AS(mappability(shards.part(0, 1), {.k = 3}), ArgumentError);

  const Index index = Index::open(folder.path("a"));
  REQUIRE_THROWS_AS(kmers(index, {}), ArgumentError);
  REQUIRE_THROWS_AS(repeats(index, {.strand = Strand::reverse}), ArgumentError);
  REQUIRE_THROWS_AS(mappability(index, {.k = 7, .mismatches = 5}), ArgumentError);
  REQUIRE_THROWS_AS(mappability(index, {.k = 2, .mismatches = 2}), ArgumentError);
  REQUIRE_THROWS_AS(mappability(index, {.k = 2, .regions = {{0, 0, 8}}}), ArgumentError);

  std::vector<std::string> stages;
  const auto cancel = [&](const BuildProgress& progress) {
    if (progress.done == 0) stages.emplace_back(progress.stage);
    if (progress.stage == "comparing") throw std::range_error("cancelled");
  };
  REQUIRE_THROWS_AS(mappability(index, {.k = 3, .mismatches = 1, .on_progress = cancel}), std::range_error);
  REQUIRE(stages == std::vector<std::string>{"grouping", "scanning", "comparing"});
}

}  // namespace
}  // namespace psidx::test
