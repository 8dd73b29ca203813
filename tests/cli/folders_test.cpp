/// What gets into an index from checkouts, links and tar archives, and what `add` remembers.

#include <random>

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

/// A folder that is its user's home. In its scripts, `put TEXT FILE...` writes files, and `names INPUT...`
/// builds the index "i" and lists its records on one line.
class Home : public TemporaryFolder {
 public:
  Outcome run(const std::string& script) const {
    return run_shell(*this, R"sh(set -e; export HOME=$PWD GIT_CONFIG_SYSTEM=/dev/null
      unset XDG_CONFIG_HOME GIT_CONFIG_GLOBAL
      put() { local f; for f in "${@:2}"; do mkdir -p "$(dirname "$f")"; printf "$1\n" > "$f"; done; }
      held() { psidx records ~/i | cut -f1 | paste -sd' '; }
      names() { psidx build "$@" -o ~/i && held; }
      )sh" + script);
  }

  /// What a script that must succeed prints, less its last newline. `said` is then its stderr.
  std::string operator()(const std::string& script) {
    Outcome outcome = run(script);
    INFO(script << ": " << outcome.err);
    CHECK(outcome.status == 0);
    said = outcome.err;
    if (outcome.out.ends_with('\n')) outcome.out.pop_back();
    return outcome.out;
  }

  std::string said;
};

constexpr const char* make_checkout = R"(git init -q --template= r; cd r
  put code a.c lib/b.c; put secret .env .git/token key.pem out/log private lib/local
  put '*.pem\nout/' .gitignore; put local lib/.gitignore; put private .git/info/exclude
  put '\0\0\0\1Bud1' .DS_Store; put 'x\0y' logo.png; put secret ../outside; ln -s ../outside notes
  ln -s .env settings; ln -s a.c alias.c; cd ..; )";

TEST_CASE("A checkout gives its source and none of its secrets") {
  Home in;
  CHECK(in(std::string(make_checkout) + "names r") == "r/a.c r/lib/b.c");
  CHECK_THAT(
      in.said,
      Contains("left out 4 hidden files and 1 hidden folder (--hidden), 3 files and 1 folder that "
               "git ignores (--no-gitignore), 1 binary file (--format bytes), 2 linked files (--follow)"));
  CHECK(in("names r/lib") == "r/lib/b.c");
  CHECK(in("names r --hidden") == "r/.env r/.gitignore r/a.c r/lib/.gitignore r/lib/b.c");
  CHECK(in("names r --no-gitignore") == "r/a.c r/key.pem r/lib/b.c r/lib/local r/out/log r/private");
  CHECK(in("names r --format bytes") == "r/a.c r/lib/b.c r/logo.png");
  CHECK(in("names r --follow") == "r/a.c r/lib/b.c r/notes r/settings");
  CHECK(in("names r --follow --exclude .env") == "r/a.c r/lib/b.c r/notes");
  CHECK(in("names r --hidden --no-gitignore --include token") == "r/.git/token");
  CHECK(in("names r r/.env") == "r/a.c r/lib/b.c r/.env");
  CHECK(in.run("names r --include '*.pem'").failed_with("--no-gitignore"));
  CHECK(in("psidx words build r -o w; psidx words count w code secret | cut -f2 | paste -sd' '") == "2 0");
}

TEST_CASE("The user's own rules and a worktree's are found where git finds them") {
  const std::string setup = GENERATE(
      "put b .config/git/ignore", "export XDG_CONFIG_HOME=~/x; put b x/git/ignore",
      "put b mine; put a .config/git/ignore; git config --global core.excludesFile '~/mine'",
      "put b 'my # rules'; git -C r config core.excludesFile ~/'my # rules'",
      R"(put b mine; put '[Core] ExcludesFile = ~/mine ; why' more; git config --global include.path more)",
      R"(put b mine; put '[core]\n\texcludesfile=~/mine' more; git config --global 'includeIf.gitdir:r/.path' more)",
      "put /b r/.git/info/exclude");
  CAPTURE(setup);
  Home in;
  in("git init -q --template= r; git -C r -c user.name=n -c user.email=e commit -q --allow-empty -m m;"
     "git -C r worktree add -q ../w; put text r/a r/b w/a w/b");
  for (const std::string top : {"r", "w"}) {
    CHECK(in(setup + "; cd " + top + "; git ls-files -o --exclude-standard; names .") == "a\n./a");
  }
}

