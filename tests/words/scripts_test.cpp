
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

TEST_CASE("A file's own rules split its phrases, and the old ones come with a warning") {
  const TemporaryFolder folder;
  std::vector<std::string> warnings;
  const WordIndex index =
      WordIndex::open(words_with_number(folder, "北 京 жук", "tokenizer.rules", 1),
                      [&](Severity, std::string_view message) { warnings.emplace_back(message); });
  CHECK(index.count("ЖУК") == 1);
  CHECK(warnings.empty());
  CHECK(index.count("北京") == 0);
  CHECK(index.count("北 京") == 1);
  CHECK(warnings.size() == 1);
  CHECK_THROWS_AS(WordIndex::open(words_with_number(folder, "a", "tokenizer.rules", 3)), FormatError);
}

TEST_CASE("A file's own table folds its phrases, whatever the library says") {
  const TemporaryFolder folder;
  WordIndex::build(std::array{folder.write("t", "жук")}, folder.path("index"));
  std::string file = folder.read("index");
  // As if by a Unicode in which no letter beyond ASCII has a case.
  std::vector<detail::TableEntry> table = table_of(file);
  const auto is_unfolded = [](const detail::TableEntry& entry) {
    return entry.is_section && entry.name.starts_with("tokenizer.characters.unfolded");
  };
  const auto entry = std::ranges::find_if(table, is_unfolded);
  REQUIRE(entry != table.end());
  file.replace(entry->offset, entry->value, entry->value, '\0');
  std::string warning;
  const WordIndex index = WordIndex::open(folder.write("edited", file),
                                          [&](Severity, std::string_view message) { warning = message; });
  CHECK(index.count("жук") == 1);
  CHECK(warning.empty());
  CHECK(index.count("ЖУК") == 0);
  CHECK_THAT(warning, Contains("Unicode"));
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
