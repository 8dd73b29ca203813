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
  CHECK(run_psidx(folder, {"extract", "piped", "--all"}).out == folder.read("g.fa"));

  folder.write("notes/a", "x");
  require_script(folder,
                 "psidx build notes/; test -s notes.psidx; : > empty; psidx build -t 8 empty notes/a");
  CHECK(run_psidx(folder, {"build", "-"}, "x").failed_with("-o"));
  CHECK(run_psidx(folder, {"build", "g.fa", "--tmp", "nowhere"}).failed_with("nowhere"));
  CHECK(run_psidx(folder, {"build", "g.fa", "--sample", "0"}).failed_with("--sample"));
  CHECK(run_psidx(folder, {"build", "g.fa", "--format", "text", "--alphabet", "dna"})
            .failed_with("--alphabet"));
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

TEST_CASE("an empty index, or one of another kind, replaces a good one only by force") {
  const TemporaryFolder folder;
  require_script(folder, R"(
    echo some words > a; echo 1 0 > p; : > nothing; echo '>no bases' > bare.fa
    psidx build a -o good; cp good before; cp good sealed; chmod a-w sealed; psidx perm encode p -o perm)");
  for (const std::string command :
       {"echo | psidx build - -o good", "psidx build nothing -o good", "psidx build bare.fa -o good",
        "psidx perm encode p -o good", "psidx words build a -o good", "psidx build a -o perm",
        "psidx merge good -o perm", "psidx build p -o sealed", "psidx add sealed p"}) {
    CAPTURE(command);
    CHECK(run_shell(folder, command).failed_with("--force"));
  }
  CHECK(run_shell(folder, "false | psidx build - -o good").failed_with("the pipe is empty"));
  CHECK(run_psidx(folder, {"remove", "good", "--glob", "*"}).failed_with("no record would be left"));
  require_script(folder, R"(
    cmp good before; cmp sealed before
    psidx build a -o perm --force; cmp perm before
    psidx add sealed p --force; test `psidx records sealed | wc -l` = 2
    psidx build nothing -o good --force; psidx build nothing -o new; cmp good new)");
}

TEST_CASE("no output is more readable than what it came from") {
  const TemporaryFolder folder;
  const auto [mode, expected] =
      GENERATE(table<std::string, std::string>({{"600", "600\n"}, {"640", "640\n"}, {"666", "644\n"}}));
  const Outcome outcome = run_shell(folder, "mode=" + mode + R"(; set -e; umask 022; mkdir d
    echo '>a
GATTACA' > open.fa; sed s/a/b/ open.fa > own.fa; echo 1 0 > d/p; chmod $mode own.fa d/p
    psidx build open.fa -o open; cp open grown; cp open rebuilt
    psidx build open.fa own.fa -o own; psidx build - -o redirected < own.fa; psidx build own.fa -o rebuilt
    psidx add grown own.fa; psidx add open own.fa -o added; psidx add own open.fa -o more
    psidx merge open rebuilt -o merged; psidx remove own b -o less; psidx perm encode d/p -o perm
    psidx extract own --to out; psidx locate own GATT --plot hits.svg > /dev/null
    psidx words build d -o words; psidx build d -o text; psidx extract text --to out
    stat -c %a own redirected rebuilt grown added more merged less perm words out/a.fa out/d/p hits.svg | sort -u)");
  INFO(outcome.err);
  CHECK(outcome.out == expected);
}

TEST_CASE("a file is replaced or removed however its path is spelled") {
  const TemporaryFolder folder;
  folder.write("d/b.txt", "other");
  for (const std::string path : {"a.txt", "./a.txt", "../d/a.txt", "$PWD/a.txt"}) {
    CAPTURE(path);
    require_script(folder, "cd d; path=" + path + R"(
      echo old > a.txt; psidx build . -o ../i; echo new > a.txt; psidx add ../i $path --replace
      test `psidx extract ../i --all` = othernew
      psidx remove ../i ./a.txt; test `psidx extract ../i --all` = other)");
  }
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
  for (const std::string command : {"add damaged dna.fa", "add damaged dna.fa --replace", "remove damaged x",
                                    "merge dna damaged -o both"}) {
    CAPTURE(command);
    CHECK(run_shell(folder, "psidx " + command).failed_with("damaged: damaged"));
  }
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

TEST_CASE("a build waits for an add, and an add fails if its index is changed under it") {
  const TemporaryFolder folder;
  // Opening the pipe returns once the add is reading it, and so has the lock.
  require_script(folder, R"(
    for name in old new extra; do printf '>%s\nACGT\n' $name > $name.fa; done; mkfifo pipe
    psidx build new.fa -o wanted; psidx build old.fa -o index
    psidx add index pipe & exec 3> pipe
    psidx build new.fa -o index 2> log 3>&- &
    until grep -q 'waiting for another writer' log; do kill -0 $!; sleep 0.02; done
    cat extra.fa >&3; exec 3>&-; wait; cmp index wanted

    for replace in mv cp; do
      psidx build old.fa extra.fa -o index; cp wanted other
      psidx add index pipe 2> log & exec 3> pipe
      $replace other index; cat extra.fa >&3; exec 3>&-
      status=0; wait $! || status=$?; test $status = 2; grep 'has changed it' log; cmp index wanted
    done)");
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
