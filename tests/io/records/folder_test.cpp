/// Choosing among a folder's files, with git and ripgrep for oracles, and leaving out the bad ones.

#include <algorithm>
#include <random>
#include <sstream>

#include "base/progress_meter.hpp"
#include "base/progress_polling.hpp"
#include "io/reading.hpp"
#include "psidx/error.hpp"
#include "psidx/input/survey.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

Strings files_or_none(const std::string& root, const InputOptions& options) {
  try {
    return input_files(Strings{root}, {}, options);
  } catch (const InputError& error) {
    CHECK_THAT(error.what(), Contains("no file to index"));
    return {};
  }
}

/// A tree "t" of a few names, and globs that often match some of them.
class RandomTree {
 public:
  explicit RandomTree(unsigned seed) : random_(seed) {
    for (int i = 0; i < 60; ++i)
      folder.write("t/" + some_folder() + pick({"a.c", "b.o", "ab", ".b", "c d", "#a"}), "x");
  }

  std::string some_folder() {
    std::string path;
    for (auto depth = random_() % 4; depth > 0; --depth) path += pick({"a/", "b/", "c.o/"});
    return path;
  }

  std::string some_glob() {
    std::string glob = pick({"", "", "", "/"});
    for (auto depth = random_() % 5 / 2; depth > 0; --depth) glob += pick({"a/", "b/", "*/", "**/"});
    return glob + pick({"*.o", "a", "b/", "a*", "?b", "[a-b].[!o]", "*", "a/**", "\\#a", "c\\ d", "*.o/"});
  }

  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  /// The files that psidx takes from `root`, by their paths below it.
  Strings listed(const std::string& root, const InputOptions& options) const {
    Strings paths = files_or_none(folder.path(root), options);
    for (std::string& path : paths) path.erase(0, folder.path(root).size() + 1);
    return paths;
  }

  Strings listed_from_inside(const InputOptions& options) const {
    const std::filesystem::path outside = std::filesystem::current_path();
    std::filesystem::current_path(folder.path("t"));
    Strings paths = files_or_none(".", options);
    std::filesystem::current_path(outside);
    for (std::string& path : paths) path = std::filesystem::path(path).lexically_normal();
    return paths;
  }

  Strings printed_by(const std::string& script) const {
    const Outcome outcome =
        run_shell(folder, "export HOME=$PWD XDG_CONFIG_HOME=$PWD; " + script + " | LC_ALL=C sort");
    REQUIRE(outcome.err.empty());
    Strings lines;
    std::istringstream text(outcome.out);
    for (std::string line; std::getline(text, line);) lines.push_back(line);
    return lines;
  }

  TemporaryFolder folder;

 private:
  std::mt19937 random_;
};

TEST_CASE("A folder is read without what git ignores") {
  RandomTree tree(GENERATE(range(0, 25)));
  std::string all_rules;
  for (const std::string& place : {std::string(), tree.some_folder(), tree.some_folder()}) {
    std::string rules = "#a\n\n";
    for (int i = 0; i < 3; ++i)
      rules += tree.pick({"", "", "!"}) + tree.some_glob() + tree.pick({"\n", "  \n", "\r\n"});
    tree.folder.write("t/" + place + ".gitignore", rules);
    all_rules += "in t/" + place + ":\n" + rules;
  }
  const std::string excluded = tree.some_glob() + '\n';
  tree.folder.write("t/.git/info/exclude", excluded);
  CAPTURE(all_rules, excluded);
  const Strings kept =
      tree.printed_by("cd t && git init -q --template= 2>/dev/null && git ls-files -o --exclude-standard");
  CHECK(tree.listed("t", {.hidden = true}) == kept);
  CHECK(tree.listed("t", {}) ==
        tree.printed_by("cd t && git ls-files -o --exclude-standard | { grep -Ev '(^|/)\\.' || true; }"));
  // A walk from inside the checkout heeds the rules above it.
  const Strings kept_inside = tree.printed_by("cd t/a && git ls-files -o --exclude-standard");
  if (!kept_inside.empty()) CHECK(tree.listed("t/a", {.hidden = true}) == kept_inside);
}

