
#include <array>

#include "psidx/error.hpp"
#include "search/plain_sites.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

/// A letter as it may be written: by case, and then by normal form. From Unicode's CaseFolding.txt and
/// UnicodeData.txt.
using WrittenLetter = std::vector<std::vector<std::string>>;
const std::vector<WrittenLetter> written_letters{
    {{"b"}, {"B"}},
    {{" "}},
    {{"п"}, {"П"}},
    {{"σ"}, {"ς"}, {"Σ"}},
    {{"ß"}, {"ẞ"}},
    {{"ⱥ"}, {"Ⱥ"}},
    {{"\u00e9", "e\u0301"}, {"\u00c9", "E\u0301"}},
    {{"\u1ec7", "e\u0323\u0302"}, {"\u1ec6", "E\u0323\u0302"}},
    {{"\ud55c", "\u1112\u1161\u11ab"}},
    {{"\xff"}},
};

struct Glyph {
  std::size_t letter;
  std::size_t letter_case;
  std::size_t form;

  explicit Glyph(Dice& dice)
      : letter(dice.below(written_letters.size())),
        letter_case(dice.below(written_letters[letter].size())),
        form(dice.below(written_letters[letter][0].size())) {}

  [[nodiscard]] const std::string& bytes() const { return written_letters[letter][letter_case][form]; }
  [[nodiscard]] bool matches(const Glyph& other, const SearchOptions& options) const {
    return letter == other.letter && (options.ignore_case || letter_case == other.letter_case) &&
           (options.normalize || form == other.form);
  }
};

std::vector<Glyph> random_glyphs(std::size_t count, Dice& dice) {
  std::vector<Glyph> glyphs;
  while (glyphs.size() < count) glyphs.emplace_back(dice);
  return glyphs;
}

std::string bytes_of_glyphs(std::span<const Glyph> glyphs) {
  std::string bytes;
  for (const Glyph& glyph : glyphs) bytes += glyph.bytes();
  return bytes;
}

TEST_CASE("case and normal forms match as a scan of the letters says", "[unicode]") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::vector<std::vector<Glyph>> texts(1 + dice.below(5));
    std::vector<std::string> records;
    records.reserve(texts.size());
    for (auto& text : texts) records.push_back(bytes_of_glyphs(text = random_glyphs(dice.below(300), dice)));
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::text, dice, folder);
    const SearchOptions options{.ignore_case = seed % 3 != 0, .normalize = seed % 3 != 1, .raw_bytes = true};

    std::vector<std::string> owned;
    std::vector<Hit> expected;
    for (std::uint64_t number = 0; number < 12; ++number) {
      const std::vector<Glyph> pattern = random_glyphs(1 + dice.below(3), dice);
      owned.push_back(bytes_of_glyphs(pattern));
      for (std::uint64_t record = 0; record < texts.size(); ++record) {
        std::uint64_t start = 0;
        for (std::span<const Glyph> rest = texts[record]; rest.size() >= pattern.size();
             rest = rest.subspan(1)) {
          const auto here = rest.first(pattern.size());
          if (std::ranges::equal(here, pattern, [&](auto a, auto b) { return a.matches(b, options); })) {
            expected.push_back({number, record, start, start + bytes_of_glyphs(here).size()});
          }
          start += rest.front().bytes().size();
        }
      }
    }
    std::vector<Hit> hits;
    index.locate_many(
        std::vector<std::string_view>(owned.begin(), owned.end()), options,
        [&](const HitBatch& batch) { hits.insert(hits.end(), batch.hits.begin(), batch.hits.end()); });
    REQUIRE(hits == expected);
  }
}

TEST_CASE("case folding is the simple one, and an ASCII letter stays in ASCII", "[unicode]") {
  const Index index = IndexBuilder().add_text("t", "k K \u212a ss ß i I İ ı Привет, ÉCOLE").finish();
  const std::vector<std::string_view> patterns{"k", "\u212a", "ß", "SS", "i", "İ", "ı", "привет", "école"};
  CHECK(index.count_many(patterns, {.ignore_case = true}) ==
        std::vector<std::uint64_t>{2, 3, 1, 1, 2, 1, 1, 1, 1});
}

TEST_CASE("a long pattern is found without listing its spellings", "[unicode]") {
  std::string small;
  std::string mixed;
  for (int i = 0; i < 200; ++i) {
    small += "é";
    mixed += i % 3 == 0 ? "E\u0301" : "é";
  }
  CHECK(IndexBuilder().add_text("t", mixed).finish().count(small, {.ignore_case = true, .normalize = true}) ==
        1);
}

TEST_CASE("a mismatch or an edit is one character, however many bytes it has", "[unicode]") {
  // The oracle sees a digit for each of these.
  const std::array<std::string, 4> wide{"é", "ж", "語", "𝄞"};
  const auto widened = [&](std::string_view narrow) {
    std::string bytes;
    for (const char letter : narrow) bytes += letter < 'a' ? wide.at(letter - '0') : std::string(1, letter);
    return bytes;
  };
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::vector<std::string> narrow = dice.records(1 + dice.below(3), 300, "aabbcc0123");
    std::vector<std::string> records(narrow.size());
    std::ranges::transform(narrow, records.begin(), widened);
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::text, dice, folder);
    SearchOptions options{.iupac = false, .best = dice.one_in(4)};
    (seed % 2 == 0 ? options.mismatches : options.edits) = 1 + dice.below(3);
    std::string pattern = dice.copy_of(narrow[0], 3 + dice.below(dice.one_in(3) ? 60 : 12), 1, "abc") + 'a';
    std::ranges::replace_if(pattern, [](char letter) { return letter < 'a'; }, 'b');

    std::vector<Hit> expected = PlainSites(Content::text, options).hits(narrow, {pattern});
    for (Hit& hit : expected) {
      hit.start = widened(narrow[hit.record].substr(0, hit.start)).size();
      hit.end = widened(narrow[hit.record].substr(0, hit.end)).size();
    }
    REQUIRE(index.locate(pattern, options) == expected);
  }
}

TEST_CASE("differences from a pattern beyond ASCII are counted only as bytes, if asked", "[unicode]") {
  const Index index = IndexBuilder().add_text("t", "Привет").finish();
  CHECK_THROWS_WITH(index.count("Прирет", {.mismatches = 1}), Contains("is not ASCII"));
  CHECK_THROWS_WITH(index.count("ПРИВЕТ", {.ignore_case = true, .edits = 1}), Contains("is not ASCII"));
  CHECK(index.locate("привет", {.mismatches = 1, .raw_bytes = true}) == std::vector<Hit>{{0, 0, 0, 12, 1}});
}

}  // namespace
}  // namespace psidx::test
