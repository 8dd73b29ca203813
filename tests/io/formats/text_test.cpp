#include <filesystem>

#include "io/reading.hpp"
#include "io/stream/limits.hpp"
#include "io/stream/line_scanner.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

TEST_CASE("Lines are the same wherever reads end") {
  const std::string_view text = "ab\r\n\r\ncd\ref\r\r\n\nlast";
  for (std::size_t step = 1; step <= text.size(); ++step) {
    const auto lines_of = [&](detail::LineEnds ends) {
      detail::LineScanner scanner(trickle(text, step), ends);
      Strings lines;
      while (const auto line = scanner.read_line(100, "the line")) lines.emplace_back(*line);
      return lines;
    };
    CHECK(lines_of(detail::LineEnds::any) == Strings{"ab", "", "cd", "ef", "", "", "last"});
    CHECK(lines_of(detail::LineEnds::newline) == Strings{"ab", "", "cd\ref\r", "", "last"});
  }
}

TEST_CASE("`lines` numbers every line and keeps those that hold a byte") {
  const TemporaryFolder folder;
  const std::string long_line(300'000, 'x');
  const std::string path = folder.write("t", "one\r\n\r\n \n" + long_line + "\na\rb");
  const Reading got({path}, in_format(InputFormat::lines));
  CHECK(got.names == Strings{path + ":1", path + ":3", path + ":4", path + ":5"});
  CHECK(got.texts == Strings{"one", " ", long_line, "a\rb"});
  CHECK(Reading({folder.write("t", "a\rb\r")}, in_format(InputFormat::lines)).texts == Strings{"a", "b"});
}

TEST_CASE("JSON Lines gives one field of each object") {
  const TemporaryFolder folder;
  const std::string path =
      folder.write("t.JSONL", R"({"meta":{"text":"no"},"text":"a\n\u00e9\ud83e\udeb2\u0000","id":"x"})"
                              "\r\n \n"
                              R"({"id":"y","text":""})");
  const Reading got({path});
  CHECK(got.names == Strings{path + ":1", path + ":3"});
  CHECK(got.texts == Strings{"a\né🪲\0"s, ""});
  InputOptions options;
  options.fields = {"id"};
  CHECK(Reading({path}, options).texts == Strings{"x", "y"});
}

TEST_CASE("A bad JSON line is an error that names it") {
  const auto [line, cause] = GENERATE(table<std::string, std::string>({
      {R"({"body":"a","id":1})", R"(no field "text", only "body", "id"; name the one to index with .field)"},
      {R"({"text":null})", "holds null"},
      {R"({"text":["a"]})", "holds an array"},
      {R"({"text":"a","text":"b"})", "appears twice"},
      {R"(["text"])", "an object a line"},
      {R"({"text":"a"}{"text":"b"})", "not valid JSON at byte 13"},
      {R"({"text":"a)", "missing closing quote"},
      {"{\"text\":\"a\"}\0{}"s, "a zero byte"},
      {"{\"text\":\"caf\xe9\"}", ".encoding"},
      {"{\"a\":" + std::string(detail::max_json_depth, '['), "nests deeper"},
  }));
  const TemporaryFolder folder;
  CHECK_THROWS_WITH(Reading({folder.write("t.jsonl", "{\"text\":\"a\"}\n" + line)}),
                    Contains("t.jsonl:2: ") && Contains(cause));
}

TEST_CASE("A folder gives its files in sorted order, and says what it leaves out") {
  const TemporaryFolder folder;
  for (const char* name : {"d/b", "d/a/z", "d/.hidden", "d/C"}) folder.write(name, name);
  folder.write("d/old", "\x89PSIDX\r\n");
  folder.write("d/x.fa.fai", "x\t1\n");
  std::filesystem::create_symlink("b", folder.path("d/link"));
  std::filesystem::create_symlink("nothing", folder.path("d/broken"));
  std::filesystem::create_directory_symlink(".", folder.path("d/loop"));

  const Reading got({folder.path("d/")});
  CHECK(got.texts == Strings{"d/C", "d/a/z", "d/b"});
  CHECK(got.names.at(1) == folder.path("d/a/z"));
  CHECK(got.warnings.empty());
  REQUIRE(got.notes.size() == 2);
  CHECK_THAT(got.notes[0], Contains("1 hidden file") && Contains("1 file and 1 folder taken already") &&
                               Contains("2 files written by psidx") && Contains("1 file with no contents"));
  CHECK_THAT(got.notes[1], EndsWith("read as text (and 2 more like it)"));

  std::filesystem::create_directory(folder.path("empty"));
  CHECK_THROWS_WITH(Reading({folder.path("empty")}), Contains("holds no file"));
  CHECK_THROWS_AS(Reading({folder.path("missing")}), IoError);
  CHECK_THROWS_AS(Reading({"-", "-"}), ArgumentError);
}

TEST_CASE("Text and sequences do not mix, and a blank file is neither") {
  const TemporaryFolder folder;
  const std::string fasta = folder.write("a.fa", ">a\nAC\n");
  const std::string text = folder.write("notes", "Some words.\n");
  const std::string blank = folder.write("blank", "\n");
  CHECK_THROWS_WITH(Reading({fasta, text}),
                    Contains("notes: this is text, but ") && Contains("a.fa is FASTA"));
  CHECK(Reading({blank, text, folder.write("last", "\n")}).texts == Strings{"\n", "Some words.\n", "\n"});
  CHECK(Reading({folder.write("empty", "")}).texts == Strings{""});

  const Reading got({blank, fasta, folder.write("empty.fq", "")});
  CHECK(got.texts == Strings{"AC"});
  CHECK_THAT(got.warnings.at(0), EndsWith("blank: holds no record (and 1 more like it)"));
}

}  // namespace
}  // namespace psidx::test