TEST_CASE("--include and --exclude choose as ripgrep does") {
  RandomTree tree(GENERATE(range(0, 25)));
  InputOptions options{.hidden = true};
  std::string globs;
  for (int i = 0; i < 3; ++i) {
    const std::string glob =
        tree.pick({"", "!"}) + (i == 1 ? tree.pick({"*.{c,o}", "{a,b}/*"}) : tree.some_glob());
    options.paths.include(glob);
    globs += " -g '" + glob + "'";
  }
  CAPTURE(globs);
  // A glob may also match the path as it was typed, so both programs start inside the tree.
  CHECK(tree.listed_from_inside(options) ==
        tree.printed_by("cd t && rg --files --no-config -uu" + globs + " 2>/dev/null"));
}

TEST_CASE("By default a checkout gives the files that ripgrep searches") {
  RandomTree tree(GENERATE(range(0, 10)));
  const std::string rule = tree.pick({"*.o", "/a", "b/", "a/**", "?b"});
  tree.folder.write("t/" + tree.some_folder() + ".gitignore", rule);
  tree.folder.write("t/" + tree.some_folder() + "image", std::string("x\0y", 3));
  std::filesystem::create_symlink(tree.folder.write("outside", "x"), tree.folder.path("t/link"));
  CAPTURE(rule);
  const Strings searched =
      tree.printed_by("cd t && git init -q --template= 2>/dev/null && rg -l --no-config x . | cut -c3-");
  CHECK(tree.listed("t", {}) == searched);
}

TEST_CASE("A choice that leaves nothing is an error") {
  const TemporaryFolder folder;
  const std::string file = folder.write("d/a.txt", "a");
  for (const std::string& input : {folder.path("d"), file}) {
    CHECK_THROWS_WITH(Reading({input}, {.paths = PathFilter().include("*.c")}),
                      Contains("no file to index") && Contains("1 file by .include"));
  }
}

TEST_CASE("Files that were chosen are read one by one as their folder would be") {
  const TemporaryFolder folder;
  for (const char* name : {"d/a.c", "d/lib/c.c", "d/old/lib/d.c"}) folder.write(name, "int a;");
  folder.write("d/b.jsonl", R"({"text":"a"})");
  InputOptions options{.paths = PathFilter().exclude("lib/*.c")};
  const Reading whole({folder.path("d")}, options);
  Strings paths;
  for (const ChosenFile& file : choose_files(Strings{folder.path("d")}, options)) {
    paths.push_back(file.path);
    options.origins.push_back(file.origin);
  }
  CHECK(paths == Strings{folder.path("d/a.c"), folder.path("d/b.jsonl"), folder.path("d/old/lib/d.c")});
  CHECK(whole.names == paths);
  CHECK(Reading(paths, options).names == paths);
}

TEST_CASE("The spellings of a path have one canonical form") {
  const TemporaryFolder folder;
  const std::string file = folder.write("d/e/a", "");
  std::filesystem::create_directory_symlink("d/e", folder.path("link"));
  const std::string canonical = std::filesystem::canonical(file);
  for (const char* spelling : {"./d/e/a", "d//e/../e/a", "link/a", "link/../e/a"})
    CHECK(detail::canonical_path(folder.path(spelling)) == canonical);
  CHECK(detail::canonical_path(std::filesystem::relative(file).string()) == canonical);
  CHECK(detail::canonical_path(folder.path("link/a/./member")) == canonical + "/member");
}

