#include <random>

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

std::string random_genome(std::size_t records, std::size_t length) {
  std::mt19937 random(records);
  std::string fasta;
  for (std::size_t record = 0; record < records; ++record) {
    fasta += ">r" + std::to_string(random()) + '\n';
    for (std::size_t i = 0; i < length; ++i) fasta += "ACGT"[random() % 4];
    fasta += '\n';
  }
  return fasta;
}

void require_script(const TemporaryFolder& folder, const std::string& script) {
  const Outcome outcome = run_shell(folder, "set -e\n" + script);
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
}

}  // namespace

TEST_CASE("build names its index, logs its stages and sums up") {
  const TemporaryFolder folder;
  folder.write("g.fa", ">a\nACGT\n>b\nGG\n");
  const Outcome built = run_psidx(folder, {"build", "g.fa"});
  CHECK(built.status == 0);
  CHECK(built.out.empty());
  CHECK_THAT(built.err, Contains("psidx: reading") && Contains("psidx: sorting") &&
                            Contains("psidx: writing") && Contains("g.fa.psidx: 2 records, 6 symbols") &&
                            Contains("peak memory") && !Contains("\r"));
  const Outcome piped = run_psidx(folder, {"build", "-", "-o", "piped", "-q", "--json"}, folder.read("g.fa"));
  CHECK(piped.err.empty());
  CHECK_THAT(piped.out, StartsWith(R"({"index":"piped","records":2,"symbols":6,)"));
  CHECK(folder.read("piped") == folder.read("g.fa.psidx"));

  folder.write("notes/a", "x");
  require_script(folder,
                 "psidx build notes/; test -s notes.psidx; : > empty; psidx build -t 8 empty notes/a");
  CHECK(run_psidx(folder, {"build", "-"}, "x").failed_with("-o"));
  CHECK(run_psidx(folder, {"build", "g.fa", "--tmp", "nowhere"}).failed_with("nowhere"));
  CHECK(run_psidx(folder, {"build", "g.fa", "--sample", "0"}).failed_with("--sample"));
}

TEST_CASE("no input is ever replaced, and another's file only by force") {
  const TemporaryFolder folder;
  folder.write("g.fa", ">a\nACGT\n");
  folder.write("thesis", "precious");
  require_script(folder, "ln -s g.fa link; psidx build g.fa -o one; psidx build g.fa -o two");
  CHECK(run_psidx(folder, {"build", "g.fa", "-o", "link", "--force"}).failed_with("also an input"));
  CHECK(run_psidx(folder, {"add", "one", "g.fa", "-o", "g.fa", "--force"}).failed_with("also an input"));
  CHECK(run_psidx(folder, {"merge", "one", "two", "-o", "two"}).failed_with("also an input"));
  CHECK(run_psidx(folder, {"build", "g.fa", "-o", "thesis"}).failed_with("--force"));
  CHECK(run_psidx(folder, {"add", "thesis", "g.fa"}).failed_with("thesis"));
  CHECK(folder.read("g.fa") == ">a\nACGT\n");
  CHECK(folder.read("thesis") == "precious");
  require_script(folder, "psidx build g.fa -o thesis --force; cmp thesis one");
}

TEST_CASE("add and merge give the file that one build gives") {
  const TemporaryFolder folder;
  folder.write("a.fa", ">x first\nACGTacgtNNAC\n>x\nGGn\n" + random_genome(3, 900));
  folder.write("b.fa", ">x again\nggaCUUR\n>empty\n" + random_genome(2, 700));
  folder.write("a.txt", std::string(3000, '\n') + "one\n");
  folder.write("b.txt", "two\nlines" + std::string(3000, 'z'));
  require_script(folder, R"(
    for kind in fa txt; do for options in '' '--psi strict --sample 5'; do
      psidx build a.$kind b.$kind -o whole $options
      psidx build a.$kind -o a --psi runs --sample 3
      psidx build b.$kind -o b
      psidx merge a b -o merged $options; cmp merged whole
      psidx add a b.$kind -o added $options; cmp added whole
      psidx add a b.$kind $options; cmp a whole
    done; done
    psidx build a.txt -o dense --sample 2 --psi strict
    psidx merge dense -o anew; psidx build a.txt -o usual; cmp anew usual)");
}

