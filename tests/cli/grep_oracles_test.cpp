// psidx grep beside GNU grep and ripgrep, on random expressions.

#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

using Choices = std::vector<std::string>;

const std::string& one_of(const Choices& choices, Dice& dice) { return choices[dice.below(choices.size())]; }

/// Another program, and what it is asked.
struct GrepOracle {
  std::string command;
  Choices letters;
  Choices classes;
  Choices edges;
  Choices repeats;
  /// Each is given now and then.
  Choices options;
  /// One of them is given.
  Choices modes;
  /// Each expression ends in it.
  std::string suffix = {};
  std::string stray_bytes = {};
};

std::string random_expression(const GrepOracle& oracle, int depth, Dice& dice) {
  std::string expression;
  for (std::size_t count = 1 + dice.below(4); count > 0; --count) {
    const bool is_group = depth > 0 && dice.one_in(5);
    expression += is_group ? '(' + random_expression(oracle, depth - 1, dice) + ')'
                           : one_of(dice.one_in(2) ? oracle.letters : oracle.classes, dice);
    if (dice.one_in(4)) expression += one_of(oracle.repeats, dice);
  }
  return dice.one_in(4) ? expression + '|' + random_expression(oracle, depth - 1, dice) : expression;
}

/// They start with -F, or else are expressions.
std::string random_arguments(const GrepOracle& oracle, Dice& dice) {
  const bool is_fixed = oracle.suffix.empty() && dice.one_in(4);
  std::string arguments = is_fixed ? "-F" : "";
  for (std::size_t count = dice.one_in(5) ? 2 : 1; count > 0; --count) {
    std::string pattern;
    for (std::size_t size = 1 + dice.below(3); size > 0; --size) pattern += one_of(oracle.letters, dice);
    if (!is_fixed) {
      pattern = dice.one_in(2) ? "" : dice.one_in(3) ? "^" : one_of(oracle.edges, dice);
      pattern += random_expression(oracle, 2, dice) + oracle.suffix;
      pattern += dice.one_in(2) ? "" : dice.one_in(3) ? "$" : one_of(oracle.edges, dice);
    }
    arguments += " -e '" + pattern + "'";
  }
  for (const std::string& option : oracle.options) arguments += dice.one_in(6) ? ' ' + option : "";
  return arguments + ' ' + one_of(oracle.modes, dice);
}

/// The oracle reads files whose lines end in LF. psidx must print the same for each kind of line end.
void compare_with(const GrepOracle& oracle, std::uint64_t seed) {
  Dice dice(seed);
  const TemporaryFolder folder;
  const std::string line_end = Choices{"\n", "\r\n", "\r"}[seed % 3];
  const bool is_by_lines = seed % 4 == 3;
  for (const std::string name : {"f0", "f1", "f2"}) {
    std::string theirs;
    std::string ours;
    for (std::size_t lines = 1 + dice.below(dice.one_in(3) ? 4 : 200); lines > 0; --lines) {
      // An index of lines leaves out the blank ones.
      std::string line = is_by_lines ? oracle.letters.front() : "";
      for (std::size_t size = dice.below(dice.one_in(3) ? 4 : 20); size > 0; --size) {
        line += one_of(oracle.letters, dice);
        if (!oracle.stray_bytes.empty() && dice.one_in(100)) line += dice.pick(oracle.stray_bytes);
      }
      theirs += line + '\n';
      ours += line + line_end;
    }
    folder.write("theirs/" + name, theirs);
    folder.write(name, ours);
  }
  const std::string build = std::string("psidx build f0 f1 f2 -o index --format ") +
                            (is_by_lines ? "lines" : "bytes") +
                            (seed % 2 == 0 ? " --sample 4" : " --profile fast");
  REQUIRE(run_shell(folder, build).status == 0);

  for (int round = 0; round < 20; ++round) {
    std::string arguments = random_arguments(oracle, dice);
    if (line_end.size() == 1 && !is_by_lines && dice.one_in(4)) arguments += " -b";
    CAPTURE(seed, arguments);
    const std::string syntax = arguments.starts_with("-F") ? " " : " -E ";
    const std::string command = oracle.command + (oracle.command.starts_with("rg") ? " " : syntax);
    const Outcome theirs = run_shell(folder, "cd theirs && " + command + arguments + " f0 f1 f2");
    Outcome ours = run_shell(folder, "psidx grep index" + syntax + arguments);
    std::erase(ours.out, '\r');
    CAPTURE(theirs.err, ours.err);
    REQUIRE(ours.out == theirs.out);
    REQUIRE(ours.status == theirs.status);
  }
}