TEST_CASE("A file that fails halfway leaves nothing, and ten such are named") {
  const TemporaryFolder folder;
  const std::string late_fault = ">bad\n" + std::string(300'000, 'A') + "\n>worse\nAC\n5\n";
  for (char name = 'b'; name <= 'm'; ++name)
    folder.write("d/" + std::string(1, name) + ".fa", name == 'b' ? late_fault : "?");
  folder.write("d/a.fa", ">a\nAC\n");
  folder.write("d/z.fa", ">z\nGT\n");
  const Reading got({folder.path("d")}, {.skip_bad = true});
  CHECK(got.names == Strings{"a", "z"});
  CHECK(got.texts == Strings{"AC", "GT"});
  REQUIRE(got.warnings.size() == 11);
  CHECK_THAT(got.warnings[0], Contains("b.fa:5: '5'"));
  CHECK(got.warnings[10] == ".skip_bad = true left out 12 files in all");
  CHECK_THROWS_WITH(Reading({folder.path("d/b.fa")}, {.skip_bad = true}), Contains("nothing is left"));
}

TEST_CASE("Of sequences and text, --skip-bad keeps those that the folder is about") {
  const TemporaryFolder folder;
  for (const char* name : {"genomes/LICENSE", "genomes/README", "code/a.c", "code/b.c"})
    folder.write(name, std::string(name[0] == 'c' ? 1000 : 20, '/'));
  for (const char* name : {"genomes/a.fa", "code/A.fa"}) folder.write(name, ">a\nACGT\n");
  const InputOptions options{.skip_bad = true};
  CHECK(Reading({folder.path("genomes")}, options).names == Strings{"a"});
  CHECK(Reading({folder.path("code")}, options).names ==
        Strings{folder.path("code/a.c"), folder.path("code/b.c")});
  CHECK(Reading({folder.path("code")}, options, {.sequences = true}).names == Strings{"a"});
  CHECK(input_files(Strings{folder.path("genomes")}, {}, options) == Strings{folder.path("genomes/a.fa")});
}

TEST_CASE("Samples of sequences in a tree of source are text, but a genome among scripts is not") {
  const TemporaryFolder folder;
  const std::string tree = folder.path("t");
  const std::string sample = ">a\nACGT\n";
  folder.write("t/a.fa", sample);
  folder.write("t/README", std::string(5000, '/'));
  for (char name = 'b'; name < 'k'; ++name) folder.write("t/" + std::string(1, name) + ".py", "print(1, 2)");
  CHECK_THROWS_WITH(Reading({tree}), Contains("not both"));

  folder.write("t/k.py", "print(3)");
  const Reading got({tree});
  CHECK_FALSE(got.sequences);
  CHECK(got.texts.at(1) == sample);
  CHECK(std::ranges::any_of(got.notes, [](const std::string& note) {
    return Contains("a.fa: read as text, as a sample").match(note);
  }));
  CHECK(Reading({tree}, {.skip_bad = true}, {.sequences = true}).names == Strings{"a"});

  folder.write("t/a.fa", ">a\n" + std::string(200, 'A'));
  CHECK_THROWS_WITH(Reading({tree}), Contains("not both"));
}

TEST_CASE("Once a field is asked for, a README beside a data set is left out and counted") {
  const TemporaryFolder folder;
  folder.write("d/README.md", "# Posts\n");
  folder.write("d/a.jsonl", R"({"body":"x"})");
  const Reading got({folder.path("d")}, {.fields = {"body"}});
  CHECK(got.texts == Strings{"x"});
  CHECK_THAT(got.notes.at(0), Contains("left out 1 file") && Contains("README"));
}

TEST_CASE("Sequences that are left out for their format are named with their remedy") {
  const TemporaryFolder folder;
  const Strings files{folder.write("a.fa", ">a\nAC\n"), folder.write("b.sam", "@HD\tVN:1.6\n")};
  CHECK_THAT(Reading(files, {.skip_bad = true}).warnings.at(0),
             Contains("b.sam") && Contains("samtools fasta"));
}

TEST_CASE("What cancels a trial is no fault of the file") {
  const TemporaryFolder folder;
  const Strings files{folder.write("a", "a")};
  detail::ProgressMeter meter([](const BuildProgress& /*report*/) { throw IoError("cancelled"); });
  CHECK_THROWS(meter.begin("reading", 0));
  const detail::ProgressScope polls(&meter);
  CHECK_THROWS_WITH(Reading(files, {.skip_bad = true}), "cancelled");
}

}  // namespace
}  // namespace psidx::test