TEST_CASE("remove and add --replace give the file that one build gives") {
  const TemporaryFolder folder;
  for (const char* name : {"a.c", "b.c", "b.log", "deep/c.log"})
    folder.write(std::string("src/") + name, name);
  require_script(folder, R"(
    psidx build src -o index --profile fast
    psidx remove index --glob '*.log' -o less; rm src/b.log src/deep/c.log
    psidx build src -o fresh --profile fast; cmp less fresh
    printf 'src/b.log\r\n' | psidx remove index -f - src/deep/c.log --json | grep '"removed":2'; cmp index fresh
    echo edited > src/b.c; psidx add index src/b.c --replace
    psidx build src -o fresh --profile fast; cmp index fresh
    psidx merge index --profile small -o small; psidx build src -o fresh --profile small; cmp small fresh)");
  CHECK(run_psidx(folder, {"remove", "index", "src/a.c", "src/gone.c"}).failed_with("src/gone.c"));
  CHECK(run_psidx(folder, {"remove", "index"}).failed_with("--glob"));
  CHECK(run_psidx(folder, {"remove", "index", "src/a.c", "-o", "index"}).failed_with("also an input"));
  CHECK(run_psidx(folder, {"records", "index"}).out == "src/a.c\t3\nsrc/b.c\t7\n");
}

TEST_CASE("add and merge refuse to mix kinds, and to pass on damage") {
  const TemporaryFolder folder;
  folder.write("dna.fa", random_genome(1, 5000));
  folder.write("protein.fa", ">p\nMEQLFP\n");
  folder.write("prose", "words");
  require_script(folder, "psidx build dna.fa -o dna; psidx build protein.fa -o protein");
  const std::string before = folder.read("dna");
  CHECK(run_psidx(folder, {"add", "dna", "protein.fa"}).failed_with("protein"));
  CHECK(run_psidx(folder, {"add", "dna", "prose"}).failed_with("text"));
  CHECK(run_psidx(folder, {"merge", "dna", "protein", "-o", "both"}).failed_with("protein"));
  CHECK(folder.read("dna") == before);

  std::string damaged = before;
  damaged[damaged.size() - 1000] ^= 1;
  folder.write("damaged", damaged);
  CHECK(run_psidx(folder, {"add", "damaged", "dna.fa"}).failed_with("damaged:"));
}

TEST_CASE("adds at once lose nothing, and a killed one leaves the index as it was") {
  const TemporaryFolder folder;
  folder.write("g.fa", random_genome(1, 200'000));
  require_script(folder, R"(
    psidx build g.fa -o index; cp index before; mkfifo pipe
    psidx add index pipe & exec 3> pipe; echo '>cut' >&3; kill -KILL $!; wait $! || true; exec 3>&-
    cmp index before
    for i in 1 2 3 4; do printf '>new%s\nACGT\n' $i | psidx add index - & done; wait
    test `psidx records index | grep -c new` = 4
    ls -A | xargs | grep -x 'before g.fa index pipe')");
}

TEST_CASE("too small a budget is refused with one that works, and that gives the same bytes") {
  const TemporaryFolder folder;
  folder.write("g.fa", random_genome(3, 2'000'000));
  const Outcome refused = run_psidx(folder, {"build", "g.fa", "--memory", "1M"});
  REQUIRE(refused.failed_with("will do"));
  const std::string rest = refused.err.substr(refused.err.rfind("--memory "));
  const std::string enough = rest.substr(0, rest.find(" will do"));
  require_script(folder, "mkdir tmp; psidx build g.fa -o bounded --tmp tmp " + enough +
                             "; psidx build g.fa -o free; cmp bounded free; rmdir tmp");
}

}  // namespace psidx::test
