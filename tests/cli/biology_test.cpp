// SAM, PCR, guides and circles from the command line, against samtools and seqkit.

#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

/// What a script prints, which must succeed in silence.
std::string quietly(const TemporaryFolder& folder, const std::string& script) {
  const Outcome outcome = run_shell(folder, "set -e\n" + script);
  INFO(script);
  INFO(outcome.err);
  REQUIRE(outcome.err.empty());
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

/// Writes g.fa and builds g.psidx.
void build_genome(const TemporaryFolder& folder, const std::vector<std::string>& records) {
  std::string fasta;
  for (std::size_t i = 0; i < records.size(); ++i)
    fasta += ">r" + std::to_string(i) + '\n' + records[i] + '\n';
  folder.write("g.fa", fasta);
  quietly(folder, "psidx build -q g.fa -o g.psidx");
}

std::string random_bases(Dice& dice, std::size_t size) {
  std::string bases(size, 'A');
  for (char& base : bases) base = dice.pick("ACGT");
  return bases;
}

TEST_CASE("samtools takes the SAM without complaint, and counts the same differences") {
  if (lacks({"samtools"})) return;
  const TemporaryFolder folder;
  Dice dice(3);
  std::vector<std::string> records = dice.records(3, 2000, "ACGTACGTACGTACGTACGTACGTN");
  for (std::string& record : records) record += random_bases(dice, 50);
  build_genome(folder, records);
  std::string reads;
  for (int read = 0; read < 60; ++read) {
    const std::string& record = records[dice.below(records.size())];
    std::string bases =
        (record + record)
            .substr(read % 6 == 0 ? record.size() - dice.below(40) : dice.below(record.size()), 40);
    for (std::size_t edits = dice.below(4); edits > 0; --edits) {
      const std::size_t removed = dice.below(2);
      bases.replace(dice.below(bases.size()), removed, dice.below(2), dice.pick("ACGTR"));
    }
    if (read % 2 == 0) bases = reverse_complement_of(bases);
    reads +=
        "@q" + std::to_string(read) + '\n' + bases + "\n+\n" + std::string(bases.size() - 1, 'I') + "#\n";
  }
  folder.write("reads.fq", reads);

  for (const std::string options :
       {"", "-m 3", "--edits 3", "-d --edits 2 --best", "--edits 3 --circular", "-m 2 --circular"}) {
    CAPTURE(options);
    const std::string locate = "psidx locate -q g.psidx -f reads.fq " + options;
    quietly(folder, locate + " --sam > hits.sam; samtools sort hits.sam | samtools calmd - g.fa > /dev/null");
    CHECK(quietly(folder, "samtools fastq hits.sam 2> /dev/null") == reads);
    CHECK(quietly(folder, "samtools view -F 2052 hits.sam | awk '{ print $3, $4 - 1, $1 }' | sort") ==
          quietly(folder, locate + " | awk '{ print $1, $2, $4 }' | sort"));
  }
}

TEST_CASE("SAM has one primary row a read, and mends names") {
  const TemporaryFolder folder;
  folder.write("g.fa", ">a(1)\nTTGACCATGCAAGGCTTACGATCC\n>a_1_\nGACCATGCAAAGGCTT\n>empty\n");
  folder.write("reads.fa", ">r@1\nAAGCCTTTGCATGGTC\n>r2\nCCCCCCCCCCCC\n");
  quietly(folder, "psidx build -q g.fa -o g.psidx");
  const Outcome outcome =
      run_shell(folder, "psidx locate g.psidx -f reads.fa --edits 1 --sam | grep -v '^@[HP]'");
  CHECK(outcome.out ==
        "@SQ\tSN:a_1_~1\tLN:24\n@SQ\tSN:a_1_\tLN:16\n"
        "r%401\t16\ta_1_\t1\t255\t16M\t*\t0\t0\tGACCATGCAAAGGCTT\t*\tNM:i:0\n"
        "r%401\t272\ta_1_~1\t3\t0\t8M1I7M\t*\t0\t0\tGACCATGCAAAGGCTT\t*\tNM:i:1\n"
        "r2\t4\t*\t0\t0\t*\t*\t0\t0\tCCCCCCCCCCCC\t*\n");
  CHECK_THAT(outcome.err, Contains("'a(1)'") && Contains("'r@1'"));
  CHECK(run_psidx(folder, {"locate", "g.psidx", "ACGT", "--sam", "-C", "2"}).failed_with("context"));
  CHECK(run_psidx(folder, {"locate", "g.psidx", "ACGT", "--sam", "--json"}).failed_with("--json"));
}

TEST_CASE("the best of thousands of hits is primary, wherever it lies") {
  if (lacks({"samtools"})) return;
  const TemporaryFolder folder;
  build_genome(folder, {std::string(3000, 'A') + "C" + std::string(3000, 'A')});
  CHECK(quietly(folder,
                "psidx locate g.psidx AAAAAAAAAAAC -m 1 --sam | samtools view -F 256 | cut -f 4,5,12") ==
        "2990\t255\tNM:i:0\n");
}

TEST_CASE("circles give the hits of seqkit locate --circular") {
  if (lacks({"seqkit"})) return;
  const TemporaryFolder folder;
  Dice dice(4);
  const std::vector<std::string> records{random_bases(dice, 300), random_bases(dice, 40),
                                         random_bases(dice, 25)};
  build_genome(folder, records);
  std::string patterns;
  for (int i = 0; i < 30; ++i) {
    const std::string& record = records[i % records.size()];
    const std::string bases = (record + record).substr(record.size() - 1 - dice.below(12), 12);
    patterns += ">p" + std::to_string(i) + '\n' + (i % 2 == 0 ? bases : reverse_complement_of(bases)) + '\n';
  }
  folder.write("p.fa", patterns);
  // On the reverse strand, seqkit gives a hit across the origin a start below 0.
  const std::string turned =
      " | awk 'BEGIN { size[0] = 300; size[1] = 40; size[2] = 25 } { turn = $2 < 0 ? size[substr($1, 2)] : "
      "0; print $1, $2 + turn, $3 + turn, $4, $6 }' | sort";
  for (const std::string mismatches : {"0", "2"}) {
    CHECK(quietly(folder, "psidx locate g.psidx -f p.fa --circular -m " + mismatches +
                              " | cut -f 1-4,6 --output-delimiter ' ' | sort") ==
          quietly(folder, "seqkit locate --quiet g.fa -f p.fa --circular --bed -m " + mismatches + turned));
  }
}

TEST_CASE("pcr gives the products of seqkit amplicon") {
  if (lacks({"seqkit"})) return;
  const TemporaryFolder folder;
  Dice dice(5);
  const std::string genome = random_bases(dice, 5000);
  build_genome(folder, {genome});
  std::string pairs;
  for (int pair = 0; pair < 12; ++pair) {
    std::string product = genome.substr(dice.below(4000), 60 + dice.below(900));
    if (pair % 2 == 0) product = reverse_complement_of(product);
    product[dice.below(20)] = 'A';
    pairs += "p" + std::to_string(pair) + '\t' + product.substr(0, 20) + '\t' +
             reverse_complement_of(product).substr(0, 22) + '\n';
  }
  folder.write("pairs.tsv", pairs);
  quietly(folder,
          "seqkit amplicon --quiet g.fa -p pairs.tsv -m 1 --bed | sort -k 4,4V > theirs.bed; test $(wc -l < "
          "theirs.bed) = 12");
  CHECK(quietly(folder, "psidx pcr -q g.psidx -f pairs.tsv -m 1 | cut -f 4,6") ==
        quietly(folder, "cut -f 4,6 theirs.bed"));
  CHECK(quietly(folder, "psidx pcr -q g.psidx -f pairs.tsv -m 1 --fasta | seqkit seq -s -w 0") ==
        quietly(folder, "cut -f 7 theirs.bed"));
}

TEST_CASE("pcr prints rows, says why there is no product, and draws a gel") {
  const TemporaryFolder folder;
  build_genome(folder, {"TTGACCATGCAAGGCTTACGATCC"});
  CHECK(quietly(folder, "psidx pcr g.psidx GAYCAT GGATCG --plot gel.svg") ==
        "r0\t2\t24\tGAYCAT/GGATCG\t0\t+\t22\tF\tR\n");
  CHECK(quietly(folder, "grep -c '>22<' gel.svg") == "1\n");
  CHECK(quietly(folder, "psidx pcr g.psidx ATGGTC TTACGA --circular --fasta") ==
        ">r0:16-32/rc ATGGTC/TTACGA 17bp\nATGGTCAAGGATCGTAA\n");
  CHECK(
      quietly(folder, "psidx pcr g.psidx GACCAT GGATCG --json") ==
      R"({"record":"r0","start":2,"end":24,"label":"GACCAT/GGATCG","mismatches":0,"strand":"+","size":22,"left":"F","right":"R"})"
      "\n");
  const Outcome none =
      run_psidx(folder, {"pcr", "g.psidx", "GACCATGC", "GGATCGTC", "-m", "1", "--clamp", "1"});
  CHECK(none.status == 0);
  CHECK_THAT(none.out + none.err,
             Contains("the forward primer has 1 site, and the reverse primer has 0 sites"));
}

TEST_CASE("a guide's rows span its PAM, and name their bulges") {
  const TemporaryFolder folder;
  build_genome(folder, {"TTGACCATGCAAGGCTTACGATCC"});
  CHECK(quietly(folder, "psidx locate g.psidx GACCATGCA --pam NGG") == "r0\t2\t14\tGACCATGCA\t0\t+\n");
  CHECK(quietly(folder, "psidx locate g.psidx GACCTGCA GACCAGTGCA --pam ngg --bulges 1 -B 2") ==
        "r0\t2\t14\tGACCTGCA\t0\t+\tTT\tGACCATGCAAGG\t.\tDNA:1\nr0\t2\t14\tGACCAGTGCA\t0\t+"
        "\tTT\tGACCATGCAAGG\t.\tRNA:1\n");
  CHECK(quietly(folder, "psidx locate g.psidx ACCATGCA --pam TTV --pam-side 5 --bulges 2 --best --json") ==
        R"({"record":"r0","start":0,"end":11,"label":"ACCATGCA","mismatches":0,"strand":"+","bulge":"."})"
        "\n");
  CHECK(quietly(folder, "psidx count g.psidx GACCATGCA --pam NGA") == "GACCATGCA\t0\n");
}

TEST_CASE("a search that would match nearly everywhere says so first") {
  const TemporaryFolder folder;
  build_genome(folder, {"TTGACCATGCAAGGCTTACGATCC"});
  CHECK_THAT(quietly(folder, "psidx locate g.psidx GACCATGC --edits 5 2>&1 | sed -n 1p"),
             Contains("nearly everywhere"));
}

}  // namespace
}  // namespace psidx::test
