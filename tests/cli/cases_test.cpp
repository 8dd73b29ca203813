/// Small inputs of the kinds that break indexers, through the real command.

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

/// The index "i" of one file, "in".
class OneFile {
 public:
  explicit OneFile(std::string_view bytes, const std::string& options = "") {
    folder_.write("in", bytes);
    const Outcome built = run("build in -o i " + options);
    INFO(built.err);
    REQUIRE(built.status == 0);
    messages_ = built.err;
  }

  [[nodiscard]] Outcome run(const std::string& arguments, std::string_view input = {}) const {
    return run_shell(folder_, "psidx " + arguments, input);
  }

  /// What a command that must succeed prints, with spaces for tabs.
  std::string operator()(const std::string& arguments, std::string_view input = {}) const {
    Outcome outcome = run(arguments, input);
    INFO(arguments << ": " << outcome.err);
    CHECK(outcome.status == 0);
    std::ranges::replace(outcome.out, '\t', ' ');
    return outcome.out;
  }

  /// The starts of the hits on the forward strand.
  [[nodiscard]] std::string starts(const std::string& arguments) const {
    return (*this)("locate i " + arguments + " | awk -F'\\t' '$6 != \"-\" {print $2}' | paste -s");
  }

  [[nodiscard]] int warnings() const {
    int count = 0;
    for (auto at = messages_.find("warning"); at != std::string::npos; at = messages_.find("warning", at + 1))
      ++count;
    return count;
  }

  [[nodiscard]] const std::string& messages() const { return messages_; }

 private:
  TemporaryFolder folder_;
  std::string messages_;
};

TEST_CASE("No byte is a terminator") {
  const OneFile zeros("a\0b\0a\0b"s);
  CHECK(zeros.starts(R"(--escapes 'a\x00b')") == "0 4\n");
  CHECK(zeros(R"(count i --escapes '\x00' | cut -f2)") == "3\n");
  CHECK(OneFile("to be or not to be")("count i ' ' | cut -f2") == "5\n");
}

TEST_CASE("All 256 byte values are text") {
  std::string bytes;
  std::string patterns;
  std::string counts;
  for (int byte = 0; byte < 256; ++byte) {
    bytes += static_cast<char>(byte);
    patterns += "\\x"s + "0123456789abcdef"[byte / 16] + "0123456789abcdef"[byte % 16] + '\n';
    counts += byte == 'z' ? "5\n" : "2\n";
  }
  const TemporaryFolder folder;
  folder.write("all", bytes + bytes);
  folder.write("other", "zzz");
  REQUIRE(run_psidx(folder, {"build", "all", "other", "-o", "i"}).status == 0);
  CHECK(run_shell(folder, "psidx count i --escapes -f - | cut -f2", patterns).out == counts);
  CHECK(run_psidx(folder, {"extract", "i", "all"}).out == bytes + bytes);
}

TEST_CASE("The smallest files make indexes that work") {
  CHECK(OneFile("", "-t 8")("count i a") == "a 0\n");
  CHECK(OneFile("", "-t 8")("extract i --all").empty());
  CHECK(OneFile("a", "-t 8")("count i a") == "a 1\n");
  CHECK(OneFile("", "--format fasta")("count i A") == "A 0\n");
}

TEST_CASE("Context that cuts a character leaves the output valid") {
  CHECK(OneFile("жук")("locate i у -C 1") == "in 2 4 у 0 . . у .\n");
  const OneFile beetle("жук", "--format bytes");
  CHECK(beetle("locate i у -C 1") == "in 2 4 у 0 . \\xb6 у \\xd0\n");
  CHECK_THAT(beetle("locate i у -C 1 --json | iconv -f UTF-8 -t UTF-8"),
             Contains("\"left\":\"\xef\xbf\xbd\"") && Contains(R"("left_base64":"tg==")"));
}

TEST_CASE("A pattern file may come from Windows") {
  const std::string file =
      GENERATE("\xef\xbb\xbfgatt\r\n\r\naca"s, "\xff\xfeg\0a\0t\0t\0\r\0\n\0\r\0\n\0a\0c\0a\0"s);
  CHECK(OneFile("gattaca")("count i -f -", file) == "gatt 1\naca 1\n");
  CHECK(OneFile(">s\nGATTACA")("count i -f -", file) == "gatt 1\naca 1\n");
}

