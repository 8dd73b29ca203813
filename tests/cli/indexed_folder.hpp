#pragma once

#include <algorithm>
#include <sstream>

#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {

/// A folder with `input` and its index, `x`.
class IndexedFolder : public TemporaryFolder {
 public:
  explicit IndexedFolder(std::string_view input, const std::string& options = "") {
    write("in", input);
    output("psidx build -q in -o x " + options);
  }

  Outcome run(const std::string& script) const { return run_shell(*this, script); }

  std::string output(const std::string& script) const {
    const Outcome outcome = run(script);
    INFO(script << '\n' << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }

  void check_refused(const std::string& script, std::string_view cause) const {
    const Outcome outcome = run(script);
    INFO(script << '\n' << outcome.err);
    CHECK(outcome.failed_with(cause));
  }

  /// It succeeds and prints `out`, with one line on standard error for each of `notices`, which that line
  /// holds.
  void check_says(const std::string& script, std::string_view out,
                  const std::vector<std::string>& notices) const {
    const Outcome outcome = run(script);
    INFO(script << '\n' << outcome.err);
    CHECK(outcome.status == 0);
    CHECK(outcome.out == out);
    std::istringstream lines(outcome.err);
    std::string line;
    for (const std::string& notice : notices) {
      std::getline(lines, line);
      CHECK_THAT(line, Contains(notice));
    }
    CHECK(std::ranges::count(outcome.err, '\n') == std::ssize(notices));
  }

  /// Both print the same, which is not nothing.
  void check_same(const std::string& ours, const std::string& theirs) const {
    const std::string expected = output(theirs);
    CHECK(!expected.empty());
    CHECK(output(ours) == expected);
  }
};

}  // namespace psidx::test
