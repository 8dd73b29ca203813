// Patterns as people have them, through the real binary.

#include "command/indexed_folder.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

constexpr std::string_view small_genome = ">c\nTTGACCATGCAAGGCTTACGATCC\n";

TEST_CASE("a pasted primer is found, with a note") {
  const IndexedFolder dna(small_genome);
  for (const std::string typed :
       {"5'-GACCATGCA-3'", "GAC CAT GCA", "GACCATGCA ", " GACCATGCA", "GAC-CAT-GCA", "G*A*CCATGCA",
        "1 gaccatgca", "5’–GACCATGCA–3’", "5′ GACCATGCA 3′", "/5Phos/GACCATGCA/3BHQ_1/",
        "[6FAM]GACC/ZEN/ATGCA[TAMRA]", "GAC\u00a0CAT\u200bGCA", "5'-6-FAM-GACCATGCA-BHQ1-3'",
        "Cy5–GACCATGCA–MGB-NFQ", "/5Phos/ 5'-GACCATGCA-3' [Btn]", "3'-ACGTACCAG-5'", "3'-ACGTA[CT]CAG-5'"}) {
    dna.check_says("psidx locate x --strict -m 1 \"" + typed + '"', "c\t2\t11\t" + typed + "\t0\t+\n",
                   {"dropped"});
  }
}

TEST_CASE("codes need -d, and classes do not") {
  const IndexedFolder dna(small_genome);
  dna.check_says("psidx count x GACCATGCA GACYATGCA GACIATGCA", "GACCATGCA\t1\nGACYATGCA\t0\nGACIATGCA\t0\n",
                 {"'GACYATGCA', holds the code 'Y', which is searched as a letter; give -d"});
  dna.check_says("psidx count x -d GACYATGCA GACIATGCA | cut -f 2", "1\n1\n", {});
  dna.check_says("psidx locate x 'GAC[CT]ATGCA' 'tgcat[^c]gtc' 'GAC[A/G]ATGCA' | cut -f 2,3,6",
                 "2\t11\t+\n2\t11\t-\n", {});
  dna.check_says("printf '>m\\n5'\\''-GAC[CT]\\nATGCA-3'\\''\\n' | psidx count x -f -", "m\t1\n",
                 {"dropped"});
  dna.check_refused("psidx count x --strict -q GACCATGCA GACYATGCA", "pattern 2, 'GACYATGCA'");
}

TEST_CASE("what can match nothing counts 0, with a warning") {
  const IndexedFolder dna(small_genome);
  dna.write("primers.txt", "GACCATGCA\n");
  dna.write("ga.c", "GACCATGCA\n");
  for (const auto& [typed, named] : {std::pair{"GACCATGCA,GGCTTACG", "comma"},
                                     {"primers.txt", "-f FILE"},
                                     {"ga.c", "-f FILE"},
                                     {"GACCАTGCA", "U+0410"},
                                     {"GAC(C/T)ATG(C/T)A", "[CT]"},
                                     {"GACCATGCA[", "'['"},
                                     {"WWPQRLEIK", "'P', which is no base"},
                                     {"12-3", "no hits"}}) {
    dna.check_says("psidx count x -m 1 '"s + typed + "' | cut -f 2", "0\n", {named});
    dna.check_refused("psidx locate x --strict '"s + typed + "'", named);
  }
  dna.check_says("psidx count x GEE-GACCATGCA | cut -f 2", "0\n", {"dropped", "'E'"});
  dna.write("r.fq", "@a\nGACCATGCA\n+\nIIIIIIIII\n@b\n\n+\n\n@c\nGGCTTACG\n+\nIIIIIIII\n");
  dna.check_says("psidx count x -f r.fq", "a\t1\nb\t0\nc\t1\n", {"warning: pattern 2, 'b', is empty"});
  dna.check_says("psidx locate x -f r.fq | cut -f 4", "a\nc\n", {"'b'"});
  dna.check_says("psidx mem x -l 8 -f r.fq --share", "a\t9\t9\t1.000\nb\t0\t0\t0.000\nc\t8\t8\t1.000\n",
                 {"'b'"});
}

