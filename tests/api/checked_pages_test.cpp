// Every way of reading a damaged index gives the right answer or a FormatError, when pages are checked
// singly.

#include <functional>
#include <sstream>

#include "plain_index.hpp"
#include "psidx/index/region_reader.hpp"
#include "psidx/search/continuations.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "psidx/search/pcr.hpp"
#include "support/catch.hpp"
#include "support/page_checks.hpp"

using namespace psidx;
using namespace psidx::test;

namespace {

/// Writes all that it learns as it learns it, so that what came before an error is seen too.
using WayOfReading = std::function<void(const Index&, std::ostream&)>;

struct CheckedLayout {
  Content content;
  Profile profile;
  std::string_view letters;
  /// How many of a hundred pieces of a record are copies.
  unsigned copied = 0;
  bool is_sharded = false;
};

PlainIndex records_of_layout(const CheckedLayout& layout, std::mt19937_64& random) {
  PlainIndex plain{.content = layout.content, .names = {}, .texts = {}};
  for (int record = 0; record < 300; ++record) {
    plain.names.push_back("r" + std::to_string(random()));
    std::string text;
    while (text.size() < 600) {
      if (record > 0 && random() % 100 < layout.copied) {
        text += plain.texts[random() % plain.texts.size()].substr(text.size(), layout.copied);
      } else {
        text += layout.letters[random() % layout.letters.size()];
      }
    }
    plain.texts.push_back(text);
  }
  return plain;
}

NoticeHandler notices_written_to(std::ostream& out) {
  return [&out](Severity, const Message& notice) { out << notice; };
}

void add_searches(const std::string& pattern, const std::string& pattern_file,
                  std::vector<WayOfReading>& readings) {
  const auto add = [&](const auto& search) {
    readings.emplace_back([=](const Index& index, std::ostream& out) {
      const std::string_view view = pattern;
      search(index, Index::Patterns(&view, 1),
             SearchOptions{.threads = 1, .on_notice = notices_written_to(out)}, out);
    });
  };
  add([](const Index& index, auto patterns, const auto& options, auto& out) {
    out << index.count(patterns[0], options);
  });
  add([](const Index& index, auto patterns, auto options, auto& out) {
    options.mismatches = 1;
    out << index.count(patterns[0], options);
  });
  add([pattern_file](const Index& index, auto, const auto& options, auto& out) {
    PatternReader reader(pattern_file, {});
    index.count_many(reader, options, [&](auto, auto counts) { out << counts[0]; });
  });
  add([](const Index& index, auto patterns, const auto& options, auto& out) {
    index.count_by_record(patterns, options, [&](auto counts) {
      for (const RecordCount& count : counts) out << count.record << ' ' << count.count << ' ';
    });
  });
  add([](const Index& index, auto patterns, auto options, auto& out) {
    options.context = Flanks{4, 4};
    options.threads = 2;
    index.locate_many(patterns, options, [&](const HitBatch& batch) {
      for (const Hit& hit : batch.hits) out << hit.record << ' ' << hit.start << hit.strand;
      for (const auto& context : batch.contexts) out << context.left << context.right;
    });
  });
  add([](const Index& index, auto patterns, const auto&, auto& out) {
    for (const Continuation& next : continuations(index, patterns)) out << next.text << next.count;
  });
  add([](const Index& index, auto patterns, const auto&, auto& out) {
    for (const MaximalMatch& match : maximal_matches(index, patterns, {.min_length = 5}))
      out << match.start << ' ' << match.end << ' ' << match.count;
  });
  add([](const Index& index, auto patterns, const auto&, auto& out) {
    out << grep(index, patterns, {},
                [&](const GrepLine& line) { out << line.path << line.number << line.text; });
  });
  add([](const Index& index, auto patterns, const auto&, auto& out) {
    out << grep_files(index, patterns, {}, [&](std::string_view path) { out << path; })
        << grep_any(index, patterns, {});
  });
  add([](const Index& index, auto patterns, const auto&, auto& out) {
    const SuffixArray array(index);
    out << array.sa(array.rows(patterns[0]).first);
  });
}

std::vector<WayOfReading> readings_of(const PlainIndex& plain, std::uint64_t record,
                                      const TemporaryFolder& folder) {
  const std::string name = plain.names[record];
  const std::string text = plain.texts[record];
  std::vector<WayOfReading> readings{
      [=](const Index& index, std::ostream& out) { out << index.name(record) << index.length(record); },
      [=](const Index& index, std::ostream& out) { out << index.find_record(name).value_or(999); },
      [=](const Index& index, std::ostream& out) { out << index.record(record).header; },
      [=](const Index& index, std::ostream& out) {
        out << index.kept_fields().size() << index.sources().source_of(record);
      },
      [=](const Index& index, std::ostream& out) {
        for (const Record& each : index.records(record, 20)) out << each.name << each.length;
      },
      [](const Index& index, std::ostream& out) {
        out << index.info().symbols << index.info().alphabet_size;
      },
      [=](const Index& index, std::ostream& out) { out << index.extract(name + ":11-20"); },
      [=](const Index& index, std::ostream& out) {
        out << index.region(name + ":5-9999", notices_written_to(out)).end;
      },
      [=](const Index& index, std::ostream& out) { out << index.region(name + "x").end; },
      [=](const Index& index, std::ostream& out) {
        out << RegionReader(index, {.on_notice = notices_written_to(out)})
                   .parse(name + ":5-9999")
                   .whole.record;
      },
      [=](const Index& index, std::ostream& out) { out << index.context({0, record, 50, 55}, {3, 3}).left; },
      [=](const Index& index, std::ostream& out) {
        index.extract_many(std::vector<Region>{{record, 0, 9}, {0, 590, 600}},
                           [&](std::size_t, std::string_view piece, bool) { out << piece; });
      },
      [=](const Index& index, std::ostream& out) {
        const std::string forward = text.substr(10, 18);
        const std::string reverse = other_strand(text.substr(100, 18));
        for (const Product& product : amplify(index, {forward, reverse}, {.mismatches = 0}))
          out << product.record << ' ' << product.start << ' ' << product.end;
      }};
  const std::string pattern = text.substr(200, 14);
  add_searches(pattern, folder.write(name + ".txt", pattern + "\n"), readings);
  return readings;
}

struct Observed {
  std::string text;
  bool found_damage = false;
};

Observed observe_reading(const Index& index, const WayOfReading& reading) {
  std::ostringstream out;
  try {
    reading(index, out);
  } catch (const FormatError&) {
    return {out.str(), true};
  } catch (const Error& error) {
    out << error.what();
  }
  return {out.str(), false};
}

/// A changed byte, or a page of zeros, of noise or from elsewhere in the file.
std::pair<std::size_t, std::string> random_damage(const std::string& file, std::mt19937_64& random) {
  const std::size_t place = random() % file.size();
  if (random() % 2 == 0)
    return {place, std::string(1, static_cast<char>(file[place] ^ (1 + random() % 255)))};
  const std::size_t start = place - place % 4096;
  std::string page(std::min<std::size_t>(4096, file.size() - start), '\0');
  const auto kind = random() % 3;
  if (kind == 1) std::ranges::generate(page, [&] { return static_cast<char>(random()); });
  if (kind == 2) page = file.substr(random() % (file.size() / 4096) * 4096, page.size());
  return {start, page};
}

}  // namespace

