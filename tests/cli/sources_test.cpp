#include "cli/indexed_folder.hpp"
#include "psidx/build/build.hpp"

namespace psidx::test {
namespace {

/// With `x`, an index of four genomes. Two primers face each other in the first, have a mismatch in the
/// second, and lie in two contigs in the third.
struct FourIsolates : IndexedFolder {
  FourIsolates() : IndexedFolder(">c\nACGT\n") {
    write("g/a.fa", ">c1 plasmid\nTTGACCATGCAAGGCTTCCCCCCCCCCGATTGCATGCCTGAGTAA\n");
    write("g/b.fa", ">c2\nTTGACCATGCAAGGCATCCCCCCCCCCGATTGCATGCCTGAGTAA\n");
    write("g/c.fa", ">c3\nTTGACCATGCAAGGCTTCC\n>c4\nCCGATTGCATGCCTGAGTAA\n");
    write("g/d.fa", ">c5\nAAAAAAAAAAAAAAAAAAAA\n");
    write("pair", "V4\tGACCATGCAAGGCTT\tACTCAGGCATGCAATC\n");
    output("psidx build -q g -o x");
  }
};

TEST_CASE("sources are listed and chosen") {
  const FourIsolates folder;
  CHECK(folder.output("psidx sources x --header --source '[cd]'") ==
        "source\tpath\trecords\tsymbols\nc\tg/c.fa\t2\t39\nd\tg/d.fa\t1\t20\n");
  CHECK(folder.output("psidx records x --source '!c' --source '!d' --show source --show header") ==
        "c1\t45\ta\tc1 plasmid\nc2\t45\tb\tc2\n");
  CHECK(folder.output("psidx locate x GACCATGCAAGGCTT -m 1 --best --source b --show source") ==
        "c2\t2\t17\tGACCATGCAAGGCTT\t1\t+\tb\n");
  folder.check_same("psidx extract x --source c", "cat g/c.fa");
  folder.check_refused("psidx extract x --source c c1:1-4", "source 'a'");
  folder.check_says("psidx extract x --source c c1:1-4 c3:1-4 -c", ">c3:1-4\nTTGA\n", {"other sources: 1"});
  for (const std::string command :
       {"count x A", "locate x A", "mem x A", "pcr x -f pair", "extract x", "records x"})
    folder.check_refused("psidx " + command + " --source z", "no source that matches 'z'");
}

TEST_CASE("an index with no stored sources says that its sequences are one source") {
  const IndexedFolder folder("x");
  IndexBuilder builder;
  builder.add_sequence("c", "GACCATGC");
  builder.save(folder.path("old"));
  folder.check_says("psidx count old GACC --by-source", "GACC\tunknown\t1\n", {"stores no sources"});
}

TEST_CASE("counts and shares come by source, and as a matrix") {
  const FourIsolates folder;
  const std::string count = "psidx count x GACCATGCAAGGCTT ACACAC AAAAAAAAAA ";
  CHECK(folder.output(count + "--by-source --header") ==
        "label\tsource\tcount\nGACCATGCAAGGCTT\ta\t1\nGACCATGCAAGGCTT\tc\t1\nAAAAAAAAAA\td\t11\n");
  CHECK(folder.output(count + "--matrix --plot m.svg") ==
        "label\ta\tb\tc\td\nGACCATGCAAGGCTT\t1\t0\t1\t0\nACACAC\t0\t0\t0\t0\nAAAAAAAAAA\t0\t0\t0\t11\n");
  CHECK_THAT(folder.read("m.svg"), Contains("3 rows by 4 sources"));
  CHECK(folder.output("psidx count x GACCATGC --matrix --by-record --source c --json") ==
        "{\"label\":\"GACCATGC\",\"counts\":{\"c3\":1,\"c4\":0}}\n");
  CHECK(folder.output("psidx mem x 5-GACCATGCAAGGCTT-3 -l 10 --share --by-source | cut -f 2-") ==
        "a\t15\t15\t1.000\nb\t13\t15\t0.867\nc\t15\t15\t1.000\n");
  CHECK(folder.output("psidx mem x GACCATGCAAGGCTT -l 10 --share --matrix | cut -f 2-") ==
        "a\tb\tc\td\n1.000\t0.867\t1.000\t0.000\n");
  folder.check_refused("psidx mem x ACGT --by-source", "--share");
  folder.check_refused(count + "--by-source --by-record", "not both");
  folder.check_refused(count + "--plot m.svg", "--matrix");
  folder.check_refused(count + "--show source", "--by-record");
}

TEST_CASE("pcr's summary tells which sources amplify, and why the others do not") {
  const FourIsolates folder;
  folder.check_says("psidx pcr x -f pair --summary --header --plot gel.svg",
                    "label\tsource\tstatus\tproducts\tsizes\tforward\treverse\n"
                    "V4\ta\tok\t1\t41\t...............\t................\n"
                    "V4\tb\tmismatch\t0\t.\t.............A.\t................\n"
                    "V4\tc\tapart\t0\t.\t...............\t................\n"
                    "V4\td\tno_site\t0\t.\t-\t-\n",
                    {"V4: 1 of 4"});
  CHECK_THAT(folder.read("gel.svg"), Contains("1 product of 4 sources"));
  folder.check_says("psidx pcr x -f pair --summary --by-record --source c | cut -f 2,3,7",
                    "c3\tno_site\t-\nc4\tno_site\t................\n", {"V4: 0 of 2"});
  folder.write("ring.fa", ">ring\nCCAGAGTAAAAAAAAAATTGACCATGCAAGGCTTCCCCCCCCCCGATTGCATG\n");
  CHECK(folder.output("psidx build -q ring.fa -o r; psidx pcr r -f pair --summary --circular | cut -f 3,7") ==
        "mismatch\t....T...........\n");
  folder.check_refused("psidx pcr x -f pair --summary --fasta", "--summary");
}

TEST_CASE("a header names the columns, even if there is no row") {
  const FourIsolates folder;
  CHECK(folder.output("psidx locate x ACACAC --header") == "record\tstart\tend\tlabel\tmismatches\tstrand\n");
  folder.check_same("psidx locate x GACC --header --json", "psidx locate x GACC --json");
  folder.check_same("psidx locate x GACC --header | psidx extract x --bed -",
                    "psidx locate x GACC | psidx extract x --bed -");
  CHECK(folder.output("psidx verify x x --header") == "path\tstatus\nx\tok\nx\tok\n");
  CHECK(folder.output("psidx update x --header") == "change\tpath\n");
  CHECK(folder.output("echo 1 0 | psidx perm encode - -o p -q; psidx perm apply p 0 --header") ==
        "value\n1\n");
  folder.check_refused("psidx locate x GACC --header --sam", "--header");
}

TEST_CASE("kept fields are shown beside rows, for both kinds of index") {
  const IndexedFolder folder(R"({"text": "red fox", "url": "u\t1", "label": "L", "a\"b": 1}
{"text": "red hen", "offset": "far"}
)",
                             R"(--format jsonl --keep url --keep label --keep offset --keep 'a"b')");
  CHECK(folder.output("psidx locate x red --show url --show source | cut -f 1,7-") ==
        "in:1\tu\\t1\tin\nin:2\t.\tin\n");
  CHECK(folder.output(R"(psidx count x fox --by-record --show label --show 'a"b' --json)") ==
        R"({"label":"fox","record":"in:1","count":1,"kept_label":"L","a\"b":"1"})"
        "\n");
  CHECK(folder.output("psidx grep x red --show offset") == "in:1:red fox\t.\nin:2:red hen\tfar\n");
  CHECK(folder.output("psidx records x --show offset --header") ==
        "name\tlength\toffset\nin:1\t7\t.\nin:2\t7\tfar\n");
  folder.check_refused("psidx locate x red --show title", "--keep title");
  folder.check_refused("psidx locate x red --show header", "no 'header'");
  folder.check_refused("psidx grep x red -c --show url", "for lines");
  folder.output("psidx words build -q in -o w --format jsonl --keep offset");
  CHECK(folder.output("psidx words find w hen --show offset --header") == "record\toffset\nin:2\tfar\n");
  CHECK(folder.output("psidx words locate w hen --show offset --show source | cut -f 7-") == "far\tin\n");
  CHECK(folder.output("psidx words sources w") == "in\tin\t2\t4\n");
}

TEST_CASE("a share of text in each source is that of the source alone, in either normal form") {
  const IndexedFolder folder("x");
  folder.write("t/a", "le caf\u00e9 du coin est ferm\u00e9 le lundi");
  folder.write("t/b", "un cafe\u0301 du coin est ouvert");
  folder.write("q", "le caf\u00e9 du coin est ouvert le lundi\ncaf\u00e9\ncoin\n");
  folder.output("psidx build -q t -o x");
  for (const std::string source : {"t/a", "t/b"}) {
    const std::string alone = "psidx build -q " + source + " -o one; psidx mem one -f q -l 9 --share";
    folder.check_same("psidx mem x -f q -l 9 --share --by-source | grep " + source + " | cut -f 1,3-", alone);
    folder.check_same("psidx mem x -f q -l 9 --share --source " + source, alone);
  }
}

}  // namespace
}  // namespace psidx::test
