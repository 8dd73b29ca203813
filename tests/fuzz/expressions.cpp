#include <re2/re2.h>

#include <algorithm>
#include <ranges>

#include "base/unicode.hpp"
#include "fuzz/targets.hpp"
#include "io/stream/characters.hpp"
#include "psidx/psidx.hpp"

namespace psidx::fuzz {
namespace {

using LineNumbers = std::vector<std::uint64_t>;

/// The oracle: RE2 on each line, with the expression as it was typed.
LineNumbers lines_that_match(const re2::RE2& regex, std::string_view text, bool whole_lines) {
  LineNumbers numbers;
  for (std::uint64_t number = 1; !text.empty(); ++number) {
    const std::string line(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (whole_lines ? re2::RE2::FullMatch(line, regex) : re2::RE2::PartialMatch(line, regex))
      numbers.push_back(number);
  }
  return numbers;
}

LineNumbers lines_grepped(const Index& index, std::string_view expression, const GrepOptions& options) {
  LineNumbers numbers;
  grep(index, {&expression, 1}, options, [&](const GrepLine& line) { numbers.push_back(line.number); });
  expect(grep_any(index, {&expression, 1}, options) != numbers.empty(), "asking for any line agrees");
  return numbers;
}

/// RE2's classes and edges are ASCII, it has no normal forms, and it takes some of grep's syntax for text.
bool departs_from_re2(const std::string& expression, std::string_view text) {
  static const re2::RE2 other_syntax(R"(\\[<>]|\\b\{|\{,|[{,]0\d|\d{9})");
  static const re2::RE2 named_class(R"(\\[wWdDsSbB]|\[:)");
  if (!detail::is_valid_utf8(expression) || !detail::is_valid_utf8(text)) return true;
  if (text.find_first_of("\r\v") != std::string_view::npos) return true;
  return re2::RE2::PartialMatch(expression, other_syntax) ||
         (detail::count_ascii(text) < text.size() && re2::RE2::PartialMatch(expression, named_class));
}

/// The first byte picks the options, the rest of the first line is an expression, and then comes the text.
void expressions(std::string_view input) {
  const std::size_t newline = input.find('\n', 1);
  if (newline == std::string_view::npos) return;
  const auto setting = static_cast<unsigned char>(input.front());
  const std::string expression(input.substr(1, newline - 1));
  const std::string_view text = input.substr(newline + 1);
  GrepOptions options{.ignore_case = (setting & 1) != 0,
                      .threads = 1,
                      .regex = true,
                      .whole_words = (setting & 4) != 0,
                      .whole_lines = (setting & 2) != 0,
                      .normalize = (setting & 8) != 0};
  const Index index = IndexBuilder({.sample = 2, .threads = 1}).add_text("t", text).finish();
  LineNumbers found;
  LineNumbers all;
  try {
    found = lines_grepped(index, expression, options);
    options.invert = true;
    all = lines_grepped(index, expression, options);
  } catch (const ArgumentError&) {
    return;
  }
  // The inverse reads every line, so this tests what the index was asked for.
  all.insert(all.end(), found.begin(), found.end());
  std::ranges::sort(all);
  expect(std::ranges::equal(all, std::views::iota(std::uint64_t{1}, all.size() + 1)) &&
             all.size() >= static_cast<std::size_t>(std::ranges::count(text, '\n')),
         "each line is chosen by the search or by its inverse");

  if (options.whole_words || options.normalize || departs_from_re2(expression, text)) return;
  re2::RE2::Options settings(re2::RE2::Quiet);
  settings.set_case_sensitive(!options.ignore_case);
  const re2::RE2 regex(expression, settings);
  expect(!regex.ok() || found == lines_that_match(regex, text, options.whole_lines),
         "the lines are those that RE2 finds");
}

const Target expressions_target("expressions", expressions);

}  // namespace
}  // namespace psidx::fuzz