TEST_CASE("each kind of trouble is told once a run") {
  const IndexedFolder dna(small_genome);
  dna.write("a", "GACCATGCA\nGACNATGCA\nGAC CAT\n");
  for (const std::string command : {"count", "count --by-record", "locate", "mem"}) {
    dna.check_says("psidx " + command + " x GACY -f a -f a > /dev/null", "", {"first of 3", "first of 2"});
  }
}

TEST_CASE("gaps are letters where the index holds them") {
  const IndexedFolder aligned(">a\nGACC--ATGCA\n");
  aligned.check_says("psidx count x CC--AT", "CC--AT\t1\n", {});
  aligned.check_says("psidx count x \"5'-CC--AT-3'\" | cut -f 2", "1\n", {"dropped"});
}

TEST_CASE("peptides have their own marks and codes") {
  const IndexedFolder protein(">p\nMKWWPQRLEIK\n");
  const auto starts = [](const std::string& rest) { return "psidx locate x " + rest + " | cut -f 2"; };
  protein.check_says(starts("K.WWPQR.L '[K].WWPQR.[L]'"), "2\n2\n", {"flank"});
  protein.check_says(starts("'WW[+15.99]PQ[Deamidated]R'"), "2\n", {"modifications"});
  protein.check_says(starts("WWXQR"), "", {"-d"});
  protein.check_says(starts("-d WWXQR RJZJK 'W[^P]P' BBB"), "2\n6\n2\n", {});
  protein.check_says(starts("--il RIELK"), "6\n", {});
  protein.check_says(starts("RIELK CCC"), "", {});
  protein.check_says(starts("--strand forward WWPQR"), "2\n", {});
  protein.check_says(starts("--strand both WWPQR"), "2\n", {"no reverse strand"});
  protein.check_says(starts("--strand reverse WWPQR"), "2\n", {"no reverse strand"});
  protein.write("t", "NAME,SEQUENCE,score\nALBU_HUMAN,WWPQR,5\nP1,PEPTIDE,7\n");
  protein.check_says("psidx count x -f t", "ALBU_HUMAN\t1\nP1\t0\n", {"column 2"});
  IndexedFolder(small_genome).check_refused("psidx count x --il ACGT", "for protein");
}

TEST_CASE("mem passes over what is dropped, and gives places in the query as typed") {
  const IndexedFolder dna(small_genome);
  const auto places = [](const std::string& typed) {
    return "psidx mem x -l 6 \"" + typed + "\" | cut -f 2-";
  };
  dna.check_says(places("5'-GAC CAT GCA-3'"), "3\t14\t1\n", {"dropped"});
  dna.check_says(places("3'-GCATTCGNACGTACCAG-5'"), "3\t10\t1\n11\t20\t1\n", {"turned round", "'N'"});
  dna.check_says(places("GACCATGCA,GGCTTACG"), "0\t9\t1\n10\t18\t1\n", {"comma"});
  dna.check_says(places("GACCATGCA[AT]GGCTTACG"), "0\t9\t1\n13\t21\t1\n", {"class"});
}

TEST_CASE("a sheet of primers is read however it was saved") {
  const IndexedFolder dna(small_genome);
  for (const std::string& sheet : {
           "name,sequence\np1,GACCATGCA\n"s,
           "name\tsequence\r\np1\tGACCATGCA\r\n"s,
           "name;sequence;Tm\rp1;GACCATGCA;59,5\r"s,
           "\"name\",\"sequence\"\n\"p1\",\"GACCATGCA\"\n"s,
           "Primers, May 2024\n\nname,sequence\n,\np1,GACCATGCA\n\n"s,
           "\"Our\" primers;;\n;;\nname;sequence;strand\np1; GACCATGCA ;+\n"s,
           "sep=;\nname;sequence\np1;GACCATGCA\nname;sequence"s,
           "\"\",\"name\",\"sequence\"\n\"1\",\"p1\",\"GACCATGCA\"\n"s,
           "Sequence,Name\nGACCATGCA,p1\n"s,
       }) {
    INFO(sheet);
    dna.write("t", sheet);
    dna.check_says("psidx count x -f t", "p1\t1\n", {"read as a table"});
    dna.check_says("psidx count x -f t --column sequence --label name --strict", "p1\t1\n", {});
  }
  dna.check_says("printf 'p1,GACCATGCA\\n' | iconv -t UTF-16 | gzip | psidx count x -f -", "p1\t1\n",
                 {"UTF-16", "column 2"});
  // No row is taken for a header because it has a slip, and no name for a sequence.
  dna.write("t", "GATA3,GACCATG?A\nACTB,\nBRCA1,GGCTTACG\n");
  dna.check_says("psidx count x -f t", "GATA3\t0\nACTB\t0\nBRCA1\t1\n", {"column 2", "'?'", "'ACTB'"});
}

