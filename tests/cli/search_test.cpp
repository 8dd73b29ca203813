#include <random>

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

/// What a script prints, which must succeed.
std::string printed_by(const TemporaryFolder& folder, const std::string& script) {
  const Outcome outcome = run_shell(folder, "set -e\n" + script);
  INFO(script << '\n' << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

/// Compares output and exit status, for each set of arguments.
void check_against_grep(const TemporaryFolder& folder, const std::string& files,
                        const std::vector<std::string>& cases) {
  for (const std::string& arguments : cases) {
    CAPTURE(arguments);
    const Outcome ours = run_shell(folder, "psidx grep index.psidx " + arguments);
    const Outcome theirs = run_shell(folder, "LC_ALL=C grep -a -F -H -n " + arguments + " " + files);
    CHECK(ours.status == theirs.status);
    CHECK(ours.out == theirs.out);
  }
}

TEST_CASE("mismatches and IUPAC codes work together") {
  const TemporaryFolder folder;
  folder.write("s.fa", ">s\nACGTTCGA\n");
  printed_by(folder, "psidx build s.fa -o s.psidx");
  CHECK(printed_by(folder, "psidx locate s.psidx RCGT -d -m 2 --strand forward") ==
        "s\t0\t4\tRCGT\t0\t+\ns\t4\t8\tRCGT\t2\t+\n");
  CHECK(printed_by(folder, "psidx locate s.psidx RCGT -d -m 1 --strand reverse -C 2") ==
        "s\t0\t4\tRCGT\t0\t-\tGA\tACGT\t.\n");
  CHECK(printed_by(folder, "psidx count s.psidx RCGT -d -m 2 --by-record") == "RCGT\ts\t4\n");
  CHECK(run_psidx(folder, {"count", "s.psidx", "ACGTTC", "-m", "7"}).failed_with("the most is 6"));
  CHECK(run_psidx(folder, {"grep", "s.psidx", "ACGT"}).failed_with("use locate"));
}

TEST_CASE("locate gives the hits of bowtie -v") {
  if (lacks({"bowtie"})) return;
  const TemporaryFolder folder;
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same genome each time.
  std::string genome;
  while (genome.size() < 40000) {
    const bool is_copy = genome.size() > 1000 && random() % 50 == 0;
    genome += is_copy ? genome.substr(random() % 900, 60) : "";
    genome += "ACGT"[random() % 4];
    if (is_copy) genome[genome.size() - 1 - random() % 60] = 'A';
  }
  std::string reads;
  for (int read = 0; read < 200; ++read) {
    std::string bases = genome.substr(random() % (genome.size() - 40), 12 + random() % 25);
    for (auto changes = random() % 4; changes > 0; --changes)
      bases[random() % bases.size()] = "ACGT"[random() % 4];
    reads += ">q" + std::to_string(read) + '\n' + bases + '\n';
  }
  folder.write("g.fa", ">a\n" + genome.substr(0, 25000) + "\n>b\n" + genome.substr(25000) + '\n');
  folder.write("reads.fa", reads);
  printed_by(folder, "psidx build g.fa -o g.psidx; bowtie-build -q g.fa g");
  for (const std::string mismatches : {"1", "2", "3"}) {
    const std::string theirs = printed_by(folder, "bowtie -f -a -x g reads.fa -v " + mismatches + R"( |
        awk -F '\t' -v OFS='\t' '{print $3, $4, $4 + length($5), $1, gsub(/>/, "", $8), $2}' | sort)");
    CHECK(theirs.size() > 10000);
    CHECK(printed_by(folder, "psidx locate g.psidx -f reads.fa -m " + mismatches + " | sort") == theirs);
  }
}

TEST_CASE("grep prints what grep prints") {
  const TemporaryFolder folder;
  std::string numbered;
  for (int line = 1; line <= 3000; ++line)
    numbered += (line % 7 == 0 ? "" : "Line " + std::to_string(line * line)) + '\n';
  folder.write("a.txt", numbered + "last line");
  folder.write("b:2.txt", "\n\nline 1444\n\n\n\nLINE 9 1444 1444\n-x\n");
  folder.write("c.txt", "");
  const std::vector<std::string> cases{
      "1444",      "absent",     "-i 'line 9'",  "-c 1444",       "-l 1444",   "-l -c 1444",
      "-c absent", "-q 1444",    "-q absent",    "-C 1 1444",     "-A 0 1444", "-A 3 -B 1 1444",
      "-B 9 last", "-C 200 777", "-e -x -e 999", "$'555\\nlast'", "-C 2 e",    "-ic line"};

  SECTION("for whole files") {
    folder.write("d.bin", std::string("1444\0\xff\r\n\ttwo 1444\r\n", 19));
    printed_by(folder, "psidx build --format bytes a.txt b:2.txt c.txt d.bin -o index.psidx");
    check_against_grep(folder, "a.txt b:2.txt c.txt d.bin", cases);
    check_against_grep(folder, "a.txt b:2.txt c.txt d.bin", {"''", "-c ''", "-l ''", "-q ''"});
  }
  SECTION("for a record a line") {
    printed_by(folder, "psidx build --format lines a.txt b:2.txt -o index.psidx");
    check_against_grep(folder, "a.txt b:2.txt", cases);
  }
}

TEST_CASE("grep has JSON, colour on a terminal, and one pattern") {
  const TemporaryFolder folder;
  folder.write("t.jsonl", "{\"text\": \"one\\ntwo \\u001b\"}\n{\"text\": \"three\"}\n");
  printed_by(folder, "psidx build t.jsonl -o t.psidx");
  CHECK(printed_by(folder, "psidx grep t.psidx t") == "t.jsonl:1:two \x1b\nt.jsonl:2:three\n");
  CHECK(printed_by(folder, "psidx grep t.psidx one --json") ==
        R"({"path":"t.jsonl","line":1,"text":"one","match":true,"matches":[[0,3]]})"
        "\n");
  CHECK(printed_by(folder, "psidx grep t.psidx e -c --json") == R"({"path":"t.jsonl","count":2})"
                                                                "\n");
  CHECK_THAT(printed_by(folder, "env -u NO_COLOR TERM=xterm script -qec 'psidx grep t.psidx two' /dev/null"),
             Contains("\x1b[31mtwo\x1b[0m \\x1b"));
  CHECK(run_psidx(folder, {"grep", "t.psidx"}).failed_with("one PATTERN"));
  CHECK(run_psidx(folder, {"grep", "t.psidx", "one", "two"}).failed_with("one PATTERN"));
}

TEST_CASE("mem prints each query's stretches") {
  const TemporaryFolder folder;
  folder.write("s.fa", ">s\nAACCGTTTTTGAGGCA\n");
  folder.write("q.fa", ">q1\nccgttNNTGCCTC\n>q2\nNNNNNN\n");
  printed_by(folder, "psidx build s.fa -o s.psidx");
  CHECK(printed_by(folder, "psidx mem s.psidx -f q.fa -l 5") == "q1\t0\t5\t1\nq1\t7\t13\t1\n");
  CHECK(printed_by(folder, "psidx mem s.psidx -f q.fa -l 5 --strand forward --json") ==
        R"({"label":"q1","start":0,"end":5,"count":1})"
        "\n");
  CHECK(printed_by(folder, "psidx mem s.psidx -f q.fa").empty());
  CHECK(run_psidx(folder, {"mem", "s.psidx", "ACGT", "-l", "0"}).failed_with("--min-length"));
}

TEST_CASE("locate --plot writes well-formed SVG, and replaces only a plot") {
  const TemporaryFolder folder;
  folder.write("s.fa", ">a<b\nAAGAATTCAA\n");
  folder.write("notes.svg", "mine");
  printed_by(folder, "psidx build s.fa -o s.psidx; psidx locate s.psidx A --plot p.svg");
  CHECK(printed_by(folder, "psidx locate s.psidx GAATTC --plot p.svg | wc -l") == "2\n");
  CHECK_THAT(
      printed_by(
          folder,
          R"(python3 -c 'import xml.etree.ElementTree as E; print(*E.parse("p.svg").getroot().itertext())')"),
      Contains("GAATTC in s.psidx") && Contains("2 hits") && Contains("a<b"));
  CHECK(run_psidx(folder, {"locate", "s.psidx", "A", "--plot", "s.fa"}).failed_with("ends in .svg"));
  CHECK(run_psidx(folder, {"locate", "s.psidx", "A", "--plot", "no/p.svg"})
            .failed_with("folder does not exist"));
  CHECK(run_psidx(folder, {"locate", "s.psidx", "A", "--plot", "notes.svg"}).failed_with("did not draw"));
  CHECK(folder.read("notes.svg") == "mine");
}

}  // namespace
}  // namespace psidx::test
