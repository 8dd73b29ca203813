#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

using Words = std::vector<std::string>;

Outcome grep_in(std::string_view text, const Words& arguments) {
  const TemporaryFolder folder;
  folder.write("t", text);
  REQUIRE(run_psidx(folder, {"build", "--format", "bytes", "t", "-o", "index"}).status == 0);
  Words all{"grep", "index"};
  all.insert(all.end(), arguments.begin(), arguments.end());
  return run_psidx(folder, all);
}

TEST_CASE("grep reads what Perl's syntax adds", "[grep]") {
  const auto matches = [](const std::string& expression) {
    return grep_in("Ab1 a.b {x} a{,2}\nπ\t\xe9z\n", {"-Eo", "-e", expression}).out;
  };
  CHECK(matches(R"((?i)aB\d)") == "t:1:Ab1\n");
  CHECK(matches(R"((?i:a)b|((?i)X)}|(?i)(?-i)B)") == "t:1:Ab\nt:1:x}\n");
  CHECK(matches(R"(\Qa.b\E (?P<name>{x}))") == "t:1:a.b {x}\n");
  CHECK(matches(R"(\A\x41\142|\x{3c0}\t)") == "t:1:Ab\nt:2:π\t\n");
  CHECK(matches(R"(\p{Greek}\C+?z\z)") == "t:2:π\t\xe9z\n");
  CHECK(matches(R"(\bb\b|}\sπ)") == "t:1:b\n");
  CHECK(matches(R"(\.b|}\Cπ)") == "t:1:.b\n");
  CHECK(matches("\xe9.") == "t:2:\xe9z\n");
}

TEST_CASE("grep's classes and edges hold in any script", "[grep]") {
  const auto matches = [](const std::string& expression) {
    return grep_in("один кот, café, naïve <a><b> ٣\n", {"-Eoh", expression}).out;
  };
  CHECK(matches(R"(\bкот\b)") == "кот\n");
  CHECK(matches(R"(c\w+)") == "café\n");
  CHECK(matches(R"(\bna\b)").empty());
  CHECK(matches(R"(\<[[:alpha:]]{4}\>)") == "один\ncafé\n");
  CHECK(matches(R"(\b{start}к|т\b{end}|\d)") == "к\nт\n٣\n");
  CHECK(matches("<.+?>") == "<a>\n<b>\n");
  CHECK(matches("ко{,3}т") == "кот\n");
  CHECK(grep_in(" b\n", {"-Ew", " *"}).status == 1);
}

TEST_CASE("grep explains an expression that it refuses", "[grep]") {
  const auto outcome = [](const Words& arguments) { return grep_in("find a\n", arguments); };
  CHECK(outcome({"-E", "(a"}).failed_with("missing )"));
  CHECK(outcome({"-E", "-e", "(a", "-e", "b)"}).failed_with("missing )"));
  CHECK(outcome({"-E", R"((a)\1)"}).failed_with("back-references"));
  CHECK(outcome({"-E", "(a{1000}){1000}"}).failed_with("1000"));
  CHECK(outcome({"-E", R"(\pL{1000})"}).failed_with("too large"));
  CHECK(outcome({"-E", std::string(2000, '(') + std::string(2000, ')')}).failed_with("deep"));
  CHECK(outcome({"-E", R"(a\nb)"}).failed_with("newline"));
  CHECK(outcome({"-E", "[[=e=]]"}).failed_with("locale"));
  CHECK(outcome({"-E", "[:digit:]"}).failed_with("[[:digit:]]"));
  CHECK(outcome({"-E", "a(?=b)"}).failed_with("look-ahead"));
  CHECK(outcome({"^find"}).failed_with("-F"));
  CHECK(outcome({"-F", "^find"}).status == 1);
  CHECK(outcome({"lost"}).err.empty());
}