TEST_CASE("Ignore rules hold however their file was saved") {
  const std::string save = GENERATE("sed 's/$/\\r/'", "tr '\\n' '\\r'", "iconv -t UTF-16", "sed 's/$/  /'");
  CAPTURE(save);
  Home in;
  CHECK(in("put text d/a d/b d/c; printf 'b\\nc\\n' | " + save + " > d/.gitignore; names d") == "d/a");
}

TEST_CASE("A damaged part of a data set is an error") {
  Home in;
  CHECK(in.run(R"(put 'x\0' set/a.parquet; : > set/_SUCCESS; names set)").failed_with("a.parquet"));
}

TEST_CASE("Text with zero bytes or compression is not taken for binary") {
  Home in;
  CHECK(in(R"(put word d/a; gzip -k d/a; iconv -t UTF-16 d/a > d/b; put 'x\0y' d/c; gzip d/c; names d)") ==
        "d/a d/a.gz d/b");
  CHECK(in("mkdir e; iconv -t UTF-16LE d/a > e/a; names e --encoding UTF-16LE") == "e/a");
}

TEST_CASE("Globs choose among the inputs that are named") {
  Home in;
  in("put text d/a.c d/b.txt d/prod.env d/vendor/c.c");
  CHECK(in("cd d; names * --exclude '*.env' --exclude vendor") == "a.c b.txt");
  CHECK(in("cd d; names * --include '*.c'") == "a.c vendor/c.c");
  CHECK(in("cd d/vendor; names ../a.c ../b.txt --exclude '.*'") == "../a.c ../b.txt");
  CHECK(in("names d --exclude '*/'") == "d/a.c d/b.txt d/prod.env");
  CHECK(in.run("names d/prod.env --exclude '*.env'").failed_with("--exclude"));
}

TEST_CASE("Sequences and data sets are read though git ignores them or they are linked to") {
  Home in;
  in(R"(git init -q --template= .; put '*.fa\n*.jsonl\n*.log\nraw/' .gitignore; for n in a b c d; do put ">$n\nACGT" store/$n.fa; done
        mkdir -p g/raw far; cp store/a.fa g; ln -s ../store/b.fa g; cp store/c.fa g/raw; cp store/d.fa far; ln -s ../far g/more
        ln -s .. g/up; put secret g/run.log g/.env; put 'x\0y' g/a.fa.bwt; put 'a\t4' g/a.fa.fai)");
  CHECK(in("names g") == "a b d c");
  CHECK(in("names g --no-follow") == "a c");
  CHECK(in.run("names g --gitignore").failed_with("--no-gitignore"));
  CHECK(in.run("ln -s gone g/e.fa; names g").failed_with("e.fa"));

  in(R"(put '{"text":"row"}' set/a.jsonl set/b.jsonl set/_temporary/c.jsonl; put '{}' set/_committed_1; : > set/_SUCCESS)");
  CHECK(in("names set") == "set/a.jsonl:1 set/b.jsonl:1");
  CHECK(in("names set/*") == "set/a.jsonl:1 set/b.jsonl:1");
  CHECK(in.run("put {} set/_delta_log/0.json; names set").failed_with("--exclude _delta_log"));
  // Beside source they are logs and scratch.
  CHECK(in("put code tool/a.c; cp -r set/*.jsonl g/raw tool; names tool") == "tool/a.c");
  CHECK(in("names tool --no-gitignore --exclude raw") == "tool/a.c tool/a.jsonl tool/b.jsonl");
  CHECK(in("names tool --field text --exclude raw --exclude a.c") == "tool/a.jsonl:1 tool/b.jsonl:1");
  CHECK(in("names tool --field text --exclude raw").ends_with("tool/a.jsonl:1 tool/b.jsonl:1"));
}

