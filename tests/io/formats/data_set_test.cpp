
#include "io/reading.hpp"
#include "psidx/error.hpp"
#include "psidx/input/survey.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

const InputOptions title_and_body{.fields = {"title", "body"}, .id_field = "id"};

TEST_CASE("A data set gives the same records in every form, under any name") {
  const std::string bytes = GENERATE(
      R"({"id":7,"title":"A, \"b\"","body":"c\nd"})"
      "\n"
      R"({"body":"","id":"x","title":"é"})",
      R"([{"id":7,"title":"A, \"b\"","body":"c\nd"},{"body":"","id":"x","title":"\u00e9"}])",
      "id,title,body\n7,\"A, \"\"b\"\"\",\"c\nd\"\nx,é,\n",
      "\xef\xbb\xbfsep=;\r\nMy posts;;\r\n;;\r\n Body ;ID;title\r\n\"c\nd\";7;\"A, \"\"b\"\"\"\r\n;;\r\n;x;é",
      "id\ttitle\tbody\n7\tA, \"b\"\t\"c\nd\"\nid\ttitle\tbody\nx\té\t\n");
  const Reading got = read_named(GENERATE("x", "x.json", "x.csv", "x.jsonl"), bytes, title_and_body);
  CHECK(got.names == Strings{"7", "x"});
  CHECK(got.texts == Strings{"A, \"b\"\nc\nd", "é\n"});
  CHECK(got.warnings.empty());
}

TEST_CASE("Rows are named by their lines, and an array's objects by their numbers") {
  const Reading table = read_named("x", "text\n\n\"a\nb\"\nc, d\n", in_format(InputFormat::csv));
  CHECK(table.texts == Strings{"a\nb", "c, d"});
  CHECK_THAT(table.names.at(1), EndsWith("x:5"));
  CHECK_THAT(read_named("x", "[\n\n{\"a\":\"\"},{\"a\":\"\"}]", {.fields = {"a"}}).names.at(1),
             EndsWith("x:2"));
}

TEST_CASE("A title as wide as the header needs an empty row below it") {
  CHECK(read_named("x", "Posts,2020\n,\nid,body\n1,a\n", {.fields = {"body"}}).texts == Strings{"a"});
}

TEST_CASE("A table is known by its content though its first cell is a book") {
  std::string book;
  while (book.size() < 300'000) book += "A line.\n";
  CHECK((read_named("x", "id,body\n1,\"" + book + "\"\n", {.fields = {"body"}}).texts == Strings{book}));
}

TEST_CASE("With a field named text, JSON and tables are data sets unasked") {
  const auto [name, bytes] = GENERATE(table<std::string, std::string>({
      {"x", R"({"id":1,"text":"caf\u00e9"})"},
      {"x.json", R"([{"text":"caf\u00e9"}])"},
      {"x.json", "{\n  \"text\": \"caf\\u00e9\"\n}\n"},
      {"x.csv", "text,b\n\"café\",2\n"},
      {"x.tsv", "b\tText\r\n2\tcafé\r\n"},
  }));
  CHECK(read_named(name, bytes).texts == Strings{"café"});
  CHECK(read_named(name, bytes, in_format(InputFormat::text)).texts == Strings{bytes});
}

TEST_CASE("Without one, a table or a document stays text, and rows of JSON need --field") {
  const std::string bytes = GENERATE("a,b\n1,2\n", R"({"a":"b"})", "{\n  \"name\": \"psidx\"\n}\n");
  const Reading got = read_named(GENERATE("x.csv", "x.json"), bytes);
  CHECK(got.texts == Strings{bytes});
  CHECK_THAT(got.notes.at(0), Contains(".field"));
  CHECK(read_named("x", "text\nand more of it\n").texts == Strings{"text\nand more of it\n"});
  CHECK_THROWS_WITH(read_named("x.json", "{\"a\":\"b\"}\n{\"a\":\"c\"}\n"),
                    Contains("x.json:1: ") && Contains(".field") && Contains(".format = text"));
}

TEST_CASE("What lies beside a data set stays text") {
  const TemporaryFolder folder;
  folder.write("d/README.md", "# Posts\n\n| body | id |\n|---|---|\n| the text | its name |\n");
  folder.write("d/info.json", "{\n  \"features\": {\"body\": \"string\"}\n}\n");
  folder.write("d/one.json", "{\n  \"body\": \"b\"\n}\n");
  const Reading got({folder.path("d")}, {.fields = {"body"}});
  CHECK(got.names ==
        Strings{folder.path("d/README.md"), folder.path("d/info.json"), folder.path("d/one.json:1")});
  CHECK_THAT(got.notes.at(0), Contains("README.md: read as text") && Contains("1 more"));
}

TEST_CASE("A table that lacks the field is a bad file, whatever its name") {
  const TemporaryFolder folder;
  const Strings files{folder.write("a.csv", "id,body\n1,a\n"),
                      folder.write(GENERATE("b.csv", "b.txt"), "id,other\n2,b\n3,c\n")};
  CHECK_THROWS_WITH(Reading(files, {.fields = {"body"}}), Contains(R"(no column "body")"));
  CHECK(Reading(files, {.fields = {"body"}, .skip_bad = true}).texts == Strings{"a"});
}

TEST_CASE("A short row is bad, and so are rows that stray quotes would join") {
  const auto [name, bytes, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"x.csv", "text,id\ncut\nfine,2\n", "x.csv:2: the row has 1 of the header's 2 cells"},
      {"x.tsv", "id\ttext\n1\t\"open\n2\tsix 5\"\n3\tfine\n", "x.tsv:2: a quote is closed only"},
  }));
  CHECK_THROWS_WITH(read_named(name, bytes), Contains(cause) && Contains(".skip_bad = true"));
  CHECK(read_named(name, bytes, {.skip_bad = true}).texts == Strings{"fine"});
}