TEST_CASE("grep matches both normal forms, unless told not to", "[grep]") {
  const std::string apart = "cafe\u0301";
  CHECK(grep_in(apart + "\ncafé", {"-c", "café"}).out == "t:2\n");
  CHECK(grep_in(apart + "\ncafé", {"-c", apart}).out == "t:2\n");
  CHECK(grep_in(apart, {"café", "--no-normalize"}).status == 1);
  CHECK(grep_in(apart, {"CAFÉ", "-i"}).out == "t:1:" + apart + '\n');
  CHECK(grep_in(apart + "é", {"-Eo", "fé+"}).out == "t:1:fe\u0301é\n");
  CHECK(grep_in(apart, {"-Ex", "caf[èé]"}).status == 0);
  CHECK(grep_in("мои\u0306", {"-Ex", "[а-я]{3}"}).status == 0);
  CHECK(grep_in(apart, {"-w", "cafe"}).status == 1);
}

TEST_CASE("grep prints columns, spans and colours", "[grep]") {
  const std::string text = "none\nя ab Ab\n";
  CHECK(grep_in(text, {"--column", "ab"}).out == "t:2:4:я ab Ab\n");
  CHECK(grep_in(text, {"--vimgrep", "-S", "ab"}).out == "t:2:4:я ab Ab\nt:2:7:я ab Ab\n");
  CHECK(grep_in(text, {"-Sob", "Ab"}).out == "t:2:11:Ab\n");
  CHECK_THAT(grep_in(text, {"--json", "-i", "ab"}).out, Contains(R"("matches":[[3,5],[6,8]])"));
  CHECK_THAT(grep_in(text, {"--color=always", "ab"}).out, Contains("\x1b["));
  CHECK(grep_in(text, {"--color", "-h1", "ab"}).out == "none\nя ab Ab\n");
  CHECK(grep_in(text, {"--color", "never", "--no-heading", "-a", "none"}).out == "t:1:none\n");
  CHECK_THAT(grep_in(text, {"--help"}).out, Contains("--vimgrep"));
}

TEST_CASE("grep reads patterns from a file, however it was saved", "[grep]") {
  const TemporaryFolder folder;
  folder.write("t", "red\nblue \nblue\n");
  REQUIRE(run_psidx(folder, {"build", "t", "-o", "index"}).status == 0);
  for (const char* list : {"red\nblue \n", "\xef\xbb\xbfred\r\nblue \r\n", "red\rblue "}) {
    CHECK(run_psidx(folder, {"grep", "index", "-h", "-f", "-"}, list).out == "red\nblue \n");
  }
  CHECK(run_psidx(folder, {"grep", "index", "-f", "-"}, "").status == 1);
}

TEST_CASE("grep chooses files as ripgrep does", "[grep]") {
  const TemporaryFolder folder;
  for (const char* path : {"a.c", "a.h", "b.txt", "lib/b.c", "lib/x/c.c", "vendor/lib/d.c", "library/e.c"}) {
    folder.write(std::string("d/") + path, "x\n");
  }
  REQUIRE(run_shell(folder, "cd d && psidx build . -o ../index").status == 0);
  for (const std::string choice : {"-g '*.{c,h}'", "-g '!vendor'", "-g 'lib/**/*.c'", "-g '*.c' -g '!b.*'",
                                   "lib", "./lib/ a.h", "lib -g 'c.*'"}) {
    CAPTURE(choice);
    const std::string plain = " | sed 's,^[.]/,,' | sort";
    CHECK(run_shell(folder, "psidx grep index -l x " + choice + plain).out ==
          run_shell(folder, "cd d && rg --no-config -l x " + choice + " < /dev/null" + plain).out);
  }
  CHECK_THAT(run_psidx(folder, {"grep", "index", "-l", "x", "--include", "*.c", "--exclude", "lib*"}).out,
             Contains("a.c") && !Contains("lib"));
  CHECK(run_psidx(folder, {"grep", "index", "x", "li"}).failed_with("no file or folder 'li'"));
}

}  // namespace
}  // namespace psidx::test
