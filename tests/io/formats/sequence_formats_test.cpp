/// Sequences in other formats than FASTA and FASTQ, whether psidx reads them or refuses them.

#include <optional>
#include <random>

#include "io/reading.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "psidx/index/index.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

const std::string genbank_entry =
    R"(LOCUS       TOY1                      24 bp    DNA     circular SYN 01-JAN-2020
DEFINITION  A toy plasmid,
            complete sequence.
ACCESSION   AB000001 AB000002
VERSION     AB000001.3  GI:1
FEATURES             Location/Qualifiers
     CDS             1..9
                     /note="see ORIGIN
                     ORIGIN // below"
ORIGIN
        1 ttgaccatgc aaggcttacg
       21 atcc
//
)";

const std::string embl_entry = R"(ID   X00001; SV 2; linear; mRNA; STD; PLN; 12 BP.
XX
AC   X00001; S00002;
DE   A toy
DE   transcript
SQ   Sequence 12 BP; 3 A; 3 C; 3 G; 3 T; 0 other;
     acgtacgtac gt                                                      12
//
)";

const std::string swiss_prot_entry = R"(ID   TOY_HUMAN               Reviewed;          11 AA.
AC   P00001; Q00002;
DE   RecName: Full=Toy;
SQ   SEQUENCE   11 AA;  1400 MW;  0123456789ABCDEF CRC64;
     MKWWPQRLEI K
//
)";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

Reading read_flat(const std::string& bytes) {
  return read_named("x", bytes, in_format(InputFormat::genbank));
}

TEST_CASE("GenBank, EMBL and Swiss-Prot give their sequences, under their accessions") {
  const std::string all = genbank_entry + "\n" + embl_entry + swiss_prot_entry;
  const Reading got = read_named("x", GENERATE_COPY(std::string(all), replaced(all, "\n", "\r\n"),
                                                    replaced(all, "\n", "\r"), replaced(all, "//\n", "//")));
  CHECK(got.sequences);
  CHECK(got.names == Strings{"AB000001.3", "X00001.2", "P00001"});
  CHECK(got.headers == Strings{"AB000001.3 A toy plasmid, complete sequence", "X00001.2 A toy transcript",
                               "P00001 TOY_HUMAN RecName: Full=Toy;"});
  CHECK(got.texts == Strings{"ttgaccatgcaaggcttacgatcc", "acgtacgtacgt", "MKWWPQRLEIK"});
  CHECK(got.warnings.empty());
}

TEST_CASE("Each of them is known by its content, under any name") {
  const std::string entry = GENERATE(genbank_entry, embl_entry, swiss_prot_entry);
  const std::string bytes = GENERATE("", "\n \n", "\xef\xbb\xbf") + entry;
  CHECK(read_named(GENERATE("x.txt", "x.fa"), bytes).texts == read_flat(entry).texts);
  CHECK(read_named("x", entry, in_format(InputFormat::text)).texts == Strings{entry});
}

TEST_CASE("A part of an entry is named as NCBI names it") {
  const auto name_of = [](const std::string& region) {
    return read_flat(replaced(genbank_entry, "AB000002", "REGION: " + region)).names.at(0);
  };
  CHECK(name_of("1001..1024") == "AB000001.3:1001-1024");
  CHECK(name_of("complement(1001..1024)") == "AB000001.3:c1024-1001");
}

TEST_CASE("An entry with no accession is named by its first line") {
  const std::string line =
      GENERATE("", "ACCESSION   .\nVERSION     .\n", "ACCESSION   <unknown id>\nVERSION\n");
  CHECK(read_flat("LOCUS  pToy 2 bp\n" + line + "ORIGIN\n 1 AC\n//\n").names == Strings{"pToy"});
}

TEST_CASE("An entry that lost some of its sequence is an error") {
  for (std::size_t size = 1; size < genbank_entry.size() - 1; ++size)
    CHECK_THROWS_AS(read_flat(genbank_entry.substr(0, size)), InputError);
  CHECK_THROWS_WITH(read_flat(replaced(embl_entry, "//\n", "") + embl_entry),
                    Contains("x:8: the entry of line 1"));
  CHECK_THROWS_WITH(read_flat(replaced(genbank_entry, "       21 atcc\n", "")),
                    Contains("x:1: the entry AB000001.3 has 20 letters, but this line says 24"));
  CHECK_THROWS_WITH(read_flat("LOCUS  a 9 bp\nCONTIG  join(b:1..9)\n//\n"), Contains("has no sequence"));
  CHECK_THROWS_WITH(read_flat(genbank_entry + ">a\nACGT\n"), Contains("x:14: a FASTA header"));
  CHECK_THROWS_WITH(read_flat(replaced(genbank_entry, "atcc", "at=c")), Contains("x:12: '='"));
}