GrepOracle gnu_grep(const std::string& locale, Choices letters, Choices classes) {
  return {
      .command = "LC_ALL=" + locale + " grep -aHn",
      .letters = std::move(letters),
      .classes = std::move(classes),
      .edges = {R"(\b)", R"(\B)", R"(\<)", R"(\>)"},
      .repeats = {"*", "+", "?", "{2}", "{1,3}", "{2,}", "{,2}"},
      .options = {"-i", "-m 2", "-hn", "-Z"},
      .modes = {"", "-o", "-o", "-w", "-ow", "-x", "-v", "-vx -1", "-A 1", "-B 2", "-c", "-vc", "-l", "-L"}};
}

GrepOracle ripgrep() {
  return {
      .command = "rg --no-config -j1 -Hn --no-heading",
      .letters = {"a", "B", "é", "Ж", "ж", "σ", "ς", "語", "ب", "क", "ि", "٣", "1", "_", " ", "\u00a0", "—"},
      .classes = {".", R"(\w)", R"(\W)", R"(\d)", R"(\D)", R"(\s)", R"(\S)", R"(\p{Greek})", "[а-яa]",
                  R"([^\w ])"},
      .edges = {R"(\b)"},
      .repeats = {"*", "+", "?", "{2}", "{1,3}"},
      .options = {"-i", "-S"},
      .modes = {"", "", "-v", "-x", "-l", "-C 1", "-m 2"}};
}

TEST_CASE("grep prints what GNU grep prints, in ASCII", "[grep]") {
  const GrepOracle oracle =
      gnu_grep("C", {"a", "b", "c", "A", "B", "_", " ", "1", "ab"},
               {".", "[ab]", "[^a]", "[a-c1]", "[aA]", R"(\w)", R"(\W)", "[[:upper:]]", "[]a]"});
  for (std::uint64_t seed = 0; seed < 6; ++seed) compare_with(oracle, seed);
}

TEST_CASE("grep prints what GNU grep prints, in several scripts", "[grep]") {
  const GrepOracle oracle =
      gnu_grep("C.UTF-8", {"a", "A", "é", "É", "ж", "Ж", "λ", "ب", "語", "1", " ", "—"},
               {".", "[éж]", "[^a]", R"(\w)", R"(\W)", R"(\s)", "[[:alpha:]]", "[[:punct:]]", "[[:digit:]]"});
  for (std::uint64_t seed = 0; seed < 6; ++seed) compare_with(oracle, seed);
}

TEST_CASE("grep prints what GNU grep prints, among bytes that are not UTF-8", "[grep]") {
  GrepOracle oracle = gnu_grep("C.UTF-8", {"a", "A", "é", "Ж", "語", " ", "—"}, {".", "[éж]", "[^a]"});
  // GNU grep's edges take such a byte for a letter of Latin-1, though its -w does not.
  oracle.edges = {""};
  // Under -ow, GNU grep 3.8 may miss a line's later match if that must shrink to be a whole word.
  std::erase(oracle.modes, "-ow");
  oracle.stray_bytes = "\xff";
  for (std::uint64_t seed = 0; seed < 3; ++seed) compare_with(oracle, seed);
}

TEST_CASE("grep chooses the lines that ripgrep does, in several scripts", "[grep]") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) compare_with(ripgrep(), seed);
}

TEST_CASE("grep finds the matches that ripgrep does, when a repeat is lazy", "[grep]") {
  GrepOracle oracle = ripgrep();
  oracle.suffix = ".+?";
  // ripgrep 13 may miss an edge that follows its last match, if that ends in a letter beyond ASCII.
  oracle.edges = {""};
  oracle.repeats = {"+", "+?", "{2}", "{1,3}?"};
  oracle.options = {"-i"};
  oracle.modes = {"-o", "--column", "-o --column"};
  for (std::uint64_t seed = 0; seed < 3; ++seed) compare_with(oracle, seed);
}

}  // namespace
}  // namespace psidx::test