TEST_CASE("Region and BED files may too") {
  const OneFile index(">s\nGATTACA");
  CHECK(index("extract i -r -", "\xef\xbb\xbfs:1-2\r\n\r\ns:6 \r\n") == ">s:1-2\nGA\n>s:6\nCA\n");
  CHECK(index("extract i --bed -", "\xef\xbb\xbftrack name=t\r\n# c\r\n\r\ns\t0\t3\tx\t0\t-\r\n") ==
        ">s:0-3(-)\nATC\n");
  CHECK(index.run("extract i -r -", "s\0\n\0"s).failed_with("--encoding UTF-16LE"));
  CHECK(index("extract i -r - --encoding UTF-16LE", "s\0\n\0"s) == ">s\nGATTACA\n");
  CHECK(index.run("extract i --bed -", "#\ns\t0\tx\n").failed_with("standard input:2"));
}

TEST_CASE("Empty and untidy FASTA records keep their lengths") {
  const OneFile empties(">a\n>b\nACGT\n>c\n");
  CHECK(empties("records i") == "a 0\nb 4\nc 0\n");
  CHECK(empties("locate i ACG --strand forward") == "b 0 3 ACG 0 +\n");

  const OneFile untidy(
      GENERATE(">a\nACG\n\nTA \nCCGT\n\n\n>b\nGG", ">a\r\nACG\r\n\r\nTA \r\nCCGT\r\n\r\n\r\n>b\r\nGG",
               ">a\rACG\r\rTA \rCCGT\r\r\r>b\rGG", "\xef\xbb\xbf>a\nACG\n\nTA \nCCGT\n\n\n>b\nGG",
               "\n\n;old\n>a\n;note\nACG\n\nTA \nCCGT\n\n\n>b\nGG"));
  CHECK(untidy("records i") == "a 9\nb 2\n");
  CHECK(untidy("locate i GTAC --strand forward") == "a 2 6 GTAC 0 +\n");
  CHECK(untidy.warnings() == 0);
}

TEST_CASE("Every record gets a name of its own") {
  const OneFile twins(">x\nAAC\n>x\nGGGTT\n");
  CHECK(twins("extract i x x~2") == ">x\nAAC\n>x~2\nGGGTT\n");
  CHECK(twins.warnings() == 1);
  CHECK(OneFile(">\nACGT\n> r 1\nAA\n")("records i") == "unnamed 4\nr 2\n");

  const OneFile joined(">a\nACGT>b cat\nGG\n");
  CHECK(joined("extract i --all") == ">a\nACGT\n>b cat\nGG\n");
  CHECK_THAT(joined.messages(), Contains("in:2: a '>' inside a line"));
}

TEST_CASE("Names may hold colons") {
  CHECK(OneFile(">H*01:02\nACGTAC\n")("extract i 'H*01:02' 'H*01:02:2-4'") ==
        ">H*01:02\nACGTAC\n>H*01:02:2-4\nCGT\n");
  const OneFile both(">s\nACGT\n>s:1-2\nGG\n");
  CHECK(both.run("extract i s:1-2").failed_with("{s}:1-2"));
  CHECK(both("extract i '{s}:1-2' '{s:1-2}'") == ">{s}:1-2\nAC\n>{s:1-2}\nGG\n");
}

TEST_CASE("Sequences come back as written") {
  const std::string gapped = "AC" + std::string(1000, 'N') + "GT";
  const OneFile unknowns(">s\n" + gapped);
  CHECK(unknowns("count i ACGT") == "ACGT 0\n");
  CHECK(unknowns.starts("GT") == "1002\n");
  CHECK(unknowns("extract i s -n 2000") == ">s\n" + gapped + "\n");

  for (const std::string letters : {"ACgtAC", "ACGUac"}) {
    const OneFile index(">s\n" + letters);
    CHECK(index.starts("CGTA cgta") == "1 1\n");
    CHECK(index("extract i s") == ">s\n" + letters + "\n");
  }
  const std::string alignment = "> s  first\tone \nAC--gu..RyN*~?T\n";
  CHECK(OneFile(alignment, "--format fasta --no-ungap").run("extract i --all").out == alignment);
  CHECK(OneFile(">p\nMEULFP")("count i METL MEUL") == "METL 0\nMEUL 1\n");
}

TEST_CASE("Qualities are no headers and no bases") {
  const OneFile reads("@r1\nACGT\n+\n@AAA\n@r2\nGG\nCC\n+\nII\nII\n");
  CHECK(reads("records i") == "r1 4\nr2 4\n");
  CHECK(reads("count i AAA") == "AAA 0\n");
  CHECK(reads.run("build - -o j", "@r1\nACGT\n+\nIIII\n@r2\nGG\n+\nI").failed_with("standard input:8"));
}