/// Writes 2bit by UCSC's description of it.
class TwoBitFile {
 public:
  TwoBitFile(const Strings& sequences, bool is_big_endian, unsigned version) : is_big_endian_(is_big_endian) {
    bytes = number(0x1a412743) + number(version) + number(sequences.size()) + number(0);
    const std::size_t offset_bytes = version == 0 ? 4 : 8;
    const std::size_t first = bytes.size() + sequences.size() * (3 + offset_bytes);
    std::string records;
    for (std::size_t i = 0; i < sequences.size(); ++i) {
      bytes += "\2s" + std::to_string(i) + number(first + records.size(), offset_bytes);
      records += number(sequences[i].size()) + blocks(sequences[i], "Nn") + blocks(sequences[i], "acgtn") +
                 number(0);
      for (std::size_t at = 0; at < sequences[i].size(); ++at) {
        if (at % 4 == 0) records += '\0';
        records.back() |= std::string_view("TCAGtcagNxxxn").find(sequences[i][at]) % 4 << (6 - at % 4 * 2);
      }
    }
    bytes += records;
  }

  std::string bytes;

 private:
  std::string number(std::uint64_t value, std::size_t size = 4) const {
    std::string digits;
    for (; digits.size() < size; value >>= 8) digits += static_cast<char>(value);
    if (is_big_endian_) std::ranges::reverse(digits);
    return digits;
  }

  std::string blocks(const std::string& sequence, const char* letters) const {
    std::string starts;
    std::string sizes;
    for (auto at = sequence.find_first_of(letters); at < sequence.size();) {
      const std::size_t end = std::min(sequence.find_first_not_of(letters, at), sequence.size());
      starts += number(at);
      sizes += number(end - at);
      at = sequence.find_first_of(letters, end);
    }
    return number(starts.size() / 4) + starts + sizes;
  }

  bool is_big_endian_;
};