TEST_CASE("checked by page, a damaged index gives the right answer or an error") {
  constexpr std::string_view bases = "ACGTACGTACGTACGTacgt";
  const CheckedLayout layout = GENERATE_COPY(values<CheckedLayout>({
      {Content::dna, Profile::balanced, bases},
      {Content::dna, Profile::small, bases},
      {Content::dna, Profile::fast, bases},
      {Content::dna, Profile::balanced, bases, 97},
      {Content::dna, Profile::balanced, bases, 0, true},
      {Content::protein, Profile::balanced, "ACDEFGHIKLMNPQRSTVWY"},
      {Content::text, Profile::balanced, "etaoinshrdlucmfw", 12},
      {Content::text, Profile::small, "etaoinshrdlucmfw", 95},
      {Content::text, Profile::fast, "etaoinshrdlucmfw", 12},
  }));
  CAPTURE(layout.content, layout.profile, layout.copied, layout.is_sharded);
  std::mt19937_64 random(26);
  const TemporaryFolder folder;
  const PlainIndex plain = records_of_layout(layout, random);
  const std::string file = folder.path("b.psidx");
  plain.builder({.profile = layout.profile}, layout.is_sharded ? 100 : 0).save(file);
  if (layout.is_sharded) {
    plain.builder({.profile = layout.profile}, 0, 100).save(folder.path("a.psidx"));
    write_manifest(folder.path(), std::vector<std::filesystem::path>{"a.psidx", "b.psidx"});
  }
  const std::string path = layout.is_sharded ? folder.path() : file;
  const std::string intact = read_file(file);

  std::vector<std::pair<WayOfReading, std::string>> answers;
  for (const std::uint64_t record : {7, 150, 270}) {
    const Index index = Index::open(path);
    for (const WayOfReading& reading : readings_of(plain, record, folder))
      answers.emplace_back(reading, observe_reading(index, reading).text);
  }

  const ChecksByPage forced;
  for (const auto& [reading, answer] : answers)
    REQUIRE(observe_reading(Index::open(path), reading).text == answer);
  int wrong_if_unchecked = 0;
  for (int trial = 0; trial < 500; ++trial) {
    CAPTURE(trial);
    const auto [start, bytes] = random_damage(intact, random);
    overwrite_at(file, start, bytes);
    const std::size_t first = random();
    try {
      const Index unchecked = Index::open(path, {.verify = false});
      for (std::size_t turn = 0; turn < 3; ++turn) {
        const auto& [reading, answer] = answers[(first + turn) % answers.size()];
        if (trial < 150 && observe_reading(unchecked, reading).text != answer) ++wrong_if_unchecked;
        const Observed observed = observe_reading(Index::open(path), reading);
        REQUIRE(observed.text == (observed.found_damage ? answer.substr(0, observed.text.size()) : answer));
      }
    } catch (const FormatError& error) {
      REQUIRE_THAT(error.what(), Contains("b.psidx"));
    }
    overwrite_at(file, start, intact.substr(start, bytes.size()));
  }
  CHECK(wrong_if_unchecked > 0);  // The damage does reach the answers.
}

