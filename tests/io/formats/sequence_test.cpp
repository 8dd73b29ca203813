#include <rapidcheck.h>

#include "io/formats/letter_census.hpp"
#include "io/formats/sequence_parser.hpp"
#include "io/reading.hpp"
#include "io/stream/limits.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string result;
  for (const char byte : text) result += byte == '\n' ? std::string(end) : std::string(1, byte);
  return result;
}

std::string wrapped(std::string_view text, std::size_t width) {
  std::string lines;
  for (std::size_t at = 0; at < text.size(); at += width) lines.append(text.substr(at, width)).append("\n");
  return lines;
}

TEST_CASE("FASTA reads the same under every line end, mark, blank line and comment") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  const std::string start = GENERATE("", "\xef\xbb\xbf", "\n \n", "; made by hand\n;\n");
  const Reading got =
      read_named("x", with_line_ends(start + ">a one\nACG\n\nTA \n;c\nCCGT\n\n\n>b\nGG", end));
  CHECK(got.sequences);
  CHECK(got.headers == Strings{"a one", "b"});
  CHECK(got.texts == Strings{"ACGTACCGT", "GG"});
  CHECK(got.warnings.empty());
}

TEST_CASE("Records come back whatever their wrapping and however the bytes arrive") {
  REQUIRE(rc::check([](bool fastq) {
    const auto text = [](const std::string& letters) {
      return rc::gen::container<std::string>(rc::gen::elementOf(letters));
    };
    const auto sequences = *rc::gen::scale(0.5, rc::gen::container<Strings>(text("ACGTacgtNRU-*.")));
    const auto width = *rc::gen::inRange<std::size_t>(1, 70);
    std::string file;
    Strings expected;
    for (const std::string& sequence : sequences) {
      const std::string header = *text("ab >@+;\t");
      file += (fastq ? "@" : ">") + header + "\n" + wrapped(sequence, width);
      if (fastq)
        file += "+\n" + wrapped(std::string(sequence.size(), *rc::gen::element('@', '+', '>', ';')), width);
      expected.insert(expected.end(), {header, sequence});
    }
    file = with_line_ends(file, *rc::gen::element<std::string>("\n", "\r\n", "\r"));

    detail::Notices notices({});
    detail::SequenceParser parser(trickle(file, *rc::gen::inRange<std::size_t>(1, 200)),
                                  fastq ? InputFormat::fastq : InputFormat::fasta, "", notices);
    Strings got;
    while (parser.next_record()) {
      got.emplace_back(parser.header());
      parser.read_symbols(got.emplace_back(), file.size());
    }
    RC_ASSERT(got == expected);
  }));
}

