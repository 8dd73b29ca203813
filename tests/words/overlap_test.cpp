#include <algorithm>
#include <string>
#include <vector>

#include "psidx/error.hpp"
#include "psidx/words/word_index.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

// Here a word is one character, which is spelled as a number.

std::string spell_numbers(std::string_view words, Dice& dice) {
  std::string text;
  for (const char word : words) {
    text += (dice.one_in(2) ? "w" : "W") + std::to_string(static_cast<unsigned char>(word));
    text += std::array{" ", ",  ", "* "}[dice.below(3)];
  }
  return text;
}

WordIndex index_of_lines(const std::string& lines, const TemporaryFolder& folder) {
  WordBuildOptions options;
  options.input.format = InputFormat::lines;
  return WordIndex::build(std::vector{folder.write("lines.txt", lines)}, folder.path("words.psidx"), options);
}

Overlap scan_for_overlap(const std::vector<std::string>& records, const std::string& item,
                         std::size_t length) {
  length = std::min(length, item.size());
  Overlap overlap{.length = item.size()};
  std::string anywhere(item.size(), '-');
  std::ptrdiff_t most = 0;
  for (std::size_t record = 0; record < records.size(); ++record) {
    std::string here(item.size(), '-');
    for (std::size_t start = 0; start + length <= item.size(); ++start) {
      if (records[record].find(item.substr(start, length)) == std::string::npos) continue;
      here.replace(start, length, length, '+');
      anywhere.replace(start, length, length, '+');
    }
    if (std::ranges::count(here, '+') > most) overlap.record = record;
    most = std::max(most, std::ranges::count(here, '+'));
  }
  overlap.copied = static_cast<std::uint64_t>(std::ranges::count(anywhere, '+'));
  return overlap;
}

TEST_CASE("overlaps are those of a plain scan", "[words]") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    // With many words and few items, only parts of the text are decoded.
    std::string vocabulary;
    for (std::size_t word = 1, count = dice.one_in(2) ? 4 : 250; word <= count; ++word)
      vocabulary += static_cast<char>(word);
    std::vector<std::string> records = dice.records(1 + dice.below(30), 200, vocabulary);
    std::string all;
    std::string lines;
    for (std::string& record : records) {
      all += record += dice.pick(vocabulary);
      lines += spell_numbers(record, dice) + "\n";
    }
    const TemporaryFolder folder;
    const WordIndex index = index_of_lines(lines, folder);
    for (const std::size_t count : {1, 1, 1, 20}) {
      const std::size_t length = 1 + dice.below(9);
      std::vector<std::string> items;
      std::vector<Overlap> expected;
      while (items.size() < count) {
        const std::string item = dice.copy_of(all, dice.below(30), dice.below(3), vocabulary + '\xff');
        items.push_back(spell_numbers(item, dice));
        expected.push_back(scan_for_overlap(records, item, length));
      }
      REQUIRE(
          (index.overlap(std::vector<std::string_view>(items.begin(), items.end()), {length}) == expected));
    }
  }
}

TEST_CASE("an overlap is found across the pieces in which a long text is decoded", "[words]") {
  // The second record starts three tokens before the first piece ends.
  std::string lines;
  for (int word = 0; word < (1 << 18) - 5; ++word) lines += "x ";
  const TemporaryFolder folder;
  const WordIndex index = index_of_lines(lines + "y\na b c d e f g h i j\n", folder);
  const std::vector<std::string_view> items{"x", "y", "a b c d e f g h i j k", "a b", "x y a b"};
  REQUIRE(
      (index.overlap(items) == std::vector<Overlap>{{1, 1, 0}, {1, 1, 0}, {10, 11, 1}, {2, 2, 1}, {0, 4}}));
}

TEST_CASE("an overlap is found in any case and normal form, and only between words", "[words]") {
  const TemporaryFolder folder;
  const WordIndex index = index_of_lines("Один кот пил чай\nun cafe\u0301 noir\nle café au lait\n", folder);
  const std::vector<std::string_view> items{"ОДИН  кот\nпил", "Один пёс ел", "un café noir", "...", ""};
  REQUIRE((index.overlap(items, {3}) == std::vector<Overlap>{{3, 3, 0}, {0, 3}, {3, 3, 1}, {}, {}}));
  REQUIRE(index.normalizing(false).overlap(items, {3})[2].copied == 0);
  REQUIRE_THROWS_AS(index.overlap(items, {0}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
