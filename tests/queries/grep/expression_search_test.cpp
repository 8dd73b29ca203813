// Searching the index for an expression, against RE2 on each line.

#include "queries/grep/expression_search.hpp"

#include <re2/re2.h>

#include <set>

#include "api/handle.hpp"
#include "queries/grep/passages.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

using detail::u64;
using LineSet = std::set<u64>;

/// The numbers of the lines in which the search has a row, if it did not give up. The index is of one file.
std::optional<LineSet> lines_with_rows(const Index& index, std::string_view text, std::string_view pattern,
                                       const GrepOptions& options, double budget = 1e12) {
  const detail::Collection& collection = detail::Handle::collection(index);
  const detail::LinePattern parsed(collection, {&pattern, 1}, options);
  const auto rows = detail::search_expression(collection, parsed.expression, {budget, 1}, 2);
  if (!rows) return std::nullopt;
  std::vector<u64> numbers{1};
  for (const char byte : text) numbers.push_back(numbers.back() + (byte == '\n' ? 1 : 0));
  LineSet lines;
  for (const detail::RowRange range : rows->front()) {
    std::vector<u64> positions(range.size());
    collection.members()[0].shard.csa.locate({&range, 1}, positions);
    for (const u64 position : positions) lines.insert(numbers[position]);
  }
  return lines;
}

LineSet lines_that_re2_finds(std::string_view text, const std::string& pattern) {
  const re2::RE2 regex(pattern);
  REQUIRE(regex.ok());
  LineSet lines;
  for (u64 number = 1; !text.empty(); ++number) {
    const std::string line(text.substr(0, text.find('\n')));
    if (re2::RE2::PartialMatch(line, regex)) lines.insert(number);
    text.remove_prefix(line.size() + 1);
  }
  return lines;
}

LineSet lines_that_grep_finds(const Index& index, std::string_view pattern, const GrepOptions& options) {
  LineSet lines;
  grep(index, {&pattern, 1}, options, [&](const GrepLine& line) { lines.insert(line.number); });
  return lines;
}

std::string lines_of_pieces(Dice& dice, std::span<const std::string_view> pieces, u64 count) {
  std::string text;
  for (; count > 0; --count, text += '\n') {
    for (u64 left = dice.below(14); left > 0; --left) text += pieces[dice.below(pieces.size())];
  }
  return text;
}

std::string expression_of_atoms(Dice& dice, std::span<const std::string_view> atoms, int depth = 2) {
  constexpr std::array repeats{"", "", "", "{2}", "{3}", "+", "*", "?", "{2,}", "{1,3}", "+?"};
  std::string expression;
  for (u64 left = 1 + dice.below(3); left > 0; --left) {
    if (depth > 0 && dice.one_in(5)) {
      expression += '(' + expression_of_atoms(dice, atoms, depth - 1);
      expression += (dice.one_in(2) ? '|' + expression_of_atoms(dice, atoms, depth - 1) : "") + ')';
    } else {
      expression += atoms[dice.below(atoms.size())];
    }
    expression += repeats[dice.below(repeats.size())];
  }
  return expression;
}

TEST_CASE("the index finds just the lines that an expression matches, in any script and case") {
  const std::vector<std::string_view> pieces{"a", "b", "k",  "K",      "1",  "2",    " ",   "ж",
                                             "Ж", "я", "中", "\u212a", "😀", "\xff", "\x80"};
  const std::vector<std::string_view> atoms{"[a-k]",         "[0-9]", "[а-я]", "[^a-z ]", ".", "\\p{Han}",
                                            "\\p{Cyrillic}", "[😀b]", "a",     "ж",       " ", "[Ж1]"};
  Dice dice(1);
  const std::string text = lines_of_pieces(dice, pieces, 120);
  const Index index = IndexBuilder({.sample = 2}).add_text("t", text).finish();
  int searched = 0;
  for (int round = 0; round < 300; ++round) {
    const bool ignore_case = dice.one_in(3);
    const std::string expression = expression_of_atoms(dice, atoms);
    CAPTURE(expression, ignore_case);
    const auto lines = lines_with_rows(index, text, expression, {.ignore_case = ignore_case, .regex = true});
    const LineSet expected = lines_that_re2_finds(text, (ignore_case ? "(?i)" : "") + expression);
    // Only what matches every line is given up.
    REQUIRE((lines ? *lines == expected : expected.size() == 120));
    searched += lines ? 1 : 0;
  }
  CHECK(searched > 200);
}

