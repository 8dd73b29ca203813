// extract's regions and features, beside samtools and bedtools.

#include <random>

#include "cli/indexed_folder.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

constexpr std::string_view two_chromosomes = ">chr1\nTTGACCATGCAAGGCTTACGATCC\n>chrM\nacgtNNRYacgtAAGG\n";

TEST_CASE("GFF, GTF and VCF are read as bedtools reads them") {
  if (lacks({"bedtools"})) return;
  const IndexedFolder dna(two_chromosomes);
  for (const std::string rows : {
           // NOLINTNEXTLINE(readability-redundant-parentheses): they show that no comma is missing.
           ("##fileformat=VCFv4.2\nchr1\t3\t20\tG\tA\t.\t.\t.\n"
            "chrM\t2\t.\tCGT\tC,<DEL>\t9\tPASS\tEND=9\tGT\t0/1\n"),
           "chr1\t3\trs1\tGAC\tA\t.\t.\t.\nchr1\t9\t20\tG\tA\t.\t.\t.\n",
           "##gff-version 3\nchr1\ts\tgene\t3\t11\t.\t-\t.\tID=g\n###\nchrM\ts\tCDS\t1\t16\t.\t?\t0\tID=c\n",
           "#!genome-build x\nchr1\ts\texon\t1\t1\t.\t+\t.\tgene_id \"a b\";\n",
           "track name=t\nchr1\t2\t9\tn\t0\t-\nchrM\t0\t16\tm\t0\t.\n",
           "#chrom\tstart\tend\nchr1\t2\t3\tG\tA\t.\t.\t.\n",
           "chr1\t2\t9\n",
       }) {
    INFO(rows);
    dna.write("f", rows);
    dna.check_same("psidx extract x --bed f", "bedtools getfasta -s -fi in -bed f");
    dna.check_same("psidx extract x --bed f --name --split",
                   "bedtools getfasta -s -name -split -fi in -bed f");
  }
  dna.write("f", "##gff-version 3\nchr1\t1\t2\t3\t5\t.\t+\t.\tID=g\n##FASTA\n>chr1\nTTGA\n");
  dna.check_says("psidx extract x --bed f", ">chr1:2-5(+)\nGAC\n", {});
}

TEST_CASE("--split joins blocks as bedtools does") {
  if (lacks({"bedtools"})) return;
  const IndexedFolder dna(two_chromosomes);
  std::mt19937 random(1);
  std::string rows;
  for (int row = 0; row < 40; ++row) {
    const auto number = [&](unsigned least) { return std::to_string(least + random() % 4); };
    rows +=
        "chr1\t" + number(0) + "\t24\tt" + std::to_string(row) + "\t0\t" + "+-."[row % 3] + "\t0\t0\t0\t3\t";
    for (const unsigned least : {1, 1, 1}) rows += number(least) + ',';
    rows += "\t0," + number(5);
    rows += ',' + number(13) + '\n';
  }
  dna.write("f", rows);
  dna.check_same("psidx extract x --bed f --split --name", "bedtools getfasta -s -split -name -fi in -bed f");
  dna.check_same("psidx extract x --bed f", "bedtools getfasta -s -fi in -bed f");
  dna.check_same("psidx extract x --bed f --split -i | grep -v '>'",
                 "bedtools getfasta -s -split -fi in -bed f | grep -v '>' | rev | tr ACGT TGCA");
  dna.write("f", "chr1\t2\t20\tt\t0\t-\t2\t20\t0\t2\t3,4\t0,14\n");
  dna.check_says("psidx extract x --bed f --split --name --json",
                 R"({"record":"chr1","start":2,"end":20,"strand":"-","text":"CGTAGTC","name":"t"})"
                 "\n",
                 {});
  dna.check_refused("sed s/0,14/0,15/ f | psidx extract x --split --bed -", "block 2 ends past");
  dna.check_refused("sed s/0,14/0/ f | psidx extract x --split --bed -", "count of blocks");
}

TEST_CASE("a table of regions is read as people write it, with its strand") {
  const IndexedFolder dna(two_chromosomes);
  for (const std::string rows : {
           "chr1\t2\t11\tp\t-\n",
           "chr1\t2\t11\t-\n",
           "chr1 2 11 p -\n",
           "chr1\t2\t11\tp\treverse\n",
           ",,chr1,2,11,-\n",
           "chrom\tstart\tend\tscore\tgene\tnote\tstrand\nchr1\t2\t11\t5\tg\tn\t-\n",
           "chrom,start,end,strand\r\nchr1,2,11,-1\r\n",
           "chr1;2;11;p;0;-\r",
           "\"chr1\",\"2\",\"11\",\"a, b\",\"0\",\"-\"\n",
           "\"chr1\"\t2\t11\t\"p\"\t0\t\"-\"\n",
           "Sites of the second run\n\nchrom,start,end,strand\nchr1,2,11,-\n",
           ",chrom,start,end,strand\n0,chr1,2.0,11.0,-\n",
           "chr1\t2\t11\t\"5 prime\t0\t-\n",
       }) {
    INFO(rows);
    dna.write("f", rows);
    dna.check_says("psidx extract x --bed f", ">chr1:2-11(-)\nTGCATGGTC\n", {});
  }
}

