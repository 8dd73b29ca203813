// The copy of the text, and what is read and found with it, against the strings that it was made from.

#include "build/steps/construction.hpp"
#include "index/shard/text_copy_builder.hpp"
#include "psidx/error.hpp"
#include "search/exact/exact_search.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"
#include "support/stored_image.hpp"

using namespace psidx;
using namespace psidx::detail;
using test::Dice;

namespace {

/// A shard with no copy, the same with one, and the text that both hold.
struct CopiedText {
  CopiedText(const std::vector<std::string>& records, Content content, u64 sample = 4) {
    BuildOptions options{.sample = sample, .threads = 1};
    if (content != Content::text) options.alphabet = content;
    Construction construction(options);
    const InputFormat format = content == Content::text ? InputFormat::text : InputFormat::fasta;
    for (const std::string& record : records) {
      const std::string name = std::to_string(text.size());
      construction.add_record({name, name, format}, record);
      text += record + terminator_filler(content);
    }
    bare = copied = construction.finish();
    copied.profile = Profile::fast;
    const auto read = [&](u64 first, std::span<char> out) { text.copy(out.data(), out.size(), first); };
    copied.copy = copy_text(bare.csa, content, read, 1);
  }

  template <class Layout>
  [[nodiscard]] bool is_in() const {
    return copied.has_copy() && std::holds_alternative<Layout>(copied.copy.layout());
  }

  std::string text;
  Shard bare;
  Shard copied;
};

std::string letters_at_random(Dice& dice, u64 size, std::string_view letters) {
  std::string text(size, '\0');
  for (char& letter : text) letter = dice.pick(letters);
  return text;
}

std::string every_byte() {
  std::string bytes(256, '\0');
  for (u64 byte = 0; byte < bytes.size(); ++byte) bytes[byte] = static_cast<char>(byte);
  return bytes;
}

/// Words of any bytes, zeros among them, which look like a factor's padding.
std::string words_at_random(Dice& dice, u64 size) {
  std::vector<std::string> words{std::string(1, '\0'), std::string(20, '\0')};
  while (words.size() < 60) words.push_back(letters_at_random(dice, 1 + dice.below(20), every_byte()));
  std::string text;
  while (text.size() < size) text += words[dice.below(words.size())];
  return text.substr(0, size);
}

std::string image_of_shard(const Shard& shard) {
  const auto image = file_image(FileKind::index, FieldList(shard));
  return {reinterpret_cast<const char*>(image.data()), image.size()};
}

Shard shard_in(std::string_view image) { return test::open_image(image).read<Shard>(FileKind::index); }

std::vector<Range> stretches_at_random(Dice& dice, u64 size) {
  std::vector<Range> stretches{{0, size}, {size, size}, {size - 1, size}};
  while (stretches.size() < 100) {
    const u64 begin = dice.below(size);
    stretches.push_back({begin, std::min(begin + dice.below(dice.one_in(4) ? 900 : 40), size)});
  }
  return stretches;
}

std::string read_from_copy(const Shard& shard, std::span<const Range> stretches) {
  u64 total = 0;
  for (const Range stretch : stretches) total += stretch.size();
  // Of the exact size, so that a sanitizer sees a write past the end.
  std::vector<char> bytes(total);
  shard.copy.read(stretches, bytes);
  return {bytes.begin(), bytes.end()};
}

void check_reading(const CopiedText& sample, Dice& dice) {
  const std::vector<Range> stretches = stretches_at_random(dice, sample.text.size());
  std::string expected;
  for (const Range stretch : stretches) expected += sample.text.substr(stretch.begin, stretch.size());
  CHECK(read_from_copy(shard_in(image_of_shard(sample.copied)), stretches) == expected);

  for (const Range stretch : std::span(stretches).subspan(1, 20)) {
    for (const Shard* shard : {&sample.bare, &sample.copied}) {
      std::string bytes(stretch.size(), '?');
      shard->read_across(stretch.begin, bytes);
      REQUIRE(bytes == sample.text.substr(stretch.begin, stretch.size()));
    }
  }
}

}  // namespace

