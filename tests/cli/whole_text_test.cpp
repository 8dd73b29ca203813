#include <string>

#include "cli/indexed_folder.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

TEST_CASE("kmers agrees with jellyfish", "[windows]") {
  if (lacks({"jellyfish"})) return;
  Dice dice(7);
  std::string fasta;
  for (const std::string& record :
       dice.records(6, 1500, "ACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTN")) {
    fasta += ">a" + std::to_string(fasta.size()) + "\nA" + record + "\n";
    fasta +=
        ">b" + std::to_string(fasta.size()) + "\na" + reverse_complement_of(record.substr(0, 300)) + "\n";
  }
  const IndexedFolder folder(fasta);
  for (const std::string k : {"4", "11", "31"}) {
    for (const bool has_both : {true, false}) {
      folder.output("jellyfish count -s 20k -o counts in -m " + k + (has_both ? " -C" : ""));
      const std::string ours = "psidx kmers x -k " + k + (has_both ? "" : " --strand forward");
      folder.check_same(ours + " --histogram", "jellyfish histo counts | tr ' ' '\\t'");
      folder.check_same(ours + " --top 0", "jellyfish dump -ct counts | LC_ALL=C sort -k 2,2nr -k 1,1");
    }
  }
}

TEST_CASE("the questions about the whole text print rows, notes and plots", "[windows]") {
  const IndexedFolder folder(">a\nGATTACANNGATTACA\n>b\nCCTGTAATCC\n");
  folder.check_says("psidx repeats x -l 7", "a\t0\t7\na\t9\t16\nb\t2\t9\n", {"21 of 26 bases (80.77%)"});
  CHECK(folder.output("psidx repeats x -l 7 --later --strand forward --memory 1M --json") ==
        "{\"record\":\"a\",\"start\":9,\"end\":16}\n");
  CHECK(folder.output("psidx kmers x -k 7 --min-count 2") == "GATTACA\t3\n");
  CHECK(folder.output("psidx mappability x -k 7 --max-count 2 b") == "b\t0\t2\t1\nb\t2\t3\t2\nb\t3\t4\t1\n");

  CHECK_THAT(folder.output("psidx repeats x -l 7 --plot r.svg && cat r.svg"), Contains("21 repeated bases"));
  CHECK_THAT(folder.output("psidx kmers x -k 7 --plot k.svg && cat k.svg"),
             Contains("4 distinct k-mers, 3 with"));
  CHECK_THAT(folder.output("psidx mappability x -k 7 --plot m.svg && cat m.svg"),
             Contains("3 unique windows"));
  CHECK_THAT(folder.output("psidx kmers x -k 99 --histogram --plot k.svg && cat k.svg"),
             Contains("0 distinct"));

  folder.check_refused("psidx kmers x", "give -k");
  folder.check_refused("psidx kmers x -k 3 --top 2 --histogram", "--top");
  folder.check_refused("psidx repeats x -l 7 --memory 1K", "--memory 1M will do");
  folder.check_refused("psidx mappability x -k 9 -m 5", "-m may be 4 at most");
  folder.check_refused("psidx mappability x -k 3 c", "'c'");
}

TEST_CASE("words overlap finds a copy whose case and lines have changed", "[windows]") {
  const IndexedFolder folder("It was the best of times,\nit was the worst of times.\n");
  CHECK(folder.output(
            "psidx words build -q in -o w && psidx words overlap w -n 4 'BEST of times: it *was* fun' '?'") ==
        "BEST of times: it *was* fun\t5\t6\t0.833\tin\n?\t0\t0\t0.000\t.\n");
}

}  // namespace
}  // namespace psidx::test
