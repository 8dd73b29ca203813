// count, locate, extract, records, info and verify, through the real binary.

#include <filesystem>
#include <random>

#include "cli/indexed_folder.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

using namespace psidx::test;
using namespace std::string_literals;

namespace {

std::string random_genome() {
  std::mt19937_64 random(1);
  std::string fasta;
  for (const std::string name : {"chr1 first one", "chr2", "H*01:02"}) {
    fasta += '>' + name + '\n';
    for (int i = 0; i < 3000; ++i) {
      const std::string_view letters = i % 97 == 0 ? "NRYKMSWBDHVn" : i / 200 % 3 == 1 ? "acgt" : "ACGT";
      fasta += letters[random() % letters.size()];
      if (i % 60 == 59) fasta += '\n';
    }
  }
  return fasta;
}

}  // namespace

TEST_CASE("hits, regions and records are those of seqkit, samtools and bedtools") {
  if (lacks({"seqkit", "samtools", "bedtools"})) return;
  const IndexedFolder genome(random_genome(), GENERATE("--psi runs"s, "--psi strict --sample 5"s));
  genome.write("p.fa", ">a\nGAATTC\n>b\nacgtt\n>c\nTATA\n>d\nCCCCCCCCCCCCCCCC\n>e\nAAC\n");
  genome.write("regions",
               "chr2\nchr1:2,991\nchr1:2990-\nchr2:-70\nchr1:150-420\nH*01:02:5-64\n{H*01:02}:7-7\n");
  genome.check_same("psidx locate x -f p.fa | sort", "seqkit locate -i --bed -f p.fa in | sort");
  for (const std::string options :
       {"-r regions", "-i -n 7 -r regions", "chr1:5-9 -r regions chr2:2999-4000"}) {
    genome.check_same("psidx extract x " + options, "samtools faidx in " + options);
  }
  genome.check_same("psidx records x", "cut -f 1,2 in.fai");
  genome.check_same("psidx extract x --all", "cat in");
  genome.output("psidx locate x -f p.fa -C 3 > hits.bed && printf 'chr1\\t10\\t400\\n' > plain.bed");
  genome.check_same("psidx extract x --bed hits.bed", "bedtools getfasta -s -fi in -bed hits.bed");
  genome.check_same("psidx extract x --bed plain.bed", "bedtools getfasta -s -fi in -bed plain.bed");
  genome.check_same("cut -f 8 hits.bed", "bedtools getfasta -s -tab -fi in -bed hits.bed | cut -f 2");
}

TEST_CASE("count and locate print their columns") {
  const IndexedFolder dna(">a\nTTGAATTCTT\n>b\nAACCGTTTTT\n>c\nACGga\n");
  CHECK(dna.output("psidx count x GAATTC CCC TT") == "GAATTC\t2\nCCC\t0\nTT\t9\n");
  CHECK(dna.output("psidx count x --strand reverse --json TT") == "{\"label\":\"TT\",\"count\":2}\n");
  CHECK(dna.output("psidx count x --by-record TT CCC") == "TT\ta\t4\nTT\tb\t5\n");
  CHECK(dna.output("psidx count x --max-count 6 TT CCC") == "TT\t6\nCCC\t0\n");
  CHECK(dna.output("psidx count x --max-count 4 --by-record TT") == "TT\ta\t4\nTT\tb\t4\n");
  CHECK(dna.output("printf '@r 1\\nTT\\n+\\nII\\n' | gzip | psidx count x GA -f -") == "GA\t3\nr\t9\n");
  CHECK(dna.output("psidx locate x GAATTC") == "a\t2\t8\tGAATTC\t0\t+\na\t2\t8\tGAATTC\t0\t-\n");
  CHECK(dna.output("psidx locate x CGGT -B 2 -A 9") == "b\t1\t5\tCGGT\t0\t-\tAA\tCGGT\tT\n");
  CHECK(dna.output("psidx locate x ACGGA -C 9") == "c\t0\t5\tACGGA\t0\t+\t.\tACGga\t.\n");
  CHECK(dna.output("psidx locate x ACGGA -C 0 --json") ==
        R"({"record":"c","start":0,"end":5,"label":"ACGGA","mismatches":0,"strand":"+",)"
        R"("left":"","match":"ACGga","right":""})"
        "\n");
  const Outcome some = dna.run("psidx locate x TT GAATTC --max-hits 2 | wc -l");
  CHECK(some.out == "4\n");
  CHECK_THAT(some.err, Contains("1 pattern has more hits"));
}

TEST_CASE("a file of many patterns gives the same rows on any number of threads") {
  if (lacks({"seqkit"})) return;
  const IndexedFolder genome(random_genome());
  genome.output("seqkit sliding -W 9 -s 1 in > p.fa && seqkit seq -s p.fa > p.txt");
  for (const std::string query : {"count x -f p.fa", "count x -f p.txt", "locate x -C 2 -f p.txt"}) {
    genome.check_same("psidx " + query + " -t 2 | cksum", "psidx " + query + " -t 1 | cksum");
  }
  genome.check_same("psidx count x -f p.fa | awk '{sum += $2} END {print sum}'",
                    "psidx locate x -f p.fa | wc -l");
  CHECK(genome.output("psidx locate x -f p.txt | head -n 1 | cut -f 1,2") == "chr1\t0\n");
  genome.check_refused("psidx locate x -f p.txt > /dev/full", "No space");
}