TEST_CASE("A line of any length streams") {
  std::string bases;
  for (int i = 0; i < 300'000; ++i) bases += "ACGTn"[i * 7 % 11 % 5];
  CHECK(read_named("x", ">a\n" + bases + "\n>b\nAC").texts == Strings{bases, "AC"});
  CHECK(read_named("x", "@a\n" + bases + "\n+\n" + std::string(bases.size(), '@')).texts == Strings{bases});
  CHECK(read_named("x", ">" + bases + "\nAC").names == Strings{bases});
}

TEST_CASE("Names are first words, and headers stay whole") {
  const Reading got = read_named("x", ">\nACGT\n> r 1\nAA\n>s\tc.1A>G \n");
  CHECK(got.names == Strings{"unnamed", "r", "s"});
  CHECK(got.headers == Strings{"", " r 1", "s\tc.1A>G "});

  InputOptions options;
  options.prefix_names = true;
  const Reading prefixed = read_named("E coli.v2.FA", ">\nACGT\n> r 1\nAA\n", options);
  CHECK(prefixed.names == Strings{"E_coli.v2#unnamed", "E_coli.v2#r"});
  CHECK(prefixed.headers == Strings{"", " E_coli.v2#r 1"});
}

TEST_CASE("Files joined by cat keep their records apart") {
  const Reading glued = read_named("x", ">a\nACGT>b desc\nGG\n");
  CHECK(glued.texts == Strings{"ACGT", "GG"});
  CHECK_THAT(glued.notes.at(1), Contains("x:2: a '>' inside a line"));

  CHECK(read_named("x.fa", ">a\nAC\n\xef\xbb\xbf>b\nGG\n\x1a").texts == Strings{"AC", "GG"});
  CHECK_THROWS_WITH(read_named("x", "@a\nACGT\n+\nIIII@b\nGG\n+\nII\n"),
                    Contains("x:4: the record of line 1"));
  CHECK_THROWS_WITH(read_named("x.fa", ">a\nAC\n@b\nGG\n+\nII\n"), Contains("x.fa:3: '@' cannot"));
}

TEST_CASE("What cannot be a sequence is refused by line") {
  CHECK_THROWS_WITH(read_named("x.fa", "ACGT\n"), Contains("x.fa:1: a FASTA ('>') header should start here"));
  CHECK_THROWS_WITH(read_named("x", ">a\r\nACGT\r\n5 ACGT\r\n"), Contains("x:3: '5' cannot"));
  CHECK_THROWS_WITH(read_named("x.fa", ">a\nAC;GT\n"), Contains("x.fa:2: ';' cannot"));
  CHECK_THROWS_WITH(read_named("x.fa", ">a\nAC\xc2\xa0GT\n"), Contains("the byte 0xc2"));
  CHECK_THROWS_WITH(read_named("x.fa", ">" + std::string(detail::max_header_bytes + 1, 'h')),
                    Contains("x.fa:1: the header is longer than the limit of 16 MiB"));
  CHECK_THROWS_WITH(read_named("x", ">a\nTTGACCATGCAAGG\n>b\nSequence unavailable\n"),
                    Contains("x:4: this line holds words"));
}

TEST_CASE("Spaces may set bases apart in any way, and amino acids in tens") {
  CHECK(read_named("x", ">a\nACGT ACGT\nAC GT\n").texts == Strings{"ACGTACGTACGT"});
  CHECK(read_named("x", ">p\nMKVLAAGIVE LLEQWPRST\n").texts == Strings{"MKVLAAGIVELLEQWPRST"});
}

TEST_CASE("FASTQ that is cut anywhere inside a record is an error") {
  const std::string first = "@r1\nACGT\n+\n@AAA\n";
  const std::string second = "@r2\nGG\nCC\n+r2\nII\nII";
  CHECK(read_named("x", first + second).texts == Strings{"ACGT", "GGCC"});
  for (std::size_t size = 1; size < second.size(); ++size) {
    CHECK_THROWS_WITH(read_named("x", first + second.substr(0, size)),
                      Contains("ends inside the FASTQ record of line 5"));
  }
  CHECK_THROWS_WITH(read_named("x", "@r1\nACGT\n"), Contains("x:2: the file ends inside"));
  CHECK_THROWS_WITH(read_named("x.fq", "@r1\nACGT\n@r2\nAC\n+\nII\n"),
                    Contains("x.fq:3: the record of line 1 has no '+'"));
  CHECK(read_named("x", "@e\n\n+\n\n@r\nA\n+\n!\n").texts == Strings{"", "A"});
}

TEST_CASE("Content tells sequences from prose") {
  for (const char* text : {"> quoted\nThanks, that works.\n", "> quoted\nthanks\n", "> quoted\n> more\n",
                           ">quoted words\nThanks\n", "> quoted\n\nOK\n", "> Are you in?\n\nYes\n\n--\nAnn\n",
                           ">>> 1 + 1\n2\n", "@import url(a.css);\nbody\n", "@Override\npublic\n",
                           "@echo off\n", "@@ -1 +1 @@\n-cat\n+tac\n", "; lisp\n(car x)\n", "ACGT\n", ">"}) {
    CAPTURE(text);
    CHECK(read_named("x", text).texts == Strings{text});
  }
  for (const char* text :
       {">p\nMEULFP\n", "> p 1\nMEULFP*\n", ">p\nmeulfp\n", ">a\nAcgt\n", ">a\n>b\n", ">a\nAC--..GU\n",
        ">p\nMKVLAAGIVE LLEQWPRST\n", "@p\nMEULFP\n+\nIIIIII\n", ">a\nRYKM\n"}) {
    CAPTURE(text);
    CHECK(read_named("x", text, {.ungap = false}).sequences);
  }
  CHECK(read_named("x.fa", "@r\nAC\n+\nII\n").texts == Strings{"AC"});
  CHECK(read_named("x.fa", ">a\nAC\n", in_format(InputFormat::text)).texts == Strings{">a\nAC\n"});
}

TEST_CASE("Letters tell DNA from protein, or say that they cannot") {
  const auto alphabet_of = [](const std::string& letters) {
    detail::LetterCensus census;
    census.add(letters);
    return census.tally().alphabet();
  };
  for (const std::string& dna : Strings{"", "ACGTUryswkmbdhvn-*", std::string(100, 'a') + "E", "ACXXXXxxxx",
                                        "TTGACIATGCAAGG", std::string(99, 'a') + "e" + std::string(50, '-')})
    CHECK(alphabet_of(dna) == Content::dna);
  for (const std::string& protein : Strings{"ME" + std::string(500, 'X'), "MKWVTFISLL", "MKIVIS"})
    CHECK(alphabet_of(protein) == Content::protein);
  CHECK_FALSE(alphabet_of("KAAGSTVYR").has_value());
}

}  // namespace
}  // namespace psidx::test
