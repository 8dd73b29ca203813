
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

/// A folder with two files and their word index, w.
class WordsFolder {
 public:
  WordsFolder() {
    folder.write("a", first);
    folder.write("b", second);
    REQUIRE(run({"build", "a", "b", "-o", "w"}).status == 0);
  }

  Outcome run(std::vector<std::string> arguments, std::string_view input = {}) const {
    arguments.insert(arguments.begin(), "words");
    return run_psidx(folder, arguments, input);
  }

  /// Of a command that must succeed.
  std::string output(const std::vector<std::string>& arguments, std::string_view input = {}) const {
    const Outcome outcome = run(arguments, input);
    CAPTURE(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }

  const std::string first = "To be, or not\nto BE: that is the question.\n";
  const std::string second = "«Жук» \xff Straße\0be"s;
  TemporaryFolder folder;
};

TEST_CASE_METHOD(WordsFolder, "words count ignores case and separators") {
  CHECK(output({"count", "w", "to be", "NOT-TO", "жук strasse", "question жук", "quest", "be"}) ==
        "to be\t2\nNOT-TO\t1\nжук strasse\t1\nquestion жук\t0\nquest\t0\nbe\t3\n");
  CHECK(output({"count", "w", "-f", "-", "--json"}, "to be\r\n\r\nzebra") ==
        "{\"label\":\"to be\",\"count\":2}\n{\"label\":\"zebra\",\"count\":0}\n");
}

TEST_CASE_METHOD(WordsFolder, "words locate prints byte offsets, and context in words") {
  CHECK(output({"locate", "w", "to be"}) == "a\t0\t5\tto be\t0\t.\na\t14\t19\tto be\t0\t.\n");
  CHECK(output({"locate", "w", "to be", "-C", "2"}) ==
        "a\t0\t5\tto be\t0\t.\t.\tTo be\t, or not\na\t14\t19\tto be\t0\t.\tor not\\n\tto BE\t: that is\n");
  CHECK(output({"locate", "w", "STRASSE", "-B", "9"}) ==
        "b\t13\t20\tSTRASSE\t0\t.\t«Жук» \\xff \tStraße\t.\n");
  const Outcome cut = run({"locate", "w", "be", "--max-hits", "1"});
  CHECK(cut.out == "a\t3\t5\tbe\t0\t.\n");
  CHECK_THAT(cut.err, Contains("more hits"));
}

TEST_CASE_METHOD(WordsFolder, "words find names the records that hold every word") {
  CHECK(output({"find", "w", "be"}) == "a\nb\n");
  CHECK(output({"find", "w", "be", "ЖУК", "--json"}) == "{\"record\":\"b\"}\n");
  CHECK(output({"find", "w", "question", "or not"}) == "a\n");
  CHECK(output({"find", "w", "question", "жук"}).empty());
}

TEST_CASE_METHOD(WordsFolder, "words find takes --any and --not, and no other operators") {
  CHECK(output({"find", "w", "be", "--not", "or not"}) == "b\n");
  CHECK(output({"find", "w", "--any", "question", "--any", "жук", "--any", "zebra"}) == "a\nb\n");
  CHECK(output({"find", "w", "be", "--any", "question", "--any", "жук", "--not", "strasse"}) == "a\n");
  CHECK(output({"find", "w", "--not", "question"}) == "b\n");
  CHECK(run({"find", "w", "be", "NOT", "question"}).failed_with("--not"));
  CHECK(run({"find", "w", "be OR question"}).failed_with("--any"));
  CHECK(run({"find", "w", "quest*"}).failed_with("--any"));
  CHECK(run({"count", "w", "quest*"}).failed_with("wildcard"));
  CHECK(run({"find", "w"}).failed_with("at least one word"));
}

TEST_CASE_METHOD(WordsFolder, "words matches both normal forms, unless told not to") {
  output({"build", "-", "-o", "w"}, "café cafe\u0301 cafe");
  CHECK(output({"count", "w", "café"}) == "café\t2\n");
  CHECK(output({"count", "w", "café", "--no-normalize"}) == "café\t1\n");
}

TEST_CASE_METHOD(WordsFolder, "words extract gives the bytes back") {
  CHECK(output({"extract", "w", "b"}) == second);
  CHECK(output({"extract", "w", "--all"}) == first + second);
  CHECK(output({"extract", "w", "b", "a"}) == second + '\n' + first + '\n');

  folder.write("c.jsonl", "{\"body\":\"one\\ntwo\"}\n\n{\"body\":\"\"}\n");
  output({"build", "c.jsonl", "b", "--field", "body", "-o", "w"});
  CHECK(output({"extract", "w", "--all"}) == "one\ntwo\n\n" + second);
  CHECK(output({"extract", "w", "c.jsonl:1", "--json"}) ==
        "{\"record\":\"c.jsonl:1\",\"text\":\"one\\ntwo\"}\n");
}

TEST_CASE_METHOD(WordsFolder, "words build reads compressed pipes, and always writes the same bytes") {
  REQUIRE(run_shell(folder, "gzip < a | psidx words build - --format lines -o piped").status == 0);
  CHECK(output({"extract", "piped", "--all"}) == first);
  output({"build", "a", "b", "-t", "1", "-o", "again"});
  CHECK(folder.read("again") == folder.read("w"));
}

TEST_CASE_METHOD(WordsFolder, "info and verify read a word index") {
  CHECK_THAT(run_psidx(folder, {"info", "w", "--json"}).out,
             Contains(R"("kind":"words")") && Contains(R"("records":2,"words":13,"distinct_words":10)"));
  CHECK(run_psidx(folder, {"verify", "w"}).status == 0);

  std::string bytes = folder.read("w");
  bytes.at(bytes.find("question")) = 'Q';
  folder.write("w", bytes);
  CHECK(run_psidx(folder, {"verify", "w"}).failed_with("words.dictionary.entries"));
  CHECK(run({"count", "w", "be"}).failed_with("words.dictionary.entries"));
  CHECK(run({"count", "w", "be", "--no-verify"}).status == 0);
}

TEST_CASE_METHOD(WordsFolder, "A word index and a text index each name their own command") {
  REQUIRE(run_psidx(folder, {"build", "a", "-o", "text"}).status == 0);
  CHECK(run({"count", "text", "be"}).failed_with("read it with 'psidx count'"));
  CHECK(run_psidx(folder, {"count", "w", "be"}).failed_with("read it with 'psidx words'"));
}

TEST_CASE_METHOD(WordsFolder, "words build leaks nothing, and replaces only its own kind unasked") {
  CHECK(run_shell(folder, "chmod 600 a && psidx words build a b -o new && stat -c %a new").out == "600\n");
  REQUIRE(run_psidx(folder, {"build", "a", "-o", "text"}).status == 0);
  CHECK(run({"build", "a", "-o", "text"}).failed_with("--force"));
  CHECK(run({"build", "a", "-o", "text", "--force"}).status == 0);
  CHECK(run({"build", "-", "-o", "w"}, "\n").failed_with("--force"));
}

TEST_CASE_METHOD(WordsFolder, "words refuses bad arguments, and loses nothing") {
  CHECK(run({"count", "w", "?!"}).failed_with("no letter or digit"));
  CHECK(run({"count", "w"}).failed_with("give a PHRASE"));
  CHECK(run({"count", "a", "be"}).failed_with("not a psidx file"));
  CHECK(run({"extract", "w"}).failed_with("give a RECORD or --all"));
  CHECK(run({"extract", "w", "a", "--all"}).failed_with("one or the other"));
  CHECK(run({"extract", "w", "a", "c"}).failed_with("no record is named 'c'"));
  CHECK(run({"build", "-", "-o", "w"}, ">chr\nACGT\n").failed_with("holds sequences"));
  CHECK(run({"build", "a", "-o", "a", "--force"}).status == 2);
  CHECK(run({"build", "a", "-o", "b"}).failed_with("--force"));
  CHECK(output({"extract", "w", "--all"}) == folder.read("a") + folder.read("b"));
}

}  // namespace
}  // namespace psidx::test