TEST_CASE("Among source, alignments and JSON Lines stay text") {
  Home in;
  in(R"(put code d/a.c d/b.c d/c.c; put '@HD\tVN:1.6' d/x.sam; put '{"id":"key","text":"row"}' d/y.jsonl)");
  CHECK(in("names d; psidx count i key VN | cut -f2") == "d/a.c d/b.c d/c.c d/x.sam d/y.jsonl\n1\n1");
}

TEST_CASE("A file is read once, however it is named") {
  Home in;
  in("put text d/b d/e/c; ln -s b d/a; ln d/b hard; ln -s d/e linked");
  CHECK(in("names d/b ./d/b d/e/../b ~/d//b d/a hard") == "d/b");
  CHECK(in("names d/e/c d d/ linked") == "d/e/c d/b");
  CHECK(in("ln d/b d/twin; names d/b d d/twin; rm d/twin") == "d/b d/e/c d/twin");
  CHECK(in("ln -s . d/loop; ln -s e d/also; names d --follow") == "d/b d/e/c");
}

TEST_CASE("A tar archive gives what its folder does") {
  const std::string tar_format = GENERATE("gnu", "pax", "ustar", "v7");
  const std::string options = GENERATE("", "--hidden --exclude 'lib/*.c'", "--no-gitignore --format lines");
  CAPTURE(tar_format, options);
  Home in;
  // The folder takes the archive's name, so that the records have the same.
  in(std::string(make_checkout) + "put word 'r/é ü'; ln r/a.c r/twin.c; mv r x; psidx build x -o want " +
     options + "; tar -C x -czf packed --format " + tar_format +
     " .; rm -r x; mv packed x; psidx build x -o i " + options + "; cmp i want");
}

TEST_CASE("A genome's tar is read by name and through a pipe") {
  Home in;
  in(R"(put '>chr1\nACGT' g/chr1.fa; put '>chr2\nGGCC' g/chr2.fa; put 'x\0' g/._chr1.fa
        gzip g/chr2.fa; mkdir all; tar -C g -czf all/chromFa.tar.gz chr2.fa.gz ._chr1.fa chr1.fa)");
  for (const std::string input : {"all/chromFa.tar.gz", "all", "- < all/*", "<(zcat all/* | zstd)"})
    CHECK(in("psidx build -o i " + input + "; psidx extract i --all") == ">chr1\nACGT\n>chr2\nGGCC");
  CHECK(in("names all/* --include 'chr1.*'") == "chr1");
  CHECK(in("names - --skip-bad < all/*") == "chr1 chr2");
  CHECK(in("cat <(tar -C g -c chr1.fa) <(tar -C g -c chr2.fa.gz) | names -") == "chr1 chr2");
  CHECK(in("names all/* --format text; names all/* --format bytes") ==
        "all/chromFa.tar.gz\nall/chromFa.tar.gz");
  CHECK(in.run("names all/* --include '*.txt'").failed_with("--include"));
}

TEST_CASE("A tar's members are named within it, and its links lead nowhere else") {
  Home in;
  in("put old d/a; put secret s; ln -s ~/s d/far; ln -s ../../s d/up; tar -cf t.tar d; put new d/a; "
     "tar -rf t.tar d/a");
  CHECK(in("names t.tar --follow; psidx count i old new | cut -f2") == "t.tar/d/a\n0\n1");
  CHECK(in("cd d; tar -cP ../s | names -") == "s");
  CHECK(in("mkdir e; cp t.tar d/a e; names e") == "e/a");
}

TEST_CASE("A tar that is cut short is an error, even between two members") {
  Home in;
  in("put text a b good; tar -cf whole a b");
  std::mt19937 random(1);
  for (const auto size : {300UL, 512UL, 1024UL, 2048UL, 512 + random() % 1536, 512 + random() % 1536}) {
    CAPTURE(size);
    CHECK(in.run("head -c " + std::to_string(size) + " whole > cut.tar; names cut.tar")
              .failed_with("cut short"));
  }
  CHECK(in.run("head -c 1024 whole | names -").failed_with("cut short"));
  CHECK(in.run("gzip < whole | head -c -4 > cut.tgz; names cut.tgz").failed_with("cut short"));
  CHECK(in("names cut.tar good --skip-bad") == "good");
}

