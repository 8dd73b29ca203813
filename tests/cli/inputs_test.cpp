/// Genomes, folders and data sets as people have them, through the real command.

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

/// A folder with a genome, "g.fna", in which GACCATGCA is at 2.
class Workspace {
 public:
  Workspace() { folder.write("g.fna", ">c\nTTGACCATGCAAGGCTTACGATCC\n"); }

  Outcome run(const std::string& script) const { return run_shell(folder, "set -e; " + script); }

  /// What a script that must succeed prints, with spaces for tabs. `said` is then its stderr.
  std::string operator()(const std::string& script) {
    Outcome outcome = run(script);
    INFO(script << ": " << outcome.err);
    CHECK(outcome.status == 0);
    said = outcome.err;
    std::ranges::replace(outcome.out, '\t', ' ');
    return outcome.out;
  }

  TemporaryFolder folder;
  std::string said;
};

TEST_CASE("DNA that is masked with X is DNA") {
  Workspace in;
  CHECK(in("echo XXXX >> g.fna; psidx build g.fna -o i; psidx locate i TTGCATGGTC | cut -f 2,6") == "2 -\n");
  CHECK_THAT(in.said, Contains("DNA") && !Contains("warning"));
}

TEST_CASE("DNA with inosine keeps its reverse strand") {
  Workspace in;
  CHECK(in("echo I >> g.fna; psidx build - -o i < g.fna; psidx count i TTGCATGGTC") == "TTGCATGGTC 1\n");
}

TEST_CASE("DNA beside protein is an error that names one of each") {
  Workspace in;
  in.folder.write("b.faa", ">p\nMKWWPQRLEIK\n");
  CHECK(in.run("psidx build g.fna b.faa -o i").failed_with("g.fna is DNA, but"));
  CHECK(in.run("cat g.fna b.faa | psidx build - -o i").failed_with("the record p"));
  CHECK(in.run("for i in $(seq 600); do echo TTGACCATGC; done >> g.fna; cat b.faa g.fna | psidx build - -o i")
            .failed_with("--alphabet"));
  CHECK(in("psidx build g.fna b.faa --alphabet protein -o i; psidx count i WWPQ") == "WWPQ 1\n");
}

TEST_CASE("A peptide that is spelled in codes for bases goes by its file, or by --alphabet") {
  Workspace in;
  in.folder.write("a.faa", ">p\nKAAGSTVYR\n");
  in.folder.write("a.gp", "LOCUS       p 9 aa\nORIGIN\n        1 kaagstvyr\n//\n");
  for (const std::string input : {"a.faa", "a.gp", "- --alphabet protein < a.faa"})
    CHECK(in("psidx build -o i " + input + "; psidx count i AAG CTT") == "AAG 1\nCTT 0\n");
  CHECK(in.run("psidx build - -o j < a.faa").failed_with("--alphabet"));
  CHECK(in(R"(printf '>q\nGAT\n' | psidx add i -; psidx count i GAT ATC)") == "GAT 1\nATC 0\n");
}

TEST_CASE("An alignment needs --ungap or --no-ungap") {
  Workspace in;
  in.folder.write("a.fa", ">a\nTTGAC--CATGCAAGG");
  CHECK(in.run("psidx build a.fa -o i").failed_with("--no-ungap"));
  CHECK(in("psidx build a.fa --ungap -o i; psidx count i GACCATGCA") == "GACCATGCA 1\n");
  CHECK(in("psidx build a.fa --no-ungap -o i; psidx extract i --all") == ">a\nTTGAC--CATGCAAGG\n");
}

TEST_CASE("A bad row does not make text of a piped table") {
  CHECK(Workspace()
            .run(R"(printf 'id,text\n1,a\n2\n3,c\n' | psidx build - -o i)")
            .failed_with("standard input:3"));
}

TEST_CASE("A data set is known through a pipe") {
  Workspace in;
  in.folder.write("a", GENERATE(R"({"id":1,"text":"caf\u00e9"})", "id,text\n1,café\n",
                                "sep=;\nMy export\n\nid;text\n1;café\n"));
  CHECK(in("cat a | gzip | psidx build - -o i; psidx count i café id") == "café 1\nid 0\n");
}