TEST_CASE("small queries leave a large index unchecked, but for what they read") {
  const TemporaryFolder folder;
  const std::string path = folder.path("x.psidx");
  std::mt19937_64 random(5);
  IndexBuilder builder;
  builder.add_sequence("first", "GATTACAGATTACA");
  // Headers make a large file at little cost.
  for (int record = 0; record < 200; ++record) {
    std::string header = "r" + std::to_string(record) + " ";
    while (header.size() < 60'000) header += std::to_string(random());
    builder.add_sequence(header, "ACGT");
  }
  builder.save(path);
  const std::string intact = read_file(path);
  REQUIRE(intact.size() > 4'500'000);
  overwrite_at(path, intact.size() / 2, std::string(1, static_cast<char>(~intact[intact.size() / 2])));

  const ChecksByPage forced;
  const Index index = Index::open(path);
  CHECK(index.count("GATTACA") == 2);
  CHECK(index.locate("ACAGA").size() == 1);
  CHECK(index.extract("first:2-4") == "ATT");
  CHECK(index.part(0, 1).info().records == 201);
  CHECK(PatternChecker(index, {}).check(std::vector<std::string_view>{"GAT"}).size() == 1);
  CHECK_THROWS_AS(verify_file(path), FormatError);
  CHECK_THROWS_AS(Index::open(path).verify(), FormatError);
  CHECK_THROWS_AS(Index::open(path).records(), FormatError);
  CHECK_THROWS_AS(SuffixArray(Index::open(path)), FormatError);  // It takes no care, so all is checked.
  CHECK(Index::open(path, {.verify = false}).records().size() == 201);
}
