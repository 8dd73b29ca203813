
#include "io/paths/glob.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"
#include "psidx/input/path_filter.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

bool glob_matches(std::string_view glob, std::string_view path) {
  return detail::Glob(glob, detail::Glob::Dialect::ripgrep)
      .matches(detail::split_path(path), path.ends_with('/'));
}

TEST_CASE("Globs match as in gitignore(5), with ripgrep's braces") {
  const auto [glob, hit, miss] = GENERATE(table<std::string, std::string, std::string>({
      {"*.c", "a/b/.x.c", "a.c/b"},
      {"a?c", "d/abc", "a/c"},
      {"a/*.c", "a/x.c", "a/b/x.c"},
      {"a/*.c", "./a/x.c", "b/a/x.c"},
      {"/x", "x", "a/x"},
      {"./x", "x", "a/x"},
      {"**/a/x", "a/x", "ba/x"},
      {"a/**/x", "a/b/c/x", "a/bx"},
      {"a/**", "a/b/c", "a/"},
      {"a**b", "axb", "a/b"},
      {"out/", "a/out/", "a/out"},
      {"*.{c,h{,pp}}", "x.hpp", "x.cpp"},
      {"{a/b,c}", "d/c", "d/a/b"},
      {"[a-c][!a-c][]{][[:digit:]-]", "bd]7", "bb]7"},
      {R"(\*\{a,b})", "*{a,b}", "x{a,b}"},
  }));
  CAPTURE(glob);
  CHECK(glob_matches(glob, hit));
  CHECK_FALSE(glob_matches(glob, miss));
}

TEST_CASE("A glob of many stars does not take exponential time") {
  std::string stars;
  std::string folders;
  std::string path;
  for (int i = 0; i < 100; ++i) {
    stars += "*a";
    folders += "**/a/";
    path += "a/a/";
  }
  CHECK_FALSE(glob_matches(stars + "b*", std::string(300, 'a')));
  CHECK_FALSE(glob_matches(folders + "b/**", path + "a"));
}

TEST_CASE("A malformed or huge glob is refused") {
  CHECK_THROWS_WITH(PathFilter().include("a[b"), Contains("'a[b' has a '['"));
  CHECK_THROWS_WITH(PathFilter().include("{a,b"), Contains("never closed"));
  CHECK_THROWS_WITH(PathFilter().exclude("a\\"), Contains("backslash"));
  CHECK_THROWS_AS(PathFilter().exclude(""), ArgumentError);
  CHECK_THROWS_WITH(PathFilter().include(std::string(detail::max_glob_bytes + 1, 'a')), Contains("limit"));
  std::string braces;
  for (int i = 0; i < 60; ++i) braces += "{a,b}";
  CHECK_THROWS_WITH(PathFilter().include(braces), Contains("limit of 256"));
}

TEST_CASE("The last glob that matches decides, and a folder takes its files with it") {
  PathFilter filter;
  CHECK(filter.admits("anything"));
  filter.exclude("vendor").include("*.c").include("!*_test.c").include("lib/keep_test.c");
  CHECK(filter.admits("/src/a.c"));
  CHECK_FALSE(filter.admits("/src/a.h"));
  CHECK_FALSE(filter.admits("/src/a_test.c"));
  CHECK(filter.admits("/src/lib/keep_test.c"));
  CHECK_FALSE(filter.admits("/src/vendor/z/a.c"));
  CHECK(filter.admits_entry("src", "src/lib/keep_test.c", false));
  CHECK_FALSE(filter.admits_entry("src", "src/old/lib/keep_test.c", false));
  CHECK(filter.admits_entry("src", "src/old", true));
}

}  // namespace
}  // namespace psidx::test