TEST_CASE("Matches overlap, take both strands, and stay in their record") {
  CHECK(OneFile(">a\nAAC\n>b\nGTT\n")("count i CG TA") == "CG 0\nTA 0\n");
  CHECK(OneFile("TATATAT").starts("TAT") == "0 2 4\n");
  CHECK(OneFile(">s\nTATATAT").starts("TAT") == "0 2 4\n");

  const OneFile palindrome(">s\nTTGAATTCTT");
  CHECK(palindrome("locate i GAATTC") == "s 2 8 GAATTC 0 +\ns 2 8 GAATTC 0 -\n");
  CHECK(palindrome("count i GAATTC") == "GAATTC 2\n");
  CHECK(OneFile(">s\nAACCGTTTTT")("locate i CGGT") == "s 1 5 CGGT 0 -\n");
  CHECK(OneFile(">a\nTTTT\n>b\nACGGA\n")("locate i CG -C 10 --strand forward") == "b 1 3 CG 0 + A CG GA\n");
}

TEST_CASE("A million of one letter") {
  const OneFile run(">s\n" + std::string(1'000'000, 'A'));
  CHECK(run("count i AA") == "AA 999999\n");
  CHECK(
      run(R"(locate i AA --max-hits 3 | awk '$3 == $2 + 2 && $3 <= 1000000 && $6 == "+"' | sort -u | wc -l)") ==
      "3\n");
}

TEST_CASE("Prose that starts like a header is text") {
  const std::string text = GENERATE("> quoted\n\nThanks.\n", "@import url(a.css);\nbody { margin: 0 }\n");
  const OneFile index(text);
  CHECK_THAT(index.messages(), Contains("read as text"));
  CHECK(index("extract i in") == text);
}

TEST_CASE("Folders, pipes and every compression give the same records") {
  const TemporaryFolder folder;
  folder.write("d/a.fa", ">a\nACGT\n");
  folder.write("d/e/b.fa", ">b\nGGA\n");
  REQUIRE(run_psidx(folder, {"build", "d", "-o", "plain"}).status == 0);
  const std::string plain = run_psidx(folder, {"extract", "plain", "--all"}).out;
  REQUIRE(plain == ">a\nACGT\n>b\nGGA\n");
  for (const std::string pack : {"gzip", "bgzip", "bzip2 -1", "xz -0", "zstd"}) {
    if (pack == "bgzip" && lacks({pack})) continue;
    CAPTURE(pack);
    const std::string both = "{ " + pack + " <d/a.fa; " + pack + " <d/e/b.fa; }";
    CHECK(run_shell(folder, both + " | psidx build - -o i && psidx extract i --all").out == plain);
    CHECK(run_shell(folder, "psidx build <(" + both + ") -o j && psidx extract j --all").out == plain);
  }
}

TEST_CASE("Lines and JSON Lines are named by their places") {
  CHECK(OneFile("a b\r\n\r\nb\n", "--format lines")("locate i b | cut -f1,2") == "in:1 2\nin:3 0\n");
  CHECK(OneFile("\n{\"t\":\"a\\u00e9\"}", "--format jsonl --field t")("extract i in:2") == "aé\n");
}

TEST_CASE("Names and text cannot break a table, a message or a terminal") {
  const TemporaryFolder folder;
  const std::string name = "a\tb\n\x1b[2J\xff";
  folder.write(name, "x\x1b]0;t\a\xe9");
  const Outcome built = run_psidx(folder, {"build", name, "-o", "i"});
  CHECK_THAT(built.err, Contains(R"(\x1b[2J\xff)") && !Contains("\x1b"));
  CHECK(run_psidx(folder, {"records", "i"}).out == R"(a\tb\n\x1b[2J\xff)"
                                                   "\t8\n");
  CHECK(run_shell(folder, "psidx locate i x -A 9 | cut -f9").out == R"(\x1b]0;t\x07\xe9)"
                                                                    "\n");
  CHECK(run_shell(folder, "psidx locate i x | psidx extract i --bed -").out.starts_with("x"));
  CHECK(run_psidx(folder, {"build", name + "?"}).failed_with(R"(\x1b[2J\xff?)"));
}

}  // namespace
}  // namespace psidx::test
