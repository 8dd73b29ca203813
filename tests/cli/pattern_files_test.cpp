// Files of patterns and of primers, through the real binary.

#include "cli/indexed_folder.hpp"
#include "psidx/index/shards.hpp"

namespace psidx::test {
namespace {

constexpr std::string_view sheet_genome = ">c\nTTGACCATGCAAGGCTTACGATCC\n";

TEST_CASE("a note says how a sheet was read") {
  const IndexedFolder dna(sheet_genome);
  dna.write("t", "No.;Name;Sequence;Tm\r\n1;actin F;GACCATGCA;59,5\r\n;Total;;\r\n");
  dna.check_says("psidx count x -f t --strict", "actin F\t1\n",
                 {"column 3 ('Sequence'), labels from column 2", "t:3"});
  dna.check_says("psidx count x -q -f t --column sequence --label Tm", "59,5\t1\n", {});
  dna.check_says("printf 'p1,GACCATGCA\\n' | iconv -t UTF-16 | gzip | psidx count x -q -f -", "p1\t1\n", {});
  dna.write("p", ">actin F\nGACCATGCA\n>actin R\nGGATCGTAA\n");
  dna.check_says("psidx count x -f p", "actin F\t1\nactin R\t1\n", {"whole header"});
}

TEST_CASE("a first row with a slip is refused, and not taken for a header") {
  const IndexedFolder dna(sheet_genome);
  dna.write("t", "p1,FAM-GACCATGCA-IBFQ\np2,GGATCGTAA\nGACCATGCA,\n");
  dna.check_refused("head -2 t | psidx count x -f -", "'p1'");
  dna.check_says("head -2 t | psidx count x -f - --skip-bad", "p2\t1\n", {"read as a table", "skipped 1"});
  dna.check_says("sed 1s/IBFQ/BHQ1/ t | psidx count x -f - --skip-bad", "p1\t1\np2\t1\n",
                 {"read as a table", "skipped 1 bad row", "is read as"});
}

TEST_CASE("several columns of sequences must be chosen among") {
  const IndexedFolder dna(sheet_genome);
  dna.write("t", "p1\tGACCATGCA\tGGATCGTAA\n");
  for (const char* named : {"columns 2 and 3", "--column", "pcr"})
    dna.check_refused("psidx count x -f t", named);
  dna.check_says("psidx count x -f t --column 2 --column 3", "p1:2\t1\np1:3\t1\n", {});
  dna.write("h", "id,F,R\np1,GACCATGCA,GGATCGTAA\n");
  dna.check_says("psidx count x -f h --column R --column F", "p1:R\t1\np1:F\t1\n", {});
  dna.check_says("psidx count x -f h --column 3 --label 2", "GACCATGCA\t1\n",
                 {"line 1 is taken for the header"});
  dna.check_refused("psidx count x -f h --column seq", "no column named 'seq'; line 1 has 'id', 'F', 'R'");
  dna.check_refused("psidx count x -f h --column 4", "no column 4");
  dna.check_refused("psidx count x -f h --field F", "--column");
  dna.check_refused("psidx count x ACGT --column F", "-f FILE");
  dna.write("t.xlsx", "PK\3\4 and so on");
  dna.check_refused("psidx count x -f t.xlsx", "as CSV");
}

TEST_CASE("patterns for text come from fields and columns only when told") {
  const IndexedFolder text("say \"5'-a, [b]\"\nagain");
  text.write("test.jsonl", R"({"id": 7, "q": {"text": "[b]\"\nag"}})"
                           "\n");
  text.check_refused("psidx count x -f test.jsonl", "--field");
  text.check_refused("cat test.jsonl | psidx count x -f -", "--field");
  text.check_says("psidx count x -f test.jsonl --lines | cut -f 2", "0\n", {});
  text.check_says("psidx count x -f test.jsonl --field q.text --label id", "7\t1\n", {});
  text.check_refused("psidx count x -f test.jsonl --field text", "test.jsonl:1");
  text.write("test.csv", "id,question\n1,\"\"\"5'-a, \"\n2,\n3,again \n");
  text.check_refused("cat test.csv | psidx count x -f -", "--column");
  text.check_says("psidx count x -f test.csv --column question", "1\t1\n3\t0\n", {"test.csv:3"});
  text.check_says(R"(printf 'q\n-a, [b]\n' | psidx count x -f - --column q)", "-a, [b]\t1\n", {});
  text.check_refused(R"(printf 'caf\xe9\n' | psidx count x -f -)", "--encoding");
  text.check_says("psidx words build -q in -o w && psidx words count w -q -f test.csv --column 2",
                  "1\t1\n3\t1\n", {});
}

TEST_CASE("pcr takes codes, and refuses or skips what it cannot read") {
  const IndexedFolder dna(sheet_genome);
  dna.write("t", "name,reverse,forward\nbad,GGATCG,GACCAO\nhalf,,GACCAT\ngood,GGATCG,GAYCAT\n");
  dna.check_refused("psidx pcr x -f t", "--skip-bad");
  dna.check_says("psidx pcr x -f t --skip-bad --no-verify", "c\t2\t24\tgood\t0\t+\t22\tF\tR\n",
                 {"columns 3 ('forward') and 2", "t:3", "'bad'"});
  dna.check_says("psidx pcr x --no-iupac GAYCAT GGATCG", "", {"forward primer has 0 sites"});
  dna.check_refused("psidx pcr x GACCAT ''", "empty");
  IndexedFolder(">c\nGACCATGCATTTTTTGCATGGTC\n")
      .check_says("psidx pcr x GACCATGCA GACCATGCA | cut -f 2,3,6-", "0\t23\t+\t23\tF\tR\n", {});
}

TEST_CASE("pcr names --anneal for primers with tails, and then prints the tails") {
  const IndexedFolder dna(sheet_genome);
  const std::string primers = " CGCGGATCCGACCATGCA 'AA[AG]CTTGGATCGTAA'";
  dna.check_says("psidx pcr x" + primers, "", {"3' ends do amplify: give --anneal 9"});
  dna.check_says("psidx pcr x --anneal 9" + primers + " | cut -f 2,3,7", "2\t24\t37\n", {});
  dna.check_says("psidx pcr x --anneal 9 --fasta" + primers + " | tail -1",
                 "CGCGGATCCGACCATGCAAGGCTTACGATCCAAGYTT\n", {});
  dna.check_refused("psidx pcr x --anneal 0" + primers, "--anneal");
  dna.write("more", ">d\nGGATCGTAAGCCTTGCATGGTCAA\n");
  dna.output("mkdir s && psidx build -q in -o s/a.psidx && psidx build -q more -o s/b.psidx");
  write_manifest(dna.path("s"), std::vector<std::filesystem::path>{"a.psidx", "b.psidx"});
  dna.check_says("psidx pcr s --anneal 9 --fasta" + primers + " | grep -c CGCGGATCCGACC.*TCCAAGYTT", "2\n",
                 {});
}

}  // namespace
}  // namespace psidx::test
