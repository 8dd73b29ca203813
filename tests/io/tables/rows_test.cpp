/// The parsers of tables and of JSON, which data sets and pattern files share.

#include <rapidcheck.h>

#include <sstream>

#include "io/json/json_reader.hpp"
#include "io/reading.hpp"
#include "io/stream/limits.hpp"
#include "io/tables/table_reader.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

using Grid = std::vector<Strings>;

/// A faulty row is one cell, "bad " and its line.
Grid grid_of(std::string_view bytes, char separator, std::size_t step = 1 << 20) {
  Grid rows;
  for (detail::TableReader table(trickle(bytes, step), separator);;) {
    try {
      if (!table.next_row()) return rows;
      rows.emplace_back(table.cells().begin(), table.cells().end());
    } catch (const detail::BadRow&) {
      rows.push_back({"bad " + std::to_string(table.line_number())});
    }
  }
}

/// A row's text, or "none", or the fault of the row.
Strings json_texts(std::string_view bytes, const std::string& path, std::size_t step = 1 << 20) {
  detail::Notices notices({});
  Strings texts;
  for (detail::JsonReader rows(trickle(bytes, step), {path}, notices);;) {
    try {
      if (!rows.next_row()) return texts;
      std::string text;
      texts.push_back(rows.append_text(0, text) ? text : "none");
    } catch (const detail::BadRow& fault) {
      texts.emplace_back(fault.what());
    }
  }
}

TEST_CASE("A table comes back whatever its separator, quoting and line ends, and however it arrives") {
  REQUIRE(rc::check([](bool quotes_all) {
    const char separator = *rc::gen::elementOf(std::string(detail::table_separators));
    const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r", "\n\n");
    const auto cell = rc::gen::container<std::string>(rc::gen::elementOf(std::string("ab \"\n\r,;\t|")));
    Grid rows = *rc::gen::scale(0.1, rc::gen::container<Grid>(rc::gen::container<Strings>(cell)));
    std::string file;
    for (Strings& row : rows) {
      row.emplace_back("z");
      for (const std::string& text : row) {
        std::string quoted = "\"";
        for (const char byte : text) quoted.append(byte == '"' ? 2 : 1, byte);
        const bool needs_quotes = text.find_first_of(std::string("\"\r\n") + separator) != std::string::npos;
        file += (quotes_all || needs_quotes ? quoted + '"' : text) + separator;
      }
      file.replace(file.size() - 1, 1, &row == &rows.back() && *rc::gen::arbitrary<bool>() ? "" : end);
    }
    RC_ASSERT(grid_of(file, separator, *rc::gen::inRange<std::size_t>(1, 40)) == rows);
  }));
}

TEST_CASE("Tables take what spreadsheets and hands add") {
  CHECK(grid_of("sep=;\r\na,b;c\r\n;\r\n \r\n\"\";\r\nd;\r\n", ',') == Grid{{"a,b", "c"}, {"d", ""}});
  CHECK(grid_of("a, \"b, c\" ,5\" disk\n", ',') == Grid{{"a", "b, c", "5\" disk"}});
  CHECK(grid_of("\"Hi\" she said\t\"open\nx\ty\n", '\t') == Grid{{"\"Hi\" she said", "\"open"}, {"x", "y"}});
}

TEST_CASE("A quote that is left open spoils its own row alone") {
  CHECK(grid_of("\"a\nb\",c\n1,\"cut\n2,\"whole\"\n3,\"cut", ',') ==
        Grid{{"a\nb", "c"}, {"bad 3"}, {"2", "whole"}, {"bad 5"}});
  CHECK_THROWS_WITH(grid_of(std::string(detail::max_table_columns, ','), ','), Contains("more cells than"));
}

TEST_CASE("The separator is the one that cuts rows alike") {
  const auto [bytes, separator] = GENERATE(table<std::string, char>({
      {"a,b\n1,2\n", ','},
      {"Primers, by Ann\n\na;b\n1,5;2\nx;y\n", ';'},
      {"a\tb, c\n1\t2, 3\n", '\t'},
      {"a,b\n1,\"x;y\"\n2,x;y;z\n", ','},
      {"sep=:\na,b\n", ':'},
      {"a\nb\n", 0},
  }));
  auto stream = trickle(bytes, 3);
  CHECK(detail::detect_separator(stream) == separator);
  CHECK(stream.peek(bytes.size()) == bytes);
}

