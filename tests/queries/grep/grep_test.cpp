#include "psidx/search/grep.hpp"

#include <algorithm>
#include <cctype>
#include <sstream>

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

std::string shown_line(std::string_view path, std::uint64_t number, std::string_view text, bool is_match,
                       bool starts_group) {
  return (starts_group ? "--\n" : "") + std::string(path) + ':' + std::to_string(number) +
         (is_match ? ':' : '-') + std::string(text) + '\n';
}

std::string grepped(const Index& index, const std::vector<std::string_view>& patterns,
                    const GrepOptions& options) {
  std::string shown;
  grep(index, patterns, options, [&](const GrepLine& line) {
    shown += shown_line(line.path, line.number, line.text, line.is_match, line.starts_group);
  });
  return shown;
}

/// The oracle: reads every line of a file. Returns how many match.
std::uint64_t scan_lines(std::string_view path, const std::string& file,
                         const std::vector<std::string_view>& patterns, const GrepOptions& options,
                         std::string& shown) {
  const auto are_alike = [&](char left, char right) {
    return options.ignore_case ? std::tolower(left) == std::tolower(right) : left == right;
  };
  std::vector<std::string> lines;
  std::vector<bool> matches;
  const bool seeks_return = std::ranges::any_of(
      patterns, [](std::string_view pattern) { return pattern.find('\r') != std::string_view::npos; });
  const char end = !seeks_return && file.find('\n') == std::string::npos ? '\r' : '\n';
  std::istringstream stream(file);
  for (std::string line; std::getline(stream, line, end); lines.push_back(line)) {
    matches.push_back(options.invert != std::ranges::any_of(patterns, [&](std::string_view pattern) {
                        return pattern.empty() || !std::ranges::search(line, pattern, are_alike).empty();
                      }));
  }
  bool was_shown = false;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    bool is_shown = false;
    for (std::size_t j = i - std::min(i, options.after); j < std::min(lines.size(), i + options.before + 1);
         ++j) {
      is_shown = is_shown || matches[j];
    }
    if (is_shown) shown += shown_line(path, i + 1, lines[i], matches[i], !was_shown);
    was_shown = is_shown;
  }
  return static_cast<std::uint64_t>(std::ranges::count(matches, true));
}

TEST_CASE("grep gives the lines, counts and files of a plain scan") {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    // Lines of a few bytes, or of many blocks.
    std::string letters;
    for (std::size_t copies = dice.one_in(2) ? 1 + dice.below(5) : dice.below(300); copies > 0; --copies)
      letters += "abcdAB \r";
    letters += "a\n";
    const auto files = dice.records(1 + dice.below(4), dice.one_in(4) ? 40 : 12000, letters);
    const TemporaryFolder folder;
    const Index index = index_of(files, Content::text, dice, folder);

    for (int round = 0; round < 3; ++round) {
      std::vector<std::string> owned(1 + dice.below(2));
      for (std::string& pattern : owned) {
        pattern = dice.copy_of(files[dice.below(files.size())], 1 + dice.below(16), dice.below(2), "aAbB");
        pattern.resize(std::min(pattern.size(), pattern.find('\n')));
      }
      const std::vector<std::string_view> patterns(owned.begin(), owned.end());
      const auto lines = [&] { return dice.one_in(2) ? 0 : dice.below(dice.one_in(3) ? 60 : 3); };
      const GrepOptions options{
          .ignore_case = dice.one_in(2), .before = lines(), .after = lines(), .invert = dice.one_in(4)};

      std::string expected;
      std::string expected_counts;
      std::string expected_files;
      std::string expected_others;
      for (std::size_t file = 0; file < files.size(); ++file) {
        const std::string path = "r" + std::to_string(file);
        const std::uint64_t count = scan_lines(path, files[file], patterns, options, expected);
        expected_counts += path + ':' + std::to_string(count) + ' ';
        (count > 0 ? expected_files : expected_others) += path;
      }
      std::string counts;
      std::string paths;
      grep_counts(index, patterns, options, [&](std::string_view path, std::uint64_t count) {
        counts += std::string(path) + ':' + std::to_string(count) + ' ';
      });
      grep_files(index, patterns, options, [&](std::string_view path) { paths += path; });
      REQUIRE(grepped(index, patterns, options) == expected);
      REQUIRE(counts == expected_counts);
      REQUIRE(paths == expected_files);
      paths.clear();
      grep_files_without_match(index, patterns, options, [&](std::string_view path) { paths += path; });
      REQUIRE(paths == expected_others);
      REQUIRE(grep_any(index, patterns, options) == !expected.empty());
    }
  }
}

TEST_CASE("grep gives the lines of a plain scan where hits lie a few lines apart") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t longest_line = 10 + dice.below(100);
    const std::size_t lines_a_hit = 2 + dice.below(30);
    std::string text;
    while (text.size() < 20000) {
      std::string line(dice.below(longest_line), 'a');
      if (dice.one_in(lines_a_hit)) line.insert(dice.below(line.size() + 1), dice.one_in(2) ? "x" : "yyyy");
      text += line + '\n';
    }
    const Index index = IndexBuilder({.sample = 4}).add_text("t", text).finish();
    const std::vector<std::string_view> patterns{"yyy", "x"};
    for (const std::uint64_t context : {0, 1, 3}) {
      const GrepOptions options{.before = dice.below(context + 1), .after = dice.below(context + 1)};
      std::string expected;
      scan_lines("t", text, patterns, options, expected);
      REQUIRE(grepped(index, patterns, options) == expected);
    }
  }
}

TEST_CASE("grep marks the longest match at each place") {
  const Index index = IndexBuilder().add_text("t", "Abab abc\n").finish();
  std::vector<std::string> marked;
  const std::vector<std::string_view> patterns{"ab\nabc", "ba"};
  CHECK(grep(index, patterns, {.ignore_case = true},
             [&](const GrepLine& line) { marked.assign(line.matches.begin(), line.matches.end()); }) == 1);
  CHECK(marked == std::vector<std::string>{"Ab", "ab", "abc"});
}

TEST_CASE("grep takes any amount of context") {
  const Index index = IndexBuilder({.sample = 1}).add_text("t", "a\nb\nc").finish();
  CHECK(grepped(index, {"b"}, {.before = UINT64_MAX, .after = UINT64_MAX}) == "--\nt:1-a\nt:2:b\nt:3-c\n");
}

TEST_CASE("grep refuses sequences") {
  CHECK_THROWS_AS(grepped(IndexBuilder().add_sequence("s", "ACGT").finish(), {"A"}, {}), ArgumentError);
}

}  // namespace
}  // namespace psidx::test