TEST_CASE("text keeps every byte, and its columns are escaped") {
  const std::string bytes = "a\0b\0a\0b.\tжук\nACGT"s;
  const IndexedFolder text(bytes, "--format bytes");
  CHECK(text.output(R"(psidx count x --escapes '\x00' acgt)") == "\\\\x00\t3\nacgt\t0\n");
  CHECK(text.output("psidx locate x у -C 1") == "in\t11\t13\tу\t0\t.\t\\xb6\tу\t\\xd0\n");
  CHECK(text.output("psidx locate x $'\\t' -B 1") == "in\t8\t9\t\\t\t0\t.\t\\x2e\t\\t\t.\n");
  CHECK(text.output("psidx extract x --all") == bytes);
  CHECK(text.output("psidx extract x in:17-18") == "AC");
  CHECK(text.output("psidx extract x in:17-18 in:19") == "AC\nGT\n");
  CHECK(text.output("psidx extract x in:8-9 --json") ==
        "{\"record\":\"in\",\"start\":7,\"end\":9,\"strand\":\".\",\"text\":\".\\t\"}\n");
  text.check_refused("psidx extract x in -i", "only DNA");
  text.check_refused("psidx count x A --strand reverse", "no reverse strand");

  const IndexedFolder lines("one\n\ntwo\n", "--format lines");
  CHECK(lines.output("psidx records x") == "in:1\t3\nin:3\t3\n");
  CHECK(lines.output("psidx extract x --all") == "one\ntwo\n");
  CHECK(lines.output("psidx extract x in:3") == "two\n");
}

TEST_CASE("locate's escaped names are read back from BED") {
  const IndexedFolder text("unused");
  text.write("a\tb\\c", "needle");
  CHECK(text.output("psidx build -q a* -o y && psidx locate y eed | psidx extract y --bed -") == "eed");
}

TEST_CASE("--to stays in its folder and replaces nothing") {
  const IndexedFolder text("outer");
  text.write("sub/deep/file", "inner");
  text.output("cd sub && psidx build -q ../in deep -o ../y");
  text.output("psidx extract y --all --to out");
  CHECK(text.read("out/__/in") == "outer");
  CHECK(text.read("out/deep/file") == "inner");
  text.write("out/__/in", "mine");
  text.check_refused("psidx extract y --to out", "never writes over");
  CHECK(text.read("out/__/in") == "mine");
  text.check_refused(
      "mkdir linked elsewhere && ln -s ../elsewhere linked/deep && psidx extract y --to linked",
      "links are not followed");
  CHECK(std::filesystem::is_empty(text.path("elsewhere")));

  const IndexedFolder dna(">../a/b c\nACGU\n");
  dna.output("psidx extract x --to out");
  CHECK(dna.read("out/.._a_b.fa") == ">../a/b c\nACGU\n");
}

TEST_CASE("a wrong query is refused with its place and cause") {
  const IndexedFolder dna(">s\nACGTACGT\n");
  dna.check_refused("psidx count x", "give a PATTERN");
  dna.check_refused("psidx count x A ''", "PATTERN 2 is empty");
  dna.check_refused("psidx count in A", "not a psidx file");
  dna.check_refused("psidx extract x", "nothing to extract");
  dna.check_refused("psidx extract x s --all", "takes no regions");
  dna.check_refused("printf 's\\nt:1-2\\n' > r && psidx extract x -r r", "r:2: x: no record is named 't'");
  for (const auto& [line, cause] : {std::pair{"s 1", "BED needs"},
                                    {"s 1 -2", "not a whole number"},
                                    {"s 3 2", "ends before"},
                                    {"s 8 9", "starts past"},
                                    {"t 1 2", "named 't'"},
                                    {"s 1 2 x 0 r", "the strand is 'r'"}}) {
    dna.write("b", "# comment\n"s + line + '\n');
    dna.check_refused("psidx extract x --bed b", cause);
  }
  const Outcome cut = dna.run("psidx extract x s:7-20");
  CHECK(cut.out == ">s:7-20\nGT\n");
  CHECK_THAT(cut.err, Contains("is cut at the record's end"));
}

TEST_CASE("info accounts for every byte, and verify names the damage") {
  const IndexedFolder dna(">unmistakable\nACGTNacgt\n>b\n", "--psi strict --sample 4");
  std::string bytes = dna.read("x");
  const std::string json = dna.output("psidx info x --json");
  for (const std::string& member :
       {R"("format_version":3,)"s, R"("records":2,)"s, R"("symbols":9,)"s, R"("alphabet_size":5,)"s,
        R"("psi_encoder":"strict",)"s, R"("sample":4,)"s, R"("bytes":)" + std::to_string(bytes.size())}) {
    CHECK_THAT(json, Contains(member));
  }
  CHECK(dna.output("psidx info x | awk '/%/ {sum += $2} END {print sum}'") ==
        std::to_string(bytes.size()) + '\n');
  CHECK(dna.output("psidx verify x") == "x\tok\n");
  bytes[bytes.find("unmistakable")] = 'U';
  dna.write("x", bytes);
  dna.check_refused("psidx verify x", "section 'names.patches'");
  dna.check_refused("psidx count x ACG --verify", "section 'names.patches'");
}
