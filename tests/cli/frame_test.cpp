
#include "frame/parser.hpp"
#include "psidx/error.hpp"
#include "service/format/table.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::cli {
namespace {

using Words = std::vector<std::string>;

struct ToyCommand {
  ToyCommand() {
    command.operand("INDEX", index, "");
    command.operands("PATTERN", patterns, "");
    command.option("-f,--file", "FILE", store(files), "");
    command.option("-k,--power", "K", store(power), "");
    command.option("-C,--context", "N", store(context), "").excludes("--all");
    command.option("--memory", "SIZE", store_size(memory), "");
    command.choice("--side", side, {{"left", -1}, {"right", 1}}, "");
    command.flag("-a,--all", all, "");
    command.option("-h,--help", "", {}, "");
  }

  Command command{"toy", ""};
  std::string index;
  Words patterns;
  Words files;
  std::int64_t power = 1;
  std::optional<std::uint64_t> context;
  std::uint64_t memory = 0;
  int side = 0;
  bool all = false;
};

std::string text_row(bool json, std::string_view bytes) {
  Buffer out;
  Table(json, {"left"}).row(out).text(bytes).end();
  return std::string(out.view());
}

TEST_CASE("operands arrive as typed") {
  ToyCommand toy;
  REQUIRE(parse(toy.command, Words{"i", "[a,b]", "-a", "++", "", "-", "-5", "--", "-a", "--", "--help"}));
  CHECK(toy.index == "i");
  CHECK(toy.patterns == Words{"[a,b]", "++", "", "-", "-5", "-a", "--", "--help"});
  CHECK(toy.all);
}

TEST_CASE("options take one value each, anywhere") {
  ToyCommand toy;
  REQUIRE(parse(toy.command,
                Words{"-f", "[x]", "i", "-k", "-3", "-C5", "--file=", "p", "--side=left", "-f", "-"}));
  CHECK(toy.files == Words{"[x]", "", "-"});
  CHECK(toy.patterns == Words{"p"});
  CHECK(toy.power == -3);
  CHECK(toy.context == 5U);
  CHECK(toy.side == -1);
  CHECK_FALSE(parse(toy.command, Words{"-a", "--help"}));
}

TEST_CASE("values in brackets arrive as typed") {
  ToyCommand toy;
  REQUIRE(parse(toy.command,
                Words{"[[aabb]]", "-f", "[[aabb]]", "--file=[[a]]", "-f[a,b]", "-f", "[]", "[[cc]]"}));
  CHECK(toy.files == Words{"[[aabb]]", "[[a]]", "[a,b]", "[]"});
  CHECK(toy.index == "[[aabb]]");
  CHECK(toy.patterns == Words{"[[cc]]"});
}

TEST_CASE("options are set in the order typed, and some may lack a value") {
  ToyCommand toy;
  toy.command.option("--also", "NAME", store(toy.files), "").optional_value();
  REQUIRE(parse(toy.command, Words{"--also=1", "-af2", "--also", "i", "-f", "3"}));
  CHECK(toy.files == Words{"1", "2", "", "3"});
  CHECK(toy.index == "i");
}

TEST_CASE("a mistyped command or option gets a hint") {
  const test::TemporaryFolder folder;
  CHECK(test::run_psidx(folder, {"cuont"}).failed_with("did you mean 'count'?"));
  CHECK(test::run_psidx(folder, {"words", "Locate"}).failed_with("did you mean 'locate'?"));
  CHECK(
      test::run_psidx(folder, {"count", "x", "--mismatch", "1"}).failed_with("did you mean '--mismatches'?"));
  CHECK(test::run_psidx(folder, {"count", "x", "--by_record"}).failed_with("did you mean '--by-record'?"));
  CHECK(test::run_psidx(folder, {"count", "x", "--strnad=both"}).failed_with("did you mean '--strand'?"));
  CHECK(test::run_psidx(folder, {"frobnicate"}).failed_with("'frobnicate'; see"));
}

TEST_CASE("a wrong command line is refused with its cause") {
  const auto [words, cause] = GENERATE(table<Words, std::string>({
      {{"-a"}, "INDEX is missing"},
      {{"i", "--nope"}, "unknown option '--nope'"},
      {{"i", "-f"}, "--file"},
      {{"i", "--all=no"}, "all"},
      {{"i", "-C", "-1"}, "--context: '-1' is not a whole number from 0"},
      {{"i", "-C", "1x"}, "not a whole number"},
      {{"i", "-C", "18446744073709551616"}, "up to 18446744073709551615"},
      {{"i", "-C", "1", "-a"}, "--context cannot be used with --all"},
      {{"i", "--side", "up"}, "not one of left|right"},
  }));
  const ToyCommand toy;
  CHECK_THROWS_WITH(parse(toy.command, words), Contains(cause));
}

TEST_CASE("sizes are in powers of 1024") {
  const auto size = [](const std::string& typed) {
    std::uint64_t bytes = 0;
    store_size(bytes)(typed);
    return bytes;
  };
  CHECK(size("1000") == 1000);
  CHECK(size("512M") == 536870912);
  CHECK(size("1.5k") == 1536);
  CHECK(size("8GiB") == 8589934592);
  for (const char* wrong : {"", "G", "0", "-1G", "8X", "8GG", "nan", "inf", "1e3", "99999999T"}) {
    CHECK_THROWS_AS(size(wrong), ArgumentError);
  }
}

TEST_CASE("columns escape controls and bytes that are not UTF-8") {
  CHECK(text_row(false, "a\tb\n\r\\\"жук😀") == "a\\tb\\n\\r\\\\\"жук😀\n");
  CHECK(text_row(false, "\x1b\x7f\xc2\x9b\xc2\xa0") == "\\x1b\\x7f\\xc2\\x9b\xc2\xa0\n");
  CHECK(text_row(false, "\xc0\x80\xed\xa0\x80\xf4\x90\x80\x80\xd0") ==
        "\\xc0\\x80\\xed\\xa0\\x80\\xf4\\x90\\x80\\x80\\xd0\n");
  CHECK(printable("a\\b\n") == "a\\b\\n");
  Buffer shown;
  append_for_terminal(shown, "a\tb\r\nc\rd\x1b\n");
  CHECK(shown.view() == "a\tb\nc\\rd\\x1b\n");
}

TEST_CASE("a byte is escaped alike at every place in a long text") {
  for (int byte = 0; byte < 256; ++byte) {
    const std::string alone(1, static_cast<char>(byte));
    std::string escaped = text_row(false, alone);
    escaped.pop_back();
    for (std::size_t place = 0; place < 17; ++place) {
      REQUIRE(text_row(false, std::string(17, '~').insert(place, alone)) ==
              std::string(17, '~').insert(place, escaped) + '\n');
    }
  }
}

TEST_CASE("JSON has a twin key for bytes that are not UTF-8") {
  CHECK(text_row(true, "a quoted \"ж\"\n\x01\xc2\x9b") ==
        "{\"left\":\"a quoted \\\"ж\\\"\\n\\u0001\\u009b\"}\n");
  CHECK(text_row(true, "\xb6") == "{\"left\":\"\ufffd\",\"left_base64\":\"tg==\"}\n");
  CHECK(text_row(true, "abcd\xff") == "{\"left\":\"abcd\ufffd\",\"left_base64\":\"YWJjZP8=\"}\n");
}

TEST_CASE("a row holds text, numbers and context") {
  const bool json = GENERATE(false, true);
  const Table table(json, {"start", "label", "left", "right"});
  Buffer out;
  table.row(out).number(UINT64_MAX).text("a\tb").context("").context(".").end();
  CHECK(out.view() ==
        (json ? "{\"start\":18446744073709551615,\"label\":\"a\\tb\",\"left\":\"\",\"right\":\".\"}\n"
              : "18446744073709551615\ta\\tb\t.\t\\x2e\n"));
}

TEST_CASE("the command's exit statuses") {
  const test::TemporaryFolder folder;
  CHECK_THAT(run_psidx(folder, {"--version"}).out, StartsWith("psidx 2."));
  CHECK_THAT(run_psidx(folder, {"--help"}).out, Contains("Examples:"));
  CHECK(run_psidx(folder, {}).failed_with("psidx --help"));
  CHECK(run_psidx(folder, {"a\n\x1b[2J"}).failed_with("unknown command 'a\\n\\x1b[2J'"));
  CHECK(run_shell(folder, "psidx --help >/dev/full").failed_with("No space left"));
  CHECK(run_shell(folder, "psidx --help >&-").failed_with("standard output"));

  const test::Outcome unread = run_shell(folder, "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; psidx --help >&4");
  CHECK(unread.status == 0);
  CHECK(unread.err.empty());
}

}  // namespace
TEST_CASE("numbers of every length are written as the standard library writes them") {
  Buffer out;
  std::string expected;
  const auto write = [&](std::uint64_t number) {
    out.append_number(number);
    expected += std::to_string(number);
  };
  for (std::uint64_t small = 0; small < 10'000; ++small) write(small * 10'001);
  for (std::uint64_t power = 1, digits = 1; digits <= 20; power *= 10, ++digits) {
    for (const std::uint64_t number : {power - 1, power, power + 1, UINT64_MAX / power}) write(number);
  }
  CHECK(out.view() == expected);
}

}  // namespace psidx::cli