TEST_CASE("A field that no input used is an error") {
  CHECK_THROWS_WITH(read_named("x", "Some words.\n", {.fields = {"text"}}),
                    Contains(".field = text: no input"));
  CHECK_THROWS_WITH(read_named("x", ">a\nACGT\n", {.id_field = "id"}), Contains(".id_field = id: no input"));
  CHECK_THROWS_WITH(read_named("x", R"({"a":""})", {.fields = {"a", "b"}}), Contains(".field = b: no row"));
  CHECK_THROWS_WITH(read_named("x", "a\n", {.format = InputFormat::lines, .fields = {"a"}}),
                    Contains("has no fields"));
  CHECK(read_named("x.jsonl", "", {.fields = {"a"}}).texts.empty());
}

TEST_CASE("A table's faults are named") {
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>({
      {"id;text\n1;a\n", R"(no column "title" in the header, only "id", "text")"},
      {"kind,id\nx,1\nbody,2\ny,3\n", R"(no column "title")"},
      {"title,body\na,b\n", R"(no column "id" in the header, only "title", "body"; name one with .id_field)"},
      {"id,title,body,body\n1,t,a,b\n", R"(the column "body" appears twice)"},
      {"id,title,body\n1,t,a, b\n", "x.csv:2: the row has 4 cells, but the header 3"},
      {"id,title,body\n1,t\n", "x.csv:2: the row has 2 of the header's 3 cells"},
      {"id,title,body\n,t,a\n", R"(x.csv:2: "id" is empty)"},
      {"id,title,body\n1,t,\"cut", "x.csv:2: a quote opens a cell"},
  }));
  CHECK_THROWS_WITH(read_named("x.csv", bytes, title_and_body),
                    Contains(cause) && Contains(".skip_bad = true"));
}

TEST_CASE("A row needs one of its fields, and what Python writes in the others is no fault") {
  const std::string rows = R"({"id":1,"title":null,"body":"a","n":[NaN,1e999,-Infinity],"s":"\ud800"}
{"id":2,"title":NaN}
{"id":3,"title":"b","body":"c"
{"id":4,"title":"d"})";
  CHECK_THROWS_WITH(read_named("x", rows, title_and_body), Contains("x:2: ") && Contains(".skip_bad = true"));
  InputOptions options = title_and_body;
  options.skip_bad = true;
  const Reading got = read_named("x", rows, options);
  CHECK(got.texts == Strings{"a", "d"});
  REQUIRE(got.warnings.size() == 3);
  CHECK_THAT(got.warnings[1], Contains("x:3: not valid JSON") && Contains("the row is left out"));
  CHECK_THAT(got.notes.at(1), Contains(R"(x:1: "title" is missing or null)"));
  CHECK_THAT(got.warnings[2], Contains("left out 2 rows in all"));
}

TEST_CASE("A caller's function reads Parquet") {
  InputOptions options = title_and_body;
  Strings asked;
  options.parquet_rows = [&](const std::string& /*path*/, std::span<const std::string> fields) {
    asked.assign(fields.begin(), fields.end());
    return [pieces = Strings{R"({"id":1,"ti)", R"(tle":"a","body":"b"})", ""}, next = 0]() mutable {
      return pieces.at(next++);
    };
  };
  CHECK(read_named("x", "PAR1\x15", options).texts == Strings{"a\nb"});
  CHECK(asked == Strings{"title", "body", "id"});
}

TEST_CASE("A survey counts the records that a build would read") {
  const TemporaryFolder folder;
  const InputOptions options{.fields = {"a"}, .skip_bad = true};
  const auto lengths = [&](std::string_view bytes) {
    std::vector<std::uint64_t> found;
    survey_records(folder.write("x", bytes), options, [&](std::uint64_t length) { found.push_back(length); });
    return found;
  };
  CHECK(lengths("a,b\nxy,1\n1,2,3\nxyz,2\n") == std::vector<std::uint64_t>{2, 3});
  CHECK(lengths(R"([{"a":"xy"},{"a":"cut)").empty());
}

TEST_CASE("A data set that is named among text is text, as in their folder") {
  const TemporaryFolder folder;
  const std::string row = R"({"text":"a","o":"other"})";
  const std::string rows = folder.write("x.jsonl", row);
  const std::string program = folder.write("m.c", "int");
  CHECK(Reading({program, rows}).texts == Strings{"int", row});
  CHECK(Reading({program, rows}, {.fields = {"text"}}).texts == Strings{"int", "a"});
  CHECK(Reading({folder.write("README", "hi"), rows}).texts == Strings{"hi", "a"});
}

TEST_CASE("JSON strings, one a line, are refused where escapes would hide letters") {
  CHECK_THROWS_WITH(read_named("x.txt", "\"caf\\u00e9\"\r\nnull\r\n\"b\""), Contains("raw output of jq"));
  CHECK(read_named("x.txt", "\"a\"\n\"b\"\n").texts.size() == 1);
  CHECK(read_named("x.txt", "\"a\\n\" is C\n").texts.size() == 1);
}

TEST_CASE("An escape or a control byte is seen at any place in a JSON string") {
  const std::string accents = "éééééééééé";
  for (std::string run; run.size() < 40; run += 'a') {
    const auto row = [&](std::string_view middle) {
      return (R"({"text":")" + run).append(middle).append(accents).append("\"}");
    };
    CHECK(read_named("x.jsonl", row("\\\"")).texts == Strings{std::string(run).append("\"").append(accents)});
    CHECK_THROWS_WITH(read_named("x.jsonl", row("\x1f")), Contains("must be escaped"));
  }
}

}  // namespace
}  // namespace psidx::test