TEST_CASE("A path goes through objects and arrays, and a key that is spelled so wins") {
  const auto text = [](const char* row, const char* path) { return json_texts(row, path).at(0); };
  CHECK(text(R"({"a":{"c":1,"b":"x"}})", "a.b") == "x");
  CHECK(text(R"({"a":{"b":"x"},"a.b":"y"})", "a.b") == "y");
  CHECK(text(R"({"m":{"a.b":{"c":"y"}}})", "m.a.b.c") == "y");
  CHECK(text(R"({"a":[{"b":"x"},{"b":null},{},{"b":"y"}]})", "a[].b") == "x\ny");
  CHECK(text(R"({"a":[["x"],["","y"]]})", "a[][]") == "x\n\ny");
  CHECK(text(R"({"\u0061":[]})", "a[].b").empty());
  CHECK(text(R"({"a":null,"ab":"x"})", "a.b") == "none");
  CHECK(text(R"({"a":"\ud83e!\udeb2"})", "a") == "\uFFFD!\uFFFD");
  CHECK_THAT(text(R"({"a":[{"b":"x"}]})", "a.b"), Contains(R"(write "a[].b")"));
  CHECK_THAT(text(R"({"a":["x"]})", "a"), Contains(R"("a[]" goes into it)"));
}

TEST_CASE("JSON reads the same as lines, as an array and indented, however it arrives") {
  const std::string bytes = GENERATE(R"({"t":"a]\"}"})"
                                     "\r\n\n"
                                     R"({"u":[{}],"t":"\\"})",
                                     R"([{"t":"a]\"}"},{"u":[{}],"t":"\\"}])",
                                     " [\n {\"t\": \"a]\\\"}\"}\n]\n[]\n[{\"t\":\n\"\\\\\"} ]\n",
                                     "{\r\n \"t\": \"a]\\\"}\"\r\n}\r\n{\n \"t\": \"\\\\\"\n}");
  for (const std::size_t step : {1, 2, 5, 1000})
    CHECK(json_texts(bytes, "t", step) == Strings{"a]\"}", "\\"});
}

TEST_CASE("Numbers stay as written, and they and lone surrogates spoil no neighbour") {
  const std::string number = GENERATE(std::string("1.50"), "-0", "1e999", "-Infinity", std::string(400, '7'));
  const std::string row =
      R"({"a":"\\ud800\ud83e\udeb2","b":["\ud800"], "n" : )" + number + R"( ,"c":{"d":"12345"}})";
  detail::Notices notices({});
  detail::JsonReader rows(trickle(row, 7), {"a", "n", "c.d"}, notices);
  REQUIRE(rows.next_row());
  CHECK(rows.label(0) == "\\ud800\U0001fab2");
  CHECK(rows.label(1) == number);
  CHECK(rows.label(2) == "12345");
}

TEST_CASE("A JSON array that is cut anywhere is an error") {
  const std::string whole = R"([{"t":"a"} , null, {"t":"b\"c"}])";
  CHECK_THAT(json_texts(whole, "t").at(1), Contains("pipe:1: object 2: the row holds null"));
  for (std::size_t size = 2; size < whole.size(); ++size)
    CHECK_THROWS_WITH(json_texts(whole.substr(0, size), "t"), Contains("cut short"));
  CHECK_THROWS_WITH(json_texts("[{}\n{}]", "t"), Contains("pipe:2: not valid JSON"));
  CHECK_THROWS_WITH(json_texts("[{},]", "t"), Contains("an object should be"));
}

TEST_CASE("JSON is valid just when Python's json module says so") {
  const Outcome python = run_shell(TemporaryFolder(), "python3 -", R"py(
import json, random
random.seed(1)
tokens = r'''{ } [ ] , : "k": "k" "\ud800" "\u12" "\x" "\/" " 0 -0 01 1.5 1. .5 1e999 1E+2 1e - + NaN -NaN Inf
  Infinity -Infinity null true nul [] {} 123456789012345678901234567890 [1,2] {"k":1}'''.split() + [' ', '\t', '"\t"']
for _ in range(4000):
    row = '{"v":%s,"t":"ok"}' % ''.join(random.choices(tokens, k=random.choice([1, 2, 3])))
    if random.random() < 0.5: row = row.replace(':', ':[', 1).replace(',"t"', '],"t"')
    try: print('+' if json.loads(row).get('t') == 'ok' else '-', row, sep='')
    except ValueError: print('-', row, sep='')
)py");
  REQUIRE(python.status == 0);
  std::istringstream lines(python.out);
  int valid = 0;
  for (std::string line; std::getline(lines, line); valid += line[0] == '+' ? 1 : 0) {
    CAPTURE(line);
    REQUIRE((json_texts(line.substr(1), "t").at(0) == "ok") == (line[0] == '+'));
  }
  CHECK(valid > 500);
}

}  // namespace
}  // namespace psidx::test
