/// What the command does when files, disks, memory or signals go against it.

#include <random>

#include "store/file_format.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/runtime.hpp"

namespace psidx::test {
namespace {

/// A folder with a genome, "g.fa", and an older index, "i", that every failure must leave as it is.
class Site {
 public:
  explicit Site(std::size_t bases = 100'000) {
    std::mt19937 random(1);
    std::string genome = ">g\n";
    while (genome.size() < bases) genome += "ACGT"[random() % 4];
    folder_.write("g.fa", genome + '\n');
    REQUIRE(run("printf '>old\\nGATTACA\\n' | psidx build - -o i").status == 0);
    old_index_ = folder_.read("i");
  }

  [[nodiscard]] Outcome run(const std::string& script) const { return run_shell(folder_, script); }
  [[nodiscard]] const TemporaryFolder& folder() const { return folder_; }
  [[nodiscard]] const std::string& old_index() const { return old_index_; }
  [[nodiscard]] bool is_untouched() const {
    return run("ls -A").out == "g.fa\ni\n" && folder_.read("i") == old_index_;
  }

 private:
  TemporaryFolder folder_;
  std::string old_index_;
};

TEST_CASE("Compressed input that is cut short makes no index") {
  const Site site;
  for (const std::string pack : {"gzip", "bgzip", "bzip2", "xz -0", "zstd"}) {
    if (pack == "bgzip" && lacks({pack})) continue;
    for (const std::string cut : {"10000", "-4"}) {
      CAPTURE(pack, cut);
      CHECK(site.run("psidx build <(" + pack + " <g.fa 2>&- | head -c " + cut + ") -o i")
                .failed_with("cut short"));
    }
  }
  if (!lacks({"bgzip"}))
    CHECK(
        site.run("bgzip <g.fa | head -c -28 | psidx build - -o new").failed_with("bgzip data is cut short"));
  CHECK(site.is_untouched());
}

TEST_CASE("An output never replaces an input, nor another's file unasked") {
  const Site site;
  const std::string genome = site.folder().read("g.fa");
  REQUIRE(site.run("ln -s g.fa soft && ln g.fa hard && echo mine >notes && touch empty").status == 0);
  for (const std::string output : {"g.fa", "./g.fa", "soft", "hard"}) {
    CAPTURE(output);
    CHECK(site.run("psidx build g.fa --force -o " + output).failed_with("input"));
    CHECK(site.run("psidx build - --force -o " + output + " <g.fa").failed_with("input"));
  }
  CHECK(site.run("psidx build . --format text --force -o notes").failed_with("input"));
  CHECK(site.run("psidx build g.fa -o notes").failed_with("--force"));
  CHECK(site.folder().read("g.fa") == genome);
  CHECK(site.folder().read("notes") == "mine\n");
  CHECK(
      site.run("psidx build g.fa -o notes --force && psidx build g.fa -o empty && cmp notes empty").status ==
      0);
}

TEST_CASE("A build that is killed leaves the older index, and nothing else") {
  const Site site(1'000'000);
  const auto [signal, status] =
      GENERATE(table<std::string, int>({{"INT", 130}, {"TERM", 143}, {"KILL", 137}}));
  // The pipe holds less than the genome, so the build is reading when `cat` ends, and cannot finish before
  // the signal.
  const Outcome outcome =
      site.run("exec 3> >(exec env --default-signal psidx build - -o i); build=$!; cat g.fa >&3; kill -" +
               signal + " $build; wait $build");
  CHECK(outcome.status == status);
  CHECK(site.is_untouched());
}

TEST_CASE("A write that fails leaves the older index, and nothing else") {
  const Site site;
  const std::string command = GENERATE("build g.fa -o i", "add i g.fa", "merge i i -o i2");
  CHECK(site.run("ulimit -f 1; psidx " + command).failed_with("cannot write"));
  CHECK(site.is_untouched());
}

TEST_CASE("A full standard output is an error, and a closed one a quiet end") {
  const Site site;
  REQUIRE(site.run("psidx build g.fa -o i").status == 0);
  for (const std::string command :
       {"count i A", "locate i A", "extract i --all", "records i", "info i", "--help"}) {
    CAPTURE(command);
    CHECK(site.run("psidx " + command + " >/dev/full").failed_with("standard output: cannot write"));
  }
  const Outcome cut = site.run("psidx locate i A | head -n 1 | wc -l");
  CHECK(cut.status == 0);
  CHECK(cut.out == "1\n");
  CHECK(cut.err.empty());
}

TEST_CASE("A writer that cannot print its summary changes nothing, so that it can be run again") {
  const Site site;
  const std::string command = GENERATE("add i g.fa", "add i g.fa --replace", "build g.fa -o i");
  CHECK(site.run("psidx " + command + " --json >/dev/full").failed_with("standard output: cannot write"));
  CHECK(site.is_untouched());
}

TEST_CASE("What is no whole index of this version is called what it is") {
  const Site site;
  CHECK(site.run("psidx count g.fa A").failed_with("not a psidx file"));
  for (const std::size_t size : {std::size_t{5}, std::size_t{100}, site.old_index().size() - 1}) {
    site.folder().write("cut", site.old_index().substr(0, size));
    CHECK(site.run("psidx count cut A").failed_with("cut short"));
  }
  std::string newer = site.old_index();
  ++newer[offsetof(detail::FileHeader, version)];
  site.folder().write("newer", newer);
  CHECK(site.run("psidx count newer A").failed_with("newer"));
  CHECK(site.run("psidx build i -o j").failed_with("this is a psidx file"));
}

TEST_CASE("No query answers from a damaged file, unless --no-verify skips the check") {
  const Site site;
  REQUIRE(site.run("echo 1 0 | psidx perm encode - -o p; echo 1 1 | psidx perm encode - --function -o f; "
                   "echo 1 0 | psidx perm encode - --powers -o c")
              .status == 0);
  for (const std::string name : {"i", "p", "f", "c"}) {
    // The last byte is padding, which only the checksum covers.
    std::string damaged = site.folder().read(name);
    damaged.back() ^= 1;
    site.folder().write(name, damaged);
  }
  CHECK(site.run("psidx verify i").failed_with("damaged"));
  for (const std::string command : {"count i A", "locate i A", "extract i old", "records i", "perm apply p 0",
                                    "perm apply f 0", "perm apply c 0"}) {
    CAPTURE(command);
    for (const std::string flag : {"", " --verify"}) {
      const Outcome outcome = site.run("psidx " + command + flag);
      CHECK(outcome.failed_with("damaged"));
      CHECK(outcome.out.empty());
    }
    CHECK_FALSE(site.run("psidx " + command + " --no-verify").out.empty());
  }
}

TEST_CASE("Ten thousand files need few descriptors") {
  const TemporaryFolder folder;
  for (int i = 0; i < 10'000; ++i) folder.write("d/" + std::to_string(i), "<" + std::to_string(i) + ">");
  const Outcome outcome =
      run_shell(folder, "ulimit -n 64; psidx build d/* -o i && psidx count i '<' && psidx locate i '<777>'");
  CHECK(outcome.out == "<\t10000\nd/777\t0\t5\t<777>\t0\t.\n");
  CHECK(std::ranges::count(outcome.err, '\n') < 10);
}

TEST_CASE("Two builds share a temporary folder") {
  if (skips_under_a_sanitizer()) return;
  const Site site(6'000'000);
  const Outcome outcome = site.run(
      "mkdir t; psidx build g.fa -o a --tmp t --memory 40M -t 1 & psidx build g.fa -o b --tmp t --memory 40M "
      "-t 1 "
      "&& wait $! && cmp a b && psidx extract a --all -n 9000000 | cmp - g.fa && rmdir t");
  INFO(outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("Running out of memory is a message") {
  if (skips_under_a_sanitizer() || skips_under_an_emulator()) return;
  const Site site;
  CHECK(site.run("ulimit -v 200000; psidx count i -t 1 -f <(tr '\\0' A </dev/zero)").failed_with("memory"));
  CHECK(site.run("ulimit -v 200000; psidx build <(tr '\\0' A </dev/zero) -t 1 --format jsonl -o i")
            .failed_with("memory"));
  CHECK(site.is_untouched());
}

TEST_CASE("Endless input is refused at its limit, under a cap on memory and time") {
  if (skips_under_a_sanitizer()) return;
  const Site site;
  const auto endless = [&](const std::string& command, const std::string& start, char byte) {
    return site.run("ulimit -v 1000000 -t 30; psidx " + command + " <(printf '" + start + "'; tr '\\0' '" +
                    byte + "' </dev/zero)");
  };
  CHECK(
      endless("build -t 1 -o i --format fasta", ">", 'h').failed_with("the header is longer than the limit"));
  CHECK(endless("extract i -t 1 -r", "", 'r').failed_with("the line is longer than the limit"));
  CHECK(endless("count i -t 1 -f", "", 'A').failed_with("the pattern is longer than the limit"));
  CHECK(site.is_untouched());
}

}  // namespace
}  // namespace psidx::test
