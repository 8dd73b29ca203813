// Patterns as people have them, through the real binary.

#include "cli/indexed_folder.hpp"

namespace psidx::test {
namespace {

constexpr std::string_view small_genome = ">c\nTTGACCATGCAAGGCTTACGATCC\n";

/// The counts alone, on one line.
std::string counts_of(const std::string& arguments) {
  return "psidx count x " + arguments + " | cut -f 2 | xargs";
}

TEST_CASE("a pasted primer is found, and a note says once how it was read") {
  const IndexedFolder dna(small_genome);
  for (const std::string typed : {"5'-GAC CAT GCA-3'", "mG*mA*mC*CATGCA", "3'-ACGTA[CT]CAG-5'"}) {
    dna.check_says("psidx locate x --strict \"" + typed + '"', "c\t2\t11\t" + typed + "\t0\t+\n",
                   {"is read as 'GAC"});
  }
  dna.write("a", "GACCATGCA\nG^ACC\n");
  for (const std::string command : {"count", "count --by-record", "locate", "mem", "next"})
    dna.check_says("psidx " + command + " x GAC-CAT -f a -f a > /dev/null", "", {"first of 3"});
}

TEST_CASE("codes match, but N alone and N in a read match only N") {
  const IndexedFolder dna(small_genome);
  dna.check_says(counts_of("GACCATGCA GACYATGCA GACIATGCA 'GAC[CT]ATGCA' 'tgcat[^c]gtc' GACRATGCA"),
                 "1 1 1 1 1 0\n", {});
  dna.check_says(counts_of("--no-iupac GACYATGCA 'GAC[CT]ATGCA'"), "0 1\n", {});
  dna.check_says("psidx next x GACYATGCA", "GACYATGCA\tA\t1\n", {});
  dna.write("r.fq",
            "@n\nTTGACNATGCAAGG\n+\nIIIIIIIIIIIIII\n@dot\nGAC.CATGCA\n+\nIIIIIIIIII\n@empty\n\n+\n\n");
  dna.check_says(counts_of("-f r.fq"), "0 0 0\n", {});
  dna.check_says(counts_of("-f r.fq -d"), "1 0 0\n", {});
  dna.check_says("psidx locate x -f r.fq -m 1", "c\t0\t14\tn\t1\t+\n", {});
  dna.check_says("psidx count x -f r.fq --by-record", "", {});
  dna.check_says("psidx locate x --sam TTGACNATGCAAGG | tail -1 | cut -f 2,10", "4\tTTGACNATGCAAGG\n", {});

  const IndexedFolder gapped(">c\nACGTNNNNNNACGT\n");
  gapped.check_says(counts_of("-q NNNNNN n6 CGTNN"), "2 2 2\n", {});
  gapped.check_says(counts_of("-d NNNNNN"), "18\n", {});
}

TEST_CASE("a pattern that cannot be read is an error, or is skipped and counted") {
  const IndexedFolder dna(small_genome);
  dna.write("p.fa", ">a\nGACCATGCA\n>b\nGACCATGCO\n>c\nGGCTTACG\n>d\nGAC?CA\n");
  for (const std::string command :
       {"count", "count --by-record", "locate", "next", "mem -l 8", "mem --share"}) {
    dna.check_refused("psidx " + command + " x -q GACC GACCATGCO", "pattern 2, 'GACCATGCO', holds 'O'");
    dna.check_refused("psidx " + command + " x -q -f p.fa", "--skip-bad");
    dna.check_says(
        "psidx " + command + " x --skip-bad 123 -f p.fa | cut -f " + (command == "locate" ? "4" : "1"),
        "a\nc\n", {"skipped 3 bad patterns: pattern 1, '123'"});
  }
  dna.check_refused("psidx count x p.fa", "-f FILE");
}

TEST_CASE("gaps are letters where the index holds them") {
  const IndexedFolder aligned(">a\nGACC--ATGCA\n", "--no-ungap");
  aligned.check_says(counts_of("-q CC--AT \"5'-CC--AT-3'\" CCAT"), "1 1 0\n", {});
}

TEST_CASE("peptides have their own marks and codes, and one strand") {
  const IndexedFolder protein(">p\nMKWWPQRLEIKXX\n");
  const auto starts = [](const std::string& rest) {
    return "psidx locate x " + rest + " | cut -f 2 | xargs";
  };
  protein.check_says(starts("K.WWPQR.L 'WW[+15.99]PQ[Deamidated]R'"), "2 2\n", {"is read as 'WWPQR'"});
  protein.check_says(starts("WWXQR RJZJK 'W[^P]P' BBB XX wwxqr"), "2 6 2 11 2\n", {});
  protein.check_says(starts("--il RIELK"), "6\n", {});
  protein.check_says(starts("--no-iupac RIELK WWXQR KX"), "10\n", {});
  protein.check_says(starts("--strand both WWPQR"), "2\n", {});
  for (const std::string command : {"count", "locate", "mem", "next"}) {
    protein.check_refused("psidx " + command + " x --strand reverse WWPQR", "no reverse strand");
  }
  IndexedFolder(small_genome).check_refused("psidx count x --il ACGT", "for protein");
  IndexedFolder("some text").check_refused("psidx count x --strand reverse text", "no reverse strand");
}

TEST_CASE("a guide that was given with its PAM is refused") {
  const IndexedFolder dna(small_genome);
  for (const std::string guide : {"GACCATGCAAGG", "GACCATGCANGG", "GACCATGCAAGG -m 2"})
    dna.check_refused("psidx count x --pam NGG " + guide, "give the guide alone, 'GACCATGCA'");
  dna.check_refused("psidx count x --pam TTV --pam-side 5 TTGACCATGCA", "'ACCATGCA'");
  dna.check_says(counts_of("--pam NGG GACCATGCA TTTTTTTTTAGG"), "1 0\n", {});
  IndexedFolder(">c\nGACCATGCAAGGTGG\n").check_says(counts_of("--pam NGG GACCATGCAAGG"), "1\n", {});
}

TEST_CASE("the name of a circle is not taken for a pattern") {
  const IndexedFolder dna(small_genome);
  dna.check_refused("psidx locate x GACC --circular c", "--circular=c");
  dna.check_says(counts_of("--circular ATCCTTG"), "1\n", {});
}

TEST_CASE("mem gives places in the query as typed, and shares of its letters") {
  const IndexedFolder dna(small_genome);
  const auto mem = [](const std::string& rest) { return "psidx mem x -q " + rest + " | cut -f 2-"; };
  dna.check_says(mem("-l 6 \"5'-GAC CAT GCA-3'\""), "3\t14\t1\n", {});
  dna.check_says(mem("-l 6 \"3'-GCATTCGNACGTACCAG-5'\""), "3\t10\t1\n11\t20\t1\n", {});
  dna.check_says(mem("--share \"5'-GAC CAT GCA-3'\" GACCATGCT"), "9\t9\t1.000\n0\t9\t0.000\n", {});
  dna.check_refused("psidx mem x 'GACCATGCA[AT]GGCTTACG'", "class");
}

TEST_CASE("a pattern too short for its mismatches gets a warning") {
  const IndexedFolder dna(small_genome);
  dna.check_says("psidx count x -m 3 GACCATGCAAGGCTTA GACC GAC > /dev/null", "",
                 {"'GACC', would match nearly everywhere"});
  dna.check_refused("psidx count x -m 3 --strict GACC", "nearly everywhere");
}

TEST_CASE("text is never altered, and matches in both normal forms") {
  const IndexedFolder text("5'-a, [b] caf\u00e9 au lait; cafe\u0301 noir");
  text.check_says(counts_of("\"5'-a, [b]\" ' ' caf\u00e9 cafe\u0301"), "1 6 2 2\n", {});
  text.check_says(counts_of("--no-normalize caf\u00e9"), "1\n", {});
  text.check_says("psidx next x 'caf\u00e9 ' | cut -f 2", "a\nn\n", {});
  text.check_says("psidx mem x -l 8 'un caf\u00e9 noir!' | cut -f 2-", "2\t13\t1\n", {});
  text.check_says("psidx mem x -l 8 --no-normalize 'un caf\u00e9 noir!' | cut -f 2-", "", {});
  text.check_says("psidx mem x --share 'caf\u00e9 n' | cut -f 4", "1.000\n", {});
  text.check_refused("psidx count x --circular caf\u00e9", "--no-normalize");
}

TEST_CASE("a pattern that is not UTF-8 is refused where it could only count 0") {
  const std::string latin = "\"$(printf 'caf\\351')\"";
  const IndexedFolder text("un caf\u00e9 ");
  text.check_refused("psidx count x " + latin, "--escapes");
  text.check_says(counts_of("--skip-bad un " + latin + " caf"), "1 1\n", {"skipped 1"});
  text.check_says(counts_of("--escapes 'caf\\xc3'"), "1\n", {});
  IndexedFolder("caf\xe9 noir").check_says(counts_of(latin), "1\n", {});
  IndexedFolder("cafe", "--format bytes").check_says(counts_of(latin), "0\n", {});
}

TEST_CASE("context cuts no character") {
  const IndexedFolder text("ёж жук яд");
  text.check_says("psidx locate x жук -C 2 | cut -f 7-", " \tжук\t \n", {});
  text.check_says("psidx locate x жук -C 3 | cut -f 7-", "ж \tжук\t я\n", {});
}

}  // namespace
}  // namespace psidx::test