TEST_CASE("a table of regions that could be misread is refused") {
  const IndexedFolder dna(two_chromosomes);
  for (const auto& [rows, cause] : {
           std::pair{"seqnames\tstart\tend\twidth\tstrand\nchr1\t3\t11\t9\t+\n", "counts from 1"},
           {"\"\",\"seqnames\",\"start\",\"end\"\n\"1\",\"chr1\",3,11\n", "counts from 1"},
           {"chr1\t3\t11\t9\t+\n", "counts from 1"},
           {"chr\tstart\tend\tlength\nchr1\t3\t11\t9\n", "counts from 1"},
           {"@HD\tVN:1.6\nchr1\t3\t11\t+\tp\n", "counts from 1"},
           {"chrom,start,end,score\nchr1,2,11,5\n,2,11,20\n", "f:3: the row names no record"},
           {"chr9\t1O\t20\nchr1\t3\t11\tp\n", "f:1: the start is '1O'"},
           {"gene,chrom,start,end\ng,chr1,3,11\n", "not BED's"},
           {"chr1\t3\t20\tG\tA\t.\t.\t.\n", "##fileformat=VCF"},
       }) {
    INFO(rows);
    dna.write("f", rows);
    dna.check_refused("psidx extract x --bed f", cause);
  }
}

TEST_CASE("every row of locate comes back whole, or is refused") {
  const IndexedFolder dna(">#1\nTTGACCATGC\n>track\nAAGACCAAAA\n");
  dna.check_says("psidx locate x GACC | psidx extract x --bed -", ">#1:2-6(+)\nGACC\n>track:2-6(+)\nGACC\n",
                 {});
  const std::string hits = "psidx locate x ATGCTTG --circular | psidx extract x --bed -";
  dna.check_refused(hits, "--circular");
  dna.check_says(hits + " --circular", ">#1:6-13(+)\nATGCTTG\n", {});
  dna.check_refused("psidx extract x track:9-5", "5-9 with -i");
}

TEST_CASE("--to names a file for what it holds") {
  const IndexedFolder folder("plain\n");
  CHECK(folder.output("gzip -k in; cp in.gz a.txt.gz; psidx build in in.gz a.txt.gz --format bytes -o y; "
                      "psidx extract y --to out; cd out; grep plain *") ==
        "a.txt:plain\nin:plain\nin.gz.unpacked:plain\n");
}

TEST_CASE("numbers in regions are those of samtools") {
  if (lacks({"samtools"})) return;
  const IndexedFolder dna(two_chromosomes);
  const std::string regions =
      " chr1:{1e+1,+3-5,.01k,3-+5,100e-1-12,1.2e1,0.003k-0.000011M,3.-5,1e0-5} 'chr1: 1,0'";
  dna.check_same("psidx extract x" + regions, "samtools faidx in" + regions);
  dna.check_refused("psidx extract x chr1:1.000-2.000", "has a fraction");
}

TEST_CASE("a region of a circle may cross the origin") {
  const IndexedFolder dna(two_chromosomes);
  dna.check_says("psidx extract x --circular chr1:22-3 chr1:22-27 | grep -v '>'", "TCCTTG\nTCCTTG\n", {});
  dna.check_says("echo chr1 21 27 n 0 - | psidx extract x --circular=chr1 --bed -",
                 ">chr1:21-27(-)\nCAAGGA\n", {});
  dna.check_says("psidx extract x --circular=chrM chr1:22-27", ">chr1:22-27\nTCC\n", {"is cut"});
  dna.check_refused("psidx extract x --circular=MT chr1", "did you mean 'chrM'?");
}

TEST_CASE("an unknown name gets the nearest, and --continue goes on") {
  const IndexedFolder dna(std::string(two_chromosomes) + ">NC_001416.12\nA\n>2\nC\n");
  for (const auto& [typed, meant] : {std::pair{"1:1-5", "chr1"},
                                     {"CHR1", "chr1"},
                                     {"MT", "chrM"},
                                     {"chr2", "2"},
                                     {"NC_001416", "NC_001416.12"},
                                     {"NC_010416.12", "NC_001416.12"}}) {
    dna.check_refused("psidx extract x "s + typed, "did you mean '"s + meant + "'?");
  }
  dna.check_refused("psidx extract x 7", "named '7'; 'psidx records'");
  dna.check_refused("echo 1 0 5 | psidx extract x --bed -", "did you mean 'chr1'?");
  if (lacks({"samtools", "bedtools"})) return;
  const std::string regions = " chr1:1-3 z z:1-4 chr1:90-99 chrM:2-4";
  dna.check_same("psidx extract x --continue" + regions, "samtools faidx --continue in" + regions);
  dna.write("f", "z\t0\t2\nchr1\t2\t5\n");
  dna.check_says("psidx extract x --continue --bed f", dna.output("bedtools getfasta -s -fi in -bed f"),
                 {"named 'z'"});
  CHECK(dna.output("seq -f z%g 50 | psidx extract x -c -r - 2>&1 > /dev/null | sed -n '11,$p'") ==
        "psidx: warning: 40 more regions are not in the index\n");
}

}  // namespace
}  // namespace psidx::test