TEST_CASE("a copy of DNA gives back bases and exceptions") {
  Dice dice(1);
  for (int round = 0; round < 15; ++round) {
    const CopiedText sample(dice.records(1 + dice.below(6), 300, "AAACCCGGGTTTNR-"), Content::dna);
    REQUIRE(sample.is_in<PackedBases>());
    check_reading(sample, dice);
  }
  // A run of N crosses the border between two pieces of the build.
  const CopiedText sample({letters_at_random(dice, 65'000, "ACGT") + std::string(1000, 'N') + "ACG"},
                          Content::dna);
  REQUIRE(sample.is_in<PackedBases>());
  CHECK(stored_bytes(sample.copied.copy) < sample.text.size() / 4 + 400);
  check_reading(sample, dice);
}

TEST_CASE("a copy of text is made of factors where they pay") {
  Dice dice(2);
  const CopiedText words({words_at_random(dice, 66'000), "", words_at_random(dice, 4001)}, Content::text);
  REQUIRE(words.is_in<FactorText>());
  CHECK(stored_bytes(words.copied.copy) < words.text.size() * 2 / 3);
  check_reading(words, dice);

  const CopiedText noise({letters_at_random(dice, 9000, every_byte()), "", "x"}, Content::text);
  REQUIRE(noise.is_in<PlainBytes>());
  check_reading(noise, dice);
}

TEST_CASE("a copy depends on the text alone") {
  Dice dice(3);
  const CopiedText sample({words_at_random(dice, 40'000), words_at_random(dice, 30'000)}, Content::text);
  const auto with_other_terminators = [&](u64 first, std::span<char> out) {
    sample.text.copy(out.data(), out.size(), first);
    if (40'000 - first < out.size()) out[40'000 - first] = '?';
  };
  Shard again = sample.copied;
  again.copy = copy_text(again.csa, again.content, with_other_terminators, 3);
  CHECK(image_of_shard(again) == image_of_shard(sample.copied));
}

TEST_CASE("a copy is left out where it would be out of proportion") {
  Dice dice(4);
  const std::string unit = letters_at_random(dice, 50, "ACGT");
  std::string repeats;
  while (repeats.size() < 100'000) repeats += unit;
  CHECK_FALSE(CopiedText({repeats}, Content::dna).copied.has_copy());
  CHECK_FALSE(CopiedText({letters_at_random(dice, 12'000, "ACGTRYKMSWN")}, Content::dna).copied.has_copy());
}

TEST_CASE("a long string is found by its prefix where the whole of it is") {
  Dice dice(5);
  for (int round = 0; round < 12; ++round) {
    const Content content = round % 2 == 0 ? Content::dna : Content::text;
    const std::string_view letters = content == Content::dna ? "AACGTN" : "ab\n";
    std::vector<std::string> records = dice.records(4, 600, letters);
    const std::string first = records.front() + records.back();
    for (int copy = 0; copy < 20; ++copy)
      records.push_back(dice.copy_of(first.substr(0, 400), 400, 1, letters));
    const CopiedText sample(records, content, 1 + dice.below(8));
    REQUIRE(sample.copied.has_copy());

    // Some run over a terminator, whose filler is a letter like any other.
    std::vector<std::string> strings;
    while (strings.size() < 150)
      strings.push_back(dice.copy_of(sample.text, 1 + dice.below(300), dice.below(2), letters));
    const std::vector<std::string_view> views(strings.begin(), strings.end());
    std::vector<RowRange> found(views.size());
    std::vector<RowRange> expected(views.size());
    find_exactly(sample.copied, views, found);
    sample.bare.csa.find(views, expected);
    for (u64 i = 0; i < views.size(); ++i) {
      INFO(strings[i]);
      REQUIRE(found[i].size() == expected[i].size());
      if (!expected[i].empty()) REQUIRE(found[i] == expected[i]);
    }
  }
}

TEST_CASE("a damaged copy is refused, or gives as many bytes as were asked for") {
  Dice dice(6);
  const CopiedText bases(dice.records(3, 2000, "AAACCCGGGTTTN"), Content::dna);
  const CopiedText factors({words_at_random(dice, 24'000)}, Content::text);
  REQUIRE(factors.is_in<FactorText>());
  for (const CopiedText* sample : {&bases, &factors}) {
    const std::string image = image_of_shard(sample->copied);
    const std::vector<Range> stretches = stretches_at_random(dice, sample->text.size());
    const std::string sound = read_from_copy(sample->copied, stretches);
    const std::vector<TableEntry> table = test::table_of(image);
    u64 changed = 0;
    for (u64 entry = 0; entry < table.size(); ++entry) {
      if (!table[entry].name.starts_with("copy.")) continue;
      const u64 value = table[entry].value;
      std::vector<std::string> damaged{test::with_value(image, entry, value / 2),
                                       test::with_value(image, entry, value + 16)};
      for (const std::string& bytes : {every_byte(), std::string(1, '\0'), std::string(1, '\xff')}) {
        if (!table[entry].is_section) break;
        damaged.emplace_back(image).replace(table[entry].offset, value,
                                            letters_at_random(dice, value, bytes));
      }
      for (const std::string& file : damaged) {
        try {
          const Shard shard = shard_in(file);
          changed += shard.has_copy() && read_from_copy(shard, stretches) != sound ? 1 : 0;
        } catch (const FormatError&) {
          continue;
        }
      }
    }
    CHECK(changed > 6);
  }
}