TEST_CASE("a list stays a list, and names are not taken for sequences") {
  const IndexedFolder dna(small_genome);
  dna.write("list.csv", "T\nGACCATGCA\n");
  dna.check_says("psidx count x -f list.csv", "T\t12\nGACCATGCA\t1\n", {});
  dna.check_says("echo 'TTGACCATG[C,T]AAGGCTTA' | psidx count x -f - | cut -f 2", "1\n", {});
  dna.write("t", "p1,GACCATGCA\np2,GGCTTACG\nCATACA,TTTTTTTT\n");
  dna.check_says("psidx count x -f t", "p1\t1\np2\t1\nCATACA\t0\n", {"column 2"});
  dna.write("t", "gene,site\nGATA,GATC\n");
  dna.check_says("psidx count x -f t", "GATA\t2\n", {"column 2"});
}

TEST_CASE("a pattern too short for its mismatches gets a warning") {
  const IndexedFolder dna(small_genome);
  dna.check_says("psidx count x -m 3 GACCATGCAAGGCTTA GACC GAC > /dev/null", "",
                 {"'GACC', would match nearly everywhere"});
}

TEST_CASE("several columns of sequences must be chosen among") {
  const IndexedFolder dna(small_genome);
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

TEST_CASE("a label that two patterns share gets a warning") {
  const IndexedFolder dna(small_genome);
  dna.write("p", ">actin F\nGACCATGCA\n>other\nGGCTTACG\n>actin R\nGGATCGTAA\n");
  dna.check_says("psidx count x -f p", "actin\t1\nother\t1\nactin\t1\n", {"p:5: 'actin': an earlier"});
  dna.check_says("psidx count x -f p --full-labels", "actin F\t1\nother\t1\nactin R\t1\n", {});
  dna.check_refused("psidx count x -f p --strict", "--full-labels");
}

TEST_CASE("text is never altered, and comes from fields and columns when told") {
  const IndexedFolder text("say \"5'-a, [b]\"\nagain");
  text.check_says("psidx count x \"5'-a, [b]\" ' ' in | cut -f 2", "1\n2\n1\n", {});
  text.write("test.jsonl", R"({"id": 7, "q": {"text": "[b]\"\nag"}})"
                           "\n");
  text.check_says("psidx count x -f test.jsonl | cut -f 2", "0\n", {"--field"});
  text.check_says("psidx count x -f test.jsonl --field q.text --label id", "7\t1\n", {});
  text.check_refused("psidx count x -f test.jsonl --field text", "test.jsonl:1");
  text.write("test.csv", "id,question\n1,\"\"\"5'-a, \"\n2,\n3,again \n");
  text.check_says("psidx count x -f test.csv > /dev/null", "", {"--column"});
  text.check_says("psidx count x -f test.csv --column question", "1\t1\n3\t0\n",
                  {"test.csv:3: the pattern is empty"});
  text.check_says(R"(printf 'q\n-a, [b]\n' | psidx count x -f - --column q)", "-a, [b]\t1\n", {});
  text.check_says("psidx words build -q in -o w && psidx words count w -q -f test.csv --column 2",
                  "1\t1\n3\t1\n", {});
}

}  // namespace
}  // namespace psidx::test