TEST_CASE("An option for sequences is refused for text") {
  Home in;
  in(R"(put '{"id":"a","text":"b"}' a.jsonl)");
  CHECK(in.run("names a.jsonl --ungap").failed_with("--ungap is for sequences"));
  CHECK(in.run("names a.jsonl --id-field id --prefix-names").failed_with("--prefix-names is for sequences"));
  CHECK(in("names a.jsonl --prefix-names") == "a.jsonl:1");
}

TEST_CASE("A pipe that gives nothing is an error") {
  Home in;
  CHECK(in.run("put text a; names a <(false)").failed_with("the pipe is empty"));
  CHECK(in.run("names a - --skip-bad < <(false | gzip)").failed_with("the pipe is empty"));
}

TEST_CASE("add chooses files as the build did, unless it is told") {
  Home in;
  in("put text d/a.c d/.b.c d/c.h d/key.c d/gen.c d/d.txt; put gen.c d/.gitignore");
  const std::string build = "psidx build d -o i --hidden --no-gitignore --include '*.c' --exclude 'key*'; ";
  CHECK(in(build + "cp i want; psidx add i d --replace; cmp i want; held") == "d/.b.c d/a.c d/gen.c");
  CHECK(in("cp -r d e;" + build + "psidx add i e --no-hidden --gitignore; held") ==
        "d/.b.c d/a.c d/gen.c e/a.c");
  CHECK(in(build + "psidx add i e --exclude a.c; held") == "d/.b.c d/a.c d/gen.c e/.b.c e/gen.c");
  CHECK(in(build + "psidx add i e --include '*.h'; held") == "d/.b.c d/a.c d/gen.c e/c.h");
  CHECK(in(build + "psidx remove i d/a.c; psidx add i e; held") == "d/.b.c d/gen.c e/.b.c e/a.c e/gen.c");
  CHECK(in(build + "psidx add i e --include '*.c' --no-hidden; held") ==
        "d/.b.c d/a.c d/gen.c e/a.c e/gen.c");
  CHECK(in(build + "psidx add i e --include 'key*'; held") == "d/.b.c d/a.c d/gen.c e/key.c");
  for (const std::string replace : {"", " --replace"}) {
    CHECK(in(build + "psidx add i e/a.c --exclude gen.c" + replace + "; psidx add i e --replace; held") ==
          "d/.b.c d/a.c d/gen.c e/a.c e/.b.c");
  }
  // A merged index leaves out what either part did.
  CHECK(in(build + "psidx build d/c.h -o j; psidx merge j i -o k; psidx add k e -o i; held") ==
        "d/c.h d/.b.c d/a.c d/gen.c e/a.c e/c.h e/d.txt");
}

TEST_CASE("add reads files as the build did, unless it is told") {
  Home in;
  in(R"(put '>c\nAC--GT' a.fa b.fa c.fa; put '>c\n5' bad.fa; psidx build a.fa --ungap --prefix-names --skip-bad -o i)");
  CHECK(in("psidx add i b.fa bad.fa; psidx add i c.fa --no-ungap --no-prefix-names; psidx records i") ==
        "a#c\t4\nb#c\t4\nc\t6");
  CHECK(in.run("psidx add i bad.fa --no-skip-bad").failed_with("bad.fa:2"));
  CHECK(in(R"(put 'caf\xe9' a b; put café c d; psidx build a --encoding latin1 -o t; psidx add t b
              psidx add t c --encoding utf-8; psidx add t d --format bytes; psidx count t café)") ==
        "café\t4");
  in("psidx build c -o t; psidx build c --no-hidden --no-skip-bad --no-prefix-names -o u; cmp t u");
}

}  // namespace
}  // namespace psidx::test
