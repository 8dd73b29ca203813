#include <random>

#include "io/reading.hpp"
#include "psidx/error.hpp"
#include "psidx/input/line_reader.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

struct PatternFile {
  PatternFile(std::string_view bytes, bool sequences, bool escapes = false) {
    const TemporaryFolder folder;
    PatternReader reader(folder.write("p", bytes), {sequences, escapes, ""},
                         [&](Severity severity, std::string_view text) {
                           if (severity == Severity::warning) warnings.emplace_back(text);
                         });
    for (; reader.next(); ++batches) {
      labels.insert(labels.end(), reader.labels().begin(), reader.labels().end());
      patterns.insert(patterns.end(), reader.patterns().begin(), reader.patterns().end());
    }
  }

  Strings labels;
  Strings patterns;
  Strings warnings;
  int batches = 0;
};

TEST_CASE("Pattern files take any line ends and marks") {
  const std::string bytes = GENERATE("gatt\r\n\r\naca"s, "\xef\xbb\xbfgatt\r\n\r\naca\r\n"s, "gatt\r\raca\r"s,
                                     "\xff\xfeg\0a\0t\0t\0\r\0\n\0\r\0\n\0a\0c\0a\0"s);
  const PatternFile got(bytes, GENERATE(false, true));
  CHECK(got.patterns == Strings{"gatt", "aca"});
  CHECK(got.labels == got.patterns);
  CHECK(got.warnings.empty());
}

TEST_CASE("A pattern line is read as the index's kind asks") {
  CHECK(PatternFile(" a \n \n", false).patterns == Strings{" a ", " "});
  CHECK_THROWS_WITH(PatternFile("\n", true), EndsWith("p: holds no pattern"));
  CHECK(PatternFile(" a \n \n", true).patterns == Strings{"a"});
  CHECK(PatternFile("GACCATGCA\nAC,GT\nq\tGG\n", true).patterns == Strings{"GACCATGCA", "AC,GT", "GG"});

  const PatternFile records(">p one\nAC\nGT\n>q\nGG", true);
  CHECK(records.labels == Strings{"p", "q"});
  CHECK(records.patterns == Strings{"ACGT", "GG"});
  CHECK(PatternFile("@p\nAC\n+\n@I\n", true).patterns == Strings{"AC"});
  CHECK(PatternFile(">p\nAC\n>q\n>r\nA", true).patterns == Strings{"AC", std::string(blank_pattern), "A"});
}

TEST_CASE("Escapes become bytes, and labels stay as typed") {
  const PatternFile got(R"(a\x00\xFf\t\\n\r\n)", false, true);
  CHECK(got.patterns == Strings{"a\0\xff\t\\n\r\n"s});
  CHECK(got.labels == Strings{R"(a\x00\xFf\t\\n\r\n)"});
  CHECK_THROWS_WITH(PatternFile("a\n\\q", false, true), Contains("p:2: '\\q' is no escape"));
  for (const char* typed : {"\\", "\\x", "\\x4", "\\x4g", "\\x-1", "\\x+1"})
    CHECK_THROWS_AS(unescape(typed), ArgumentError);
}

TEST_CASE("Many patterns come in order, a batch at a time") {
  std::mt19937 random(1);
  Strings expected;
  std::string bytes;
  while (bytes.size() < 2'500'000) {
    std::string& pattern = expected.emplace_back(1 + (random() % 90), "ACGT-"[random() % 5]);
    if (expected.size() == 9'000) pattern.resize(1'200'000, 'N');
    bytes += pattern + std::array{"\n", "\r\n", "\n\n", "\r\n\r\n"}.at(random() % 4);
  }
  const bool sequences = GENERATE(false, true);
  const PatternFile got(bytes, sequences, GENERATE(false, true));
  CHECK(got.batches > 1);
  CHECK((got.patterns == expected && got.labels == expected));
  const auto line = std::to_string(std::ranges::count(bytes, '\n') + 1);
  CHECK_THROWS_WITH(PatternFile(bytes + "A\\q", sequences, true), Contains("p:" + line + ": '\\q'"));
}

TEST_CASE("a list loses its blank lines and outer spaces, unless it is read exactly") {
  const TemporaryFolder folder;
  const std::string path = folder.write("list", "\xef\xbb\xbf\r\n one \r\n");
  LineReader plain(path);
  CHECK(plain.next() == "one");
  CHECK(plain.place() == path + ":2");
  CHECK_FALSE(plain.next().has_value());
  LineReader exact(path, LineFormat::exact);
  CHECK(exact.next() == "");
  CHECK(exact.next() == " one ");
}

TEST_CASE("FASTQ's qualities are kept if they are asked for") {
  const TemporaryFolder folder;
  PatternReader reader(folder.write("r", "@a\nAC\nG\n+\n@I\n#\n@b\n\n+\n\n"),
                       {.sequences = true, .encoding = "", .qualities = true});
  REQUIRE(reader.next());
  CHECK(Strings(reader.qualities().begin(), reader.qualities().end()) == Strings{"@I#", ""});
}

TEST_CASE("Pairs of primers come two by two") {
  const auto [bytes, label] = GENERATE(table<std::string, std::string>({
      {"p\tGACCATGCA\tGGAYCGTAA\n", "p"},
      {"p GACCATGCA GGAYCGTAA\n", "p"},
      {"Order 5;;\nName;Forward;Reverse;Tm\nGATA;GACCATGCA;GGAYCGTAA;59,5\n", "GATA"},
      {"GACCATGCA,GGAYCGTAA\n", "GACCATGCA/GGAYCGTAA"},
  }));
  const TemporaryFolder folder;
  PatternReader reader(folder.write("t", bytes), {.sequences = true, .encoding = "", .pairs = true});
  REQUIRE(reader.next());
  CHECK(Strings(reader.patterns().begin(), reader.patterns().end()) == Strings{"GACCATGCA", "GGAYCGTAA"});
  CHECK(Strings(reader.labels().begin(), reader.labels().end()) == Strings{label, label});
}

TEST_CASE("Files that give no pattern at all are an error, unless they are of reads") {
  const TemporaryFolder folder;
  const auto gives_any = [](Strings paths) {
    return PatternReader::of_files(std::move(paths), {.sequences = true}).next();
  };
  const std::string empty = folder.write("empty", "");
  CHECK_THROWS_WITH(gives_any({empty}), EndsWith("empty: holds no pattern"));
  CHECK_THROWS_WITH(gives_any({folder.write("header", "name,sequence\n")}), EndsWith("holds no pattern"));
  CHECK(gives_any({empty, folder.write("one", "ACGT\n")}));
  CHECK_FALSE(gives_any({folder.write("reads.fq", "")}));
}

}  // namespace
}  // namespace psidx::test
