
#include "succinct/bits/kernel.hpp"
#include "support/catch.hpp"
#include "support/kernels.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

/// Builds `input` under each profile, and holds each query under each kernel to what `balanced` prints.
/// A query is a subcommand, and then what follows the index.
void check_profiles_agree(const TemporaryFolder& folder, const std::string& input,
                          const std::vector<std::pair<std::string, std::string>>& queries) {
  std::string script = "set -e\n";
  for (const auto& [subcommand, arguments] : queries) {
    script += "psidx " + subcommand + " $index " + arguments + " > out; test -s out; cat out\n";
  }
  std::string expected;
  for (const std::string profile : {"balanced", "small", "fast"}) {
    CAPTURE(profile);
    REQUIRE(
        run_shell(folder, "psidx build -q " + input + " -o " + profile + " --profile " + profile).status ==
        0);
    const std::string info = run_psidx(folder, {"info", profile, "--json"}).out;
    CHECK_THAT(info, Contains(R"("profile":")" + profile + '"'));
    CHECK((info.find(R"("copy":)") != std::string::npos) == (profile == "fast"));
    for_each_kernel([&] {
      const std::string kernel(detail::kernel_name(detail::active_kernel()));
      const Outcome outcome =
          run_shell(folder, "export PSIDX_KERNEL=" + kernel + " index=" + profile + '\n' + script);
      INFO(outcome.err);
      REQUIRE(outcome.status == 0);
      if (expected.empty()) expected = outcome.out;
      CHECK(outcome.out == expected);
    });
  }
}

/// Short and long stretches of the records, a line each, some with a letter changed.
std::string patterns_from(const std::vector<std::string>& records, std::string_view letters, Dice& dice) {
  std::string lines;
  for (int count = 0; count < 30;) {
    const std::string& record = records[dice.below(records.size())];
    std::string pattern = dice.copy_of(record, count % 2 == 0 ? 14 : 130, dice.below(2), letters);
    pattern = pattern.substr(0, pattern.find('\n'));
    if (pattern.size() < 12) continue;
    lines += pattern + '\n';
    ++count;
  }
  return lines;
}

TEST_CASE("every profile and kernel gives the same answers for sequences") {
  const std::string letters = GENERATE("AAACCCGGGTTTacgtN", "ACDEFGHIKLMNPQRSTVWY");
  Dice dice(letters.size());
  const TemporaryFolder folder;
  const std::vector<std::string> records = dice.records(8, 1500, letters);
  std::string fasta;
  for (const std::string& record : records)
    fasta += ">r" + std::to_string(fasta.size()) + " x\n" + record + '\n';
  folder.write("in.fa", fasta);
  folder.write("patterns", patterns_from(records, letters, dice));
  check_profiles_agree(folder, "in.fa",
                       {{"count", "-f patterns"},
                        {"count", "-f patterns --by-record"},
                        {"locate", "-f patterns -C 40"},
                        {"locate", "-f patterns -B 3 --max-hits 2"},
                        {"locate", "-f patterns -m 2 -A 5"},
                        {"mem", "-f patterns"},
                        {"extract", "--all"},
                        {"extract", "r0:2-9"}});
}

TEST_CASE("every profile and kernel gives the same answers for text") {
  constexpr std::string_view letters = "aaaabbcA";
  Dice dice(1);
  const TemporaryFolder folder;
  const std::vector<std::string> lines = dice.records(200, 300, letters);
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  folder.write("in.txt", text);
  folder.write("patterns", patterns_from(lines, letters, dice));
  check_profiles_agree(folder, "in.txt",
                       {{"count", "-f patterns"},
                        {"count", "-f patterns -i"},
                        {"locate", "-f patterns -C 40"},
                        {"grep", "cAcb -C 1"},
                        {"grep", "-c b"},
                        {"extract", "--all"}});
}

}  // namespace
}  // namespace psidx::test
