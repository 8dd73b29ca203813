
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

/// What bash offers for the last of `words`.
std::string completions(const std::string& words) {
  return run_shell(TemporaryFolder(),
                   "source <(psidx completion); COMP_WORDS=(psidx " + words +
                       "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _psidx; echo ${COMPREPLY[*]}")
      .out;
}

TEST_CASE("bash completes commands, options and choices, and leaves the rest to file names") {
  CHECK(completions("co") == "count completion\n");
  CHECK(completions("perm st") == "stats\n");
  CHECK(completions("locate index --mis") == "--mismatches\n");
  CHECK(completions("count index --strand ''") == "forward reverse both\n");
  CHECK(completions("count ''") == "\n");
  CHECK(completions("count index -- --") == "\n");
}

TEST_CASE("every command is in the manual page, and has help with an example") {
  const Outcome outcome = run_shell(TemporaryFolder(), R"(
    psidx manual | sed -n 's/^\.SS psidx \([a-z ]*\) [A-Z[].*/\1/p' | while read -r command; do
      psidx $command --help | grep -E '^Examples:|COMMAND' >/dev/null && echo "$command" || exit
    done)");
  CHECK(outcome.status == 0);
  for (const char* command : {"build\n", "extract\n", "perm encode\n", "words find\n"}) {
    CHECK_THAT(outcome.out, Contains(command));
  }
}

}  // namespace
}  // namespace psidx::test