TEST_CASE("the index misses no line that a scan finds, with named classes, edges, marks and bytes") {
  const std::vector<std::string_view> pieces{"a",       "B", "1",       "٣", " ",    "\u00a0", "é",
                                             "e\u0301", "й", "и\u0306", "_", "\xe9", "\r"};
  std::vector<std::string_view> atoms{"\\w", "\\d",   "\\s", "\\W", "[[:upper:]]", "[éa]", "[а-я]",
                                      "é",   "(\\b)", "(^)", "($)", "(\\<)",       "."};
  Dice dice(2);
  const std::string text = lines_of_pieces(dice, pieces, 100);
  const Index index = IndexBuilder({.sample = 2}).add_text("t", text).finish();
  int searched = 0;
  for (int round = 0; round < 100; ++round) {
    if (round == 70) atoms = {"[\xe9\xa9]", "\xc3", "\\w", "[^a]", "."};
    const std::string expression = expression_of_atoms(dice, atoms, 1);
    const GrepOptions options{
        .ignore_case = dice.one_in(3), .regex = true, .whole_words = dice.one_in(5), .finds_matches = false};
    CAPTURE(expression, options.ignore_case, options.whole_words);
    const auto lines = lines_with_rows(index, text, expression, options);
    if (!lines) continue;
    REQUIRE(std::ranges::includes(*lines, lines_that_grep_finds(index, expression, options)));
    ++searched;
  }
  CHECK(searched > 50);
}

TEST_CASE("grep reads only the lines of a rare run of classes, and scans for a common one") {
  Dice dice(3);
  std::string text;
  for (int line = 0; line < 8000; ++line, text += '\n') {
    for (u64 left = dice.below(80); left > 0; --left) text += dice.pick("abeghijklmnopqrstuvwxyz    _");
    for (u64 left = dice.one_in(200) ? 10 + dice.below(12) : 0; left > 0; --left)
      text += dice.pick("0123456789abcdef");
    for (u64 left = dice.one_in(400) ? 6 + dice.below(6) : 0; left > 0; --left)
      text += dice.one_in(2) ? "Ж" : "ю";
  }
  const Index index = IndexBuilder().add_text("t", text).finish();
  const detail::Collection& collection = detail::Handle::collection(index);
  const GrepOptions options{.regex = true};
  const auto is_scanned = [&](std::string_view pattern) {
    const detail::LinePattern parsed(collection, {&pattern, 1}, options);
    detail::FileChoice files(collection, options);
    return detail::PassageFinder(collection, parsed, options, detail::LineNeed::text, files).reads_all();
  };
  for (const std::string pattern :
       {"[[:xdigit:]]{16}", "(?i)[А-Я]{9}.*", "[^\\x00-\\x7f]{8}$", "[a-z]{12}", "[a-z].*[A-Z_]"}) {
    CAPTURE(pattern);
    CHECK(is_scanned(pattern) == pattern.starts_with("[a-z]"));
    const LineSet expected = lines_that_re2_finds(text, pattern);
    CHECK(expected.size() > 3);
    CHECK(lines_that_grep_finds(index, pattern, options) == expected);
  }
  CHECK_FALSE(lines_with_rows(index, text, "[[:xdigit:]]{16}", options, 500));
}

}  // namespace
}  // namespace psidx::test
