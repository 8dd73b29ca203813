
#include "base/unicode.hpp"
#include "psidx/error.hpp"
#include "psidx/words/word_index.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_image.hpp"
#include "words/character_table.hpp"

namespace psidx::test {
namespace {

TEST_CASE("Any stretch of a script without spaces is a phrase, and a Latin word beside it stands alone") {
  const TemporaryFolder folder;
  const std::string text =
      "我们在北京大学读书。用Python写 コーヒーを飲む ภาษาไทยน้ำ ພາສາລາວ ភាសាខ្មែរ မြန်မာစာ 𠮷野家 한국어";
  const WordIndex index = WordIndex::build(std::array{folder.write("t", text)}, folder.path("index"));
  for (const char* phrase : {"北京", "京大学", "python", "用PYTHON写", "ヒーを", "ไทย", "น้ำ", "ລາວ", "ខ្មែរ",
                             "မြန်မာ", "𠮷", "한국어"}) {
    CAPTURE(phrase);
    CHECK(index.count(phrase) == 1);
  }
  for (const char* phrase : {"京北", "pytho", "น", "한국"}) {
    CAPTURE(phrase);
    CHECK(index.count(phrase) == 0);
  }
  CHECK(index.locate("北京").at(0).start == 9);
  CHECK(index.extract(0) == text);
  CHECK(index.info().tokenizer == 2);
  CHECK(index.info().unicode_version == detail::unicode_version());
}

/// The file of a text, with one of its numbers changed.
std::string words_with_number(const TemporaryFolder& folder, std::string_view text, std::string_view name,
                              std::uint64_t value) {
  WordIndex::build(std::array{folder.write("t", text)}, folder.path("index"));
  const std::string file = folder.read("index");
  const std::vector<detail::TableEntry> table = table_of(file);
  const auto entry = std::ranges::find(table, name, &detail::TableEntry::name);
  return folder.write("edited", with_value(file, entry - table.begin(), value));
}

TEST_CASE("A file of the old rules refuses only the phrases that it would miss") {
  const TemporaryFolder folder;
  words_with_number(folder, "a 北 京 жук", "tokenizer.rules", 1);
  // The old rules would have made one word of these two letters.
  std::string file = folder.read("edited");
  file.replace(file.find("жук"), 6, "上海");
  const WordIndex index = WordIndex::open(folder.write("old", file), {.verify = false});
  CHECK(index.count("A 北京") == 1);
  CHECK_THROWS_WITH(index.count("海"), Contains("words build"));
  CHECK_THROWS_AS(WordIndex::open(words_with_number(folder, "a", "tokenizer.rules", 3)), FormatError);
}

TEST_CASE("A file refuses a phrase that its own table of Unicode folds otherwise") {
  const TemporaryFolder folder;
  WordIndex::build(std::array{folder.write("t", "жук")}, folder.path("index"));
  std::string file = folder.read("index");
  // As if by an older Unicode in which no letter beyond ASCII has a case.
  std::vector<detail::TableEntry> table = table_of(file);
  const auto is_unfolded = [](const detail::TableEntry& entry) {
    return entry.is_section && entry.name.starts_with("tokenizer.characters.unfolded");
  };
  const auto entry = std::ranges::find_if(table, is_unfolded);
  REQUIRE(entry != table.end());
  file.replace(entry->offset, entry->value, entry->value, '\0');
  file.replace(file.find(detail::unicode_version()), 2, "10");
  const WordIndex index = WordIndex::open(folder.write("edited", file), {.verify = false});
  CHECK(index.count("жук") == 1);
  CHECK_THROWS_WITH(index.count("ЖУК"), Contains("Unicode") && Contains("words build"));
}

TEST_CASE("A word matches in each mix of normal forms") {
  const TemporaryFolder folder;
  const std::array paths{folder.write("a", "un été chaud, E\u0301TE\u0301 chaud"),
                         folder.write("b", "e\u0301té froid, ete, été \u1112\u1161\u11ab")};
  const WordIndex index = WordIndex::build(paths, folder.path("index"));
  for (const std::string_view word : {"été", "e\u0301te\u0301"}) {
    CHECK(index.count(word) == 4);
    CHECK(index.count(std::string(word) + " chaud") == 2);
    CHECK(index.locate(word).size() == 4);
    CHECK(index.occurrences(word, 1, 2) == std::vector<WordPosition>{{0, 3}, {1, 0}});
    CHECK(index.next_occurrence(word, {1, 0}) == WordPosition{1, 3});
    CHECK(index.records_with(std::array<std::string_view, 2>{word, "froid"}) ==
          std::vector<std::uint64_t>{1});
  }
  CHECK(index.count("한") == 1);
  CHECK(index.normalizing(false).count("été") == 2);
}

TEST_CASE("The stored table of characters agrees with the library that it was made from") {
  const detail::CharacterTable& table = detail::CharacterTable::current();
  std::vector<detail::u32> disagreeing;
  for (detail::u32 code = 0; code < 0x110000; code += code < 0x3100 ? 1 : 37) {
    if (table.role(code) != detail::current_role(code) || table.folded(code) != detail::folded_fully(code)) {
      disagreeing.push_back(code);
    }
  }
  CHECK(disagreeing.empty());
  CHECK(table.role(detail::Character::invalid) == detail::Role::separator);
}

}  // namespace
}  // namespace psidx::test