TEST_CASE("2bit reads the same in both byte orders and both versions") {
  std::mt19937 random(1);
  Strings sequences{"", "nACGTNa", {}};
  while (sequences[2].size() < 140'000) sequences[2].append(1 + random() % 300, "ACGTNacgtn"[random() % 10]);
  sequences[2].replace(65'000, 1000, 1000, 'n');
  const Reading got = read_named("x", TwoBitFile(sequences, GENERATE(false, true), GENERATE(0, 1)).bytes);
  CHECK(got.names == Strings{"s0", "s1", "s2"});
  CHECK((got.texts == sequences));
  CHECK(got.sequences);
}

TEST_CASE("2bit that is cut, joined or past a limit is refused") {
  const std::string whole = TwoBitFile({"ACGTNNac", "GG"}, false, 0).bytes;
  for (std::size_t size = 4; size < whole.size(); ++size)
    CHECK_THROWS_WITH(read_named("x", whole.substr(0, size)), Contains("cut short"));
  CHECK(read_named("x", whole + "\n").texts == Strings{"ACGTNNac", "GG"});
  CHECK_THROWS_WITH(read_named("x", whole + whole), Contains("`cat`"));
  CHECK_THROWS_WITH(read_named("x", std::string(whole).replace(4, 1, "\2")), Contains("version 2"));
  CHECK_THROWS_WITH(read_named("x", std::string(whole).replace(11, 1, "\x7f")), Contains("the limit"));
  CHECK_THROWS_WITH(read_named("x", ">a\nAC\n", in_format(InputFormat::two_bit)),
                    Contains("not a 2bit file"));
  CHECK_THROWS_WITH(read_named("x", whole, in_format(InputFormat::text)), Contains("--format 2bit"));
}

TEST_CASE("A format that is not read is refused by its name, with the remedy") {
  const auto [bytes, title, remedy] = GENERATE(table<std::string, std::string, std::string>({
      {"From the lab\n" + genbank_entry, "GenBank", ".format = genbank"},
      {"From the lab\n" + embl_entry, "EMBL", ".format = embl"},
      {replaced(genbank_entry, " ", "\u00a0"), "no-break spaces", "download"},
      {"My genome\n>c\nTTGACCATGC\n", "FASTA under a title", "'#'"},
      {"##gff-version 3\nc\t.\tgene\t1\t9\t.\t+\t.\tID=g\n##FASTA\n>c\nACGT\n",
       "x:4: this is FASTA inside GFF", "sed"},
      {"CLUSTAL W (1.83) multiple sequence alignment\n\na  ACGT-\n", "Clustal", "seqret"},
      {"# STOCKHOLM 1.0\na ACGT\n//\n", "Stockholm", "seqret"},
      {">P1;CRAB\nA title, here\nMKWWPQ*\n", "PIR", "seqret"},
      {"%PDF-1.7\n", "PDF", "pdftotext"},
      {"@HD\tVN:1.6\n@SQ\tSN:c\tLN:24\n", "SAM", "samtools fasta"},
      {" 2 8\nalpha     ACGT-CGT\nbeta      ACGTACGT\n", "PHYLIP", "seqret"},
      {"2 6\r\nSalmo gairMKWWPQ\r\nH. sapiensMKWWPE\r\n", "PHYLIP", "seqret"},
      {"#nexus\nbegin data;\n", "NEXUS", "seqret"},
      {"H\tVN:Z:1.0\nS\t1\tACGT\n", "GFA", "gfa2fa"},
      {"S\tutg1\tACGT\tLN:i:4\n", "GFA", "gfa2fa"},
      {"# made by hand\nS\tutg1\tACGT\n", "GFA", "gfa2fa"},
      {"r\t0\tc\t3\t60\t9M\t*\t0\t0\tGACCATGCA\t*\n", "SAM", "samtools fasta"},
      {"TTGACCATGC\nAAGGCTTACG\n", "no FASTA header", "'>name'"},
      {"  1 ttgaccatgc aaggcttacg\n", "no FASTA header", "'>name'"},
      {"MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPILSRVGDGTQDNW\n", "no FASTA header", "'>name'"},
  }));
  CAPTURE(bytes);
  CHECK_THROWS_WITH(read_named("x", bytes),
                    Contains(title) && Contains(remedy) && Contains(".format = text"));
  CHECK(read_named("x", bytes, in_format(InputFormat::text)).texts == Strings{bytes});
}

TEST_CASE("Plain text is not taken for one") {
  for (const char* text :
       {"banana", "aaaaaaaaaaaa", "3 4\n1 2 3 4\n", "2 1\nsome words\n", "ID   name\n1    Ann\n",
        "# Title\n\n> A quotation\n\nSome words.\n", "1234567890 42\n", "LOCUS of control\n",
        "##gff-version 3\nc\t.\tgene\t1\t9\t.\t+\t.\tNote=A>G\n", "--------------------\n",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ\n"}) {
    CAPTURE(text);
    CHECK(read_named("x", text).texts == Strings{text});
  }
}

TEST_CASE("FASTA may have comments above it and in it") {
  const Reading got = read_named(GENERATE("x", "x.fa"), "# made by a script\n\n# today\n>c\nAC\n#TT\nGT\n");
  CHECK(got.texts == Strings{"ACGT"});
  CHECK(got.warnings.empty());
}

TEST_CASE("Gaps are an error, unless they are to be dropped or kept") {
  const std::string gaps(200'000, '-');
  const std::string alignment = ">z\nAC\n>a\nGA--C.C~A*\n>b\n" + gaps + "\nT\n";
  CHECK_THROWS_WITH(read_named("x.fa", alignment), Contains("x.fa:3: the record a") &&
                                                       Contains(".ungap = true") &&
                                                       Contains(".ungap = false"));
  CHECK(read_named("x.fa", alignment, {.ungap = true}).texts == Strings{"AC", "GACCA*", "T"});
  CHECK((read_named("x.fa", alignment, {.ungap = false}).texts == Strings{"AC", "GA--C.C~A*", gaps + "T"}));
}

TEST_CASE("In a read, a dot is a base that was not called") {
  CHECK(read_named("x", "@r\nACGTAC.TACGT\n+\nIIIIIIIIIIII\n").texts == Strings{"ACGTAC.TACGT"});
  CHECK(read_named("x.fq", "@r\nA.-T\n+\nIIII\n", {.ungap = true}).texts == Strings{"A.T"});
}

TEST_CASE("An IndexBuilder treats gaps as a file's are treated") {
  const auto hits = [](std::optional<bool> ungap) {
    BuildOptions options;
    options.input.ungap = ungap;
    return IndexBuilder(options).add_sequence("a", "TTGAC--CATGCAAGG").finish().count("GACCATGCA");
  };
  CHECK_THROWS_WITH(hits(std::nullopt), Contains("the record a has gaps"));
  CHECK(hits(true) == 1);
  CHECK(hits(false) == 0);
}

}  // namespace
}  // namespace psidx::test
