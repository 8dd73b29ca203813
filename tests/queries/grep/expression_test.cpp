#include <re2/re2.h>

#include "psidx/error.hpp"
#include "psidx/search/grep.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

using NumberedLines = std::vector<std::pair<std::uint64_t, std::string>>;

NumberedLines lines_from_grep(const Index& index, std::string_view pattern, const GrepOptions& options) {
  NumberedLines found;
  grep(index, {&pattern, 1}, options,
       [&](const GrepLine& line) { found.emplace_back(line.number, line.text); });
  return found;
}

/// The oracle: RE2 on each line, with the expression as it was typed.
NumberedLines lines_from_re2(std::span<const std::string> lines, const re2::RE2& regex) {
  NumberedLines found;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (re2::RE2::PartialMatch(lines[i], regex)) found.emplace_back(i + 1, lines[i]);
  }
  return found;
}

std::string with_newlines(std::span<const std::string> lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

TEST_CASE("a jumble of syntax that RE2 shares is read as RE2 reads it, or refused") {
  const std::vector<std::string> letters{"a", "b", "B", "1", "2", "{", "}", "[", "]", "-", ":", "^", "\\"};
  std::vector<std::string> syntax{"(",    ")",     "(?:",     "(?i)",  "(?i:",        "(?-i)", "(?P<n>",
                                  "|",    "*",     "+",       "?",     ".",           "$",     "{2}",
                                  "{1,",  "[^",    "[a-b]",   "\\Q",   "\\E",         "\\d",   "\\b",
                                  "\\pL", "\\x62", "\\x{e9}", "\\141", "[[:alpha:]]", "\\z"};
  syntax.insert(syntax.end(), letters.begin(), letters.end());
  Dice dice(1);
  std::vector<std::string> lines(150);
  for (std::string& line : lines) {
    for (std::size_t left = dice.below(9); left > 0; --left) line += letters[dice.below(letters.size())];
  }
  const Index index = IndexBuilder({.sample = 2}).add_text("t", with_newlines(lines)).finish();
  int accepted = 0;
  int refused = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string expression;
    for (std::size_t left = 1 + dice.below(7); left > 0; --left)
      expression += syntax[dice.below(syntax.size())];
    CAPTURE(expression);
    const re2::RE2 regex(expression, re2::RE2::Quiet);
    try {
      const NumberedLines found = lines_from_grep(index, expression, {.regex = true});
      if (!regex.ok()) continue;
      REQUIRE(found == lines_from_re2(lines, regex));
      ++accepted;
    } catch (const ArgumentError&) {
      refused += regex.ok() ? 1 : 0;
    }
  }
  // RE2 alone lets an anchor be repeated, for one.
  CHECK(refused < accepted / 10);
}

TEST_CASE("a repeat of a repeat applies to both, as in GNU grep") {
  const Index index = IndexBuilder().add_text("t", "xb\nxab\nxaab\n").finish();
  CHECK(lines_from_grep(index, "xa{2}{0,1}b", {.regex = true}) == NumberedLines{{1, "xb"}, {3, "xaab"}});
  CHECK(lines_from_grep(index, "xa+*b", {.regex = true}).size() == 3);
}

TEST_CASE("what is evidently an expression needs a choice, and other signs do not") {
  const Index index = IndexBuilder().add_text("t", "x\n").finish();
  for (const char* pattern : {"^SYSCALL", "FIRST|SECOND", R"(FIRST\|SECOND)", "a.*b", "end$", R"(\bword)",
                              "[0-9]+", "colou?r", "gr[ae]y", "a{2,3}", "(?i)x", R"(main\.c)", "[а-я]"}) {
    CAPTURE(pattern);
    CHECK_THROWS_WITH(lines_from_grep(index, pattern, {}),
                      Contains(".regex = true") && Contains(".regex = false"));
    CHECK(lines_from_grep(index, pattern, {.regex = false}).empty());
  }
  for (const char* pattern : {"f(x)", "a.b", "a[0]", "a || b", "C++", "char *p", "$HOME", "why?", "x |= 1",
                              "page?id=1", "i++)", "{}", "2^n", "argv[i]", "a + b"}) {
    CAPTURE(pattern);
    CHECK(lines_from_grep(index, pattern, {}).empty());
  }
}

TEST_CASE("an expression that would make a backtracking search hang is answered") {
  std::string line;
  for (int i = 0; i < 20'000; ++i) line += "я";
  const Index index = IndexBuilder().add_text("t", line + " !\n").finish();
  CHECK(lines_from_grep(index, R"(\<(я|яя)+\B\W)", {.regex = true}).empty());
  CHECK(lines_from_grep(index, "(я*)*я.!.", {.regex = true, .whole_words = true}).empty());
}

TEST_CASE("thousands of words match in any case") {
  Dice dice(4);
  std::string words;
  std::vector<std::string> lines;
  NumberedLines expected;
  for (int i = 0; i < 3000; ++i) {
    std::string word;
    while (word.size() < 8) word += dice.pick("abcdefghijklmnopqrstuvwxyz");
    const bool is_sought = dice.one_in(2);
    if (is_sought) words += word + "я\n";
    word[dice.below(word.size())] ^= 0x20;
    lines.push_back("a " + word + "Я.");
    if (is_sought) expected.emplace_back(lines.size(), lines.back());
  }
  words.pop_back();
  const Index index = IndexBuilder().add_text("t", with_newlines(lines)).finish();
  CHECK(lines_from_grep(index, words, {.ignore_case = true}) == expected);
  CHECK(lines_from_grep(index, words, {.ignore_case = true, .whole_words = true}) == expected);
}

TEST_CASE("a scan finds lines that lie across the threads' shares, however long") {
  Dice dice(2);
  std::vector<std::string> lines;
  for (int i = 0; i < 3000; ++i) {
    const std::size_t size = i == 1500 ? 600'000 : dice.below(200);
    lines.push_back(dice.pick("ab") + std::string(size, '-') + dice.pick("ab"));
  }
  const Index index = IndexBuilder({.profile = Profile::fast}).add_text("t", with_newlines(lines)).finish();
  for (const char* expression : {"^a-*b$", "^(\\w)-+\\w$", "-{300}"}) {
    CAPTURE(expression);
    REQUIRE(lines_from_grep(index, expression, {.regex = true}) ==
            lines_from_re2(lines, re2::RE2(expression)));
  }
  CHECK(lines_from_grep(index, "-{300}", {.before = 1, .after = 1, .regex = true}) ==
        NumberedLines{{1500, lines[1499]}, {1501, lines[1500]}, {1502, lines[1501]}});
}

TEST_CASE("a fixed string may be long, and there may be many") {
  Dice dice(3);
  const std::string line = dice.records(1, 60'000, "abc.*[").front() + 'x';
  const Index index = IndexBuilder().add_text("t", "y\n" + line).finish();
  CHECK(lines_from_grep(index, line, {.ignore_case = true, .regex = false}) == NumberedLines{{2, line}});
  std::string many = "y";
  for (int i = 0; i < 2000; ++i) many += "\nw" + std::to_string(i);
  CHECK(lines_from_grep(index, many, {}) == NumberedLines{{1, "y"}});
}

}  // namespace
}  // namespace psidx::test
