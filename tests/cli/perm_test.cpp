
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

TEST_CASE("perm encodes with each encoder, and applies both ways") {
  const TemporaryFolder folder;
  folder.write("p.txt", "0, 2, 4\r\n6\t8\n\n9,7 5 3 1");
  const std::string options = GENERATE("", "--encoder runs --monotone", "--encoder strict --balanced",
                                       "--encoder shuffled", "--powers");
  REQUIRE(run_shell(folder, "psidx perm encode p.txt -o p " + options + " && psidx verify p && psidx info p")
              .status == 0);
  CHECK(run_psidx(folder, {"perm", "apply", "p", "1", "9"}).out == "2\n1\n");
  CHECK(run_psidx(folder, {"perm", "apply", "p", "-k", "-1"}, "2,1\n9\n").out == "1\n9\n5\n");
  CHECK(run_psidx(folder, {"perm", "apply", "p", "-k", "0", "--json", "4"}).out ==
        "{\"index\":4,\"value\":4}\n");
  const Outcome squared = run_psidx(folder, {"perm", "apply", "p", "-k", "2", "1"});
  CHECK((options == "--powers" ? squared.out == "4\n" : squared.failed_with("--powers")));
}

TEST_CASE("perm reads a long line from a compressed pipe, and streams the answers") {
  const TemporaryFolder folder;
  CHECK(run_shell(folder,
                  "seq -s, 99999 -1 0 | gzip | psidx perm encode - --monotone -o p && "
                  "seq 0 99999 | psidx perm apply p | cmp - <(seq 99999 -1 0)")
            .status == 0);
}

TEST_CASE("perm reads lists as Python prints and NumPy saves them") {
  const TemporaryFolder folder;
  folder.write(
      "in",
      GENERATE("[1, 2, 0]\n", "[1 2\n 0]", "[\n  1,\n  2,\n  0\n]\n", "1.0\r\n2.0\r\n0.0\r\n",
               "# order\n1.000000000000000000e+00\n2.000000000000000000e+00\n0.000000000000000000e+00\n",
               "\xef\xbb\xbf"
               "1\r2\r0\r",
               "\"1\"\n\"2\"\n\"0\"\n", "1;2;0"));
  CHECK(run_shell(folder, "psidx perm encode in -o p && psidx perm apply p 0 1 2").out == "1\n2\n0\n");
}

TEST_CASE("perm lists a function's preimages") {
  const TemporaryFolder folder;
  const Outcome encoded = run_psidx(folder, {"perm", "encode", "-", "--function", "-o", "f"}, "1 0 0 2 2");
  CHECK_THAT(encoded.err, Contains("degree entropy"));
  CHECK(run_psidx(folder, {"perm", "apply", "f", "-k", "-1", "0", "4", "2"}).out == "1 2\n\n3 4\n");
  CHECK(run_psidx(folder, {"perm", "apply", "f", "-k", "-9223372036854775808", "0"}).out == "0 3 4\n");
  CHECK(run_psidx(folder, {"perm", "apply", "f", "-k", "-2", "--json", "0"}).out ==
        "{\"index\":0,\"preimages\":[0,3,4]}\n");
  CHECK(run_psidx(folder, {"perm", "apply", "f", "-k", "1000000000001", "3"}).out == "1\n");
}

TEST_CASE("perm stats reports the measures and the encoders") {
  const TemporaryFolder folder;
  const std::string json = run_psidx(folder, {"perm", "stats", "-", "--json"}, "0 2 4 6 1 3 5 7").out;
  CHECK_THAT(json, StartsWith(R"({"n":8,"runs":2,"runs_entropy":1.000000,"strict_runs":8,)"));
  CHECK_THAT(json, Contains(R"("bound":30},"strict":{"bits":)"));
}

TEST_CASE("perm names what is wrong, and spoils no file") {
  const TemporaryFolder folder;
  const auto encode = [&](std::string_view text) {
    folder.write("in", text);
    return run_psidx(folder, {"perm", "encode", "in", "-o", "p"});
  };
  CHECK(encode("1 2 3").failed_with("1-based"));
  CHECK(encode("0 1 1").failed_with("in: value 1 at position 2 repeats"));
  CHECK(encode("0\n-1").failed_with("in:2: '-1' is not a whole number"));
  CHECK(encode("0 1.5").failed_with("'1.5'"));
  CHECK(encode("18446744073709551616").failed_with("is not a whole number"));
  CHECK(encode("\n").failed_with("holds no numbers"));
  CHECK(encode("[1, 0").failed_with("never closed"));
  CHECK(encode("[1, 0] 2").failed_with("one list"));
  CHECK(encode("0 3\n1 2\n").failed_with("2 columns"));
  CHECK(run_psidx(folder, {"perm", "encode", "-", "--function", "-o", "f"}, "0\t1\n1\t1\n")
            .failed_with("2 columns"));
  REQUIRE(encode("1 0").status == 0);
  CHECK(run_psidx(folder, {"perm", "encode", "in", "-o", "in", "--force"}).failed_with("also an input"));
  CHECK(run_psidx(folder, {"perm", "apply", "p", "2"}).failed_with("index 2 is out of range"));
  CHECK(run_psidx(folder, {"perm", "apply", "p"}, "0\n5").failed_with(":2: index 5"));
  CHECK(run_psidx(folder, {"count", "p", "A"}).failed_with("psidx perm apply"));
  CHECK(folder.read("in") == "1 0");
}

}  // namespace
}  // namespace psidx::test