TEST_CASE("A bad file in a folder has two ways past it") {
  const auto [make, name] = GENERATE(table<std::string, std::string>({
      {R"(printf 'PK\3\4' > d/x.zip)", "x.zip"},
      {R"((echo '>cut'; seq 60000 | tr 0-9 ACGTACGTAC) | gzip > whole; head -c -20 whole > d/cut.fa.gz)",
       "cut.fa.gz"},
      {"echo 'Some genomes, and what they are.' > d/README", "README"},
  }));
  Workspace in;
  in("mkdir d; cp g.fna d; " + make);
  const Outcome stopped = in.run("psidx build d -o i");
  CHECK(stopped.failed_with(name));
  CHECK(stopped.failed_with("--exclude"));
  CHECK(stopped.failed_with("--skip-bad"));
  in("psidx build d -o i --exclude " + name + "; psidx extract i --all | cmp - g.fna");
  in("psidx build d -o i --include '*.fna'; psidx extract i --all | cmp - g.fna");
  in("psidx build d -o i --skip-bad; psidx extract i --all | cmp - g.fna");
  CHECK_THAT(in.said, Contains(name) && Contains("left out 1 file in all"));
  in("psidx build g.fna - <(cat d/" + name + ") -o i --skip-bad < d/" + name +
     "; psidx extract i --all | cmp - g.fna");
  CHECK(in.run("cp g.fna h.fna; psidx build h.fna -o want; psidx add want d").failed_with("--skip-bad"));
  CHECK(in("psidx add want d --skip-bad; psidx records want") == "c 24\nc~2 24\n");
}

TEST_CASE("Under --skip-bad, a good pipe is read whole") {
  Workspace in;
  in("gzip < g.fna | psidx build - --skip-bad -o i; psidx extract i --all | cmp - g.fna");
}

TEST_CASE("A word index reads folders and data sets in the same way") {
  Workspace in;
  in.folder.write("d/a.csv", "id,body\nx,white whale\ny,bad,row\n");
  in.folder.write("d/b.csv", "id,body\nz,whale\n");
  CHECK(in("cp g.fna d; psidx words build d --field body --id-field id --exclude b.csv --skip-bad -o w;"
           "psidx words locate w whale | cut -f1") == "x\n");
  CHECK_THAT(in.said, Contains("left out 1 file and 1 row in all"));
}

TEST_CASE("add reads as the index was read, unless it is told") {
  Workspace in;
  in.folder.write("a.json", R"({"id":"a","title":"A","body":"one","text":"no"})");
  in.folder.write("b.csv", "id,title,body,text\nb,B,two,other\n");
  const std::string options = " --field title --field body --id-field id";
  in("gzip a.json; psidx build a.json.gz b.csv -o both" + options + "; psidx build a.json.gz -o a" + options);
  CHECK(in("psidx records both") == "a 5\nb 5\n");
  in("psidx add a b.csv -o i; cmp i both");
  in("psidx build b.csv -o b" + options + "; psidx merge a b -o i; cmp i both");
  CHECK(in("psidx add a b.csv --field body --id-field '' -o i; cp b.csv c.csv; psidx add i c.csv; psidx "
           "records i") == "a 5\nb.csv:2 3\nb 5\n");

  in("seq 2 > n; psidx build n --format lines -o l");
  CHECK(in("psidx add l g.fna -o i; psidx records i | tail -n 1") == "g.fna:2 24\n");
  CHECK(in("cp n m; psidx add l m --format auto -o i; psidx records i | tail -n 1") == "m 4\n");
  CHECK(in("psidx add l b.csv --field body -o i; psidx records i | tail -n 1") == "b.csv:2 3\n");
}

TEST_CASE("An index of GenBank entries takes more of them, and FASTA") {
  Workspace in;
  in.folder.write("a.gb", "LOCUS       a 4 bp\nORIGIN\n        1 acgt\n//\n");
  CHECK(in("psidx build a.gb -o i; cp a.gb b.gb; psidx add i b.gb g.fna; psidx records i") ==
        "a 4\na~2 4\nc 24\n");
  in("psidx build g.fna -o i; psidx build g.fna --format fasta -o j; cmp i j");
}

}  // namespace
}  // namespace psidx::test
