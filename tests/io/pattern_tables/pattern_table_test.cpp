// Sheets, order forms, exports and lists of patterns, as people save them.

#include <random>

#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

const PatternFileOptions for_dna{.sequences = true};
const PatternFileOptions for_protein{.sequences = true, .protein = true};
const PatternFileOptions for_pcr{.sequences = true, .pairs = true};

using Sheets = std::initializer_list<std::pair<std::string_view, std::string_view>>;

/// "LABEL=PATTERN|" for each pattern, or else the error.
std::string listing_of(std::string_view bytes, const PatternFileOptions& options,
                       const std::string& name = "t") {
  const TemporaryFolder folder;
  std::string listing;
  try {
    for (PatternReader reader(folder.write(name, bytes), options); reader.next();) {
      for (std::size_t i = 0; i < reader.labels().size(); ++i)
        listing.append(reader.labels()[i]).append("=").append(reader.patterns()[i]).append("|");
    }
  } catch (const InputError& error) {
    return std::string("error: ") + error.what();
  }
  return listing;
}

void check_sheets(const PatternFileOptions& options, Sheets sheets) {
  for (const auto& [bytes, listing] : sheets) {
    INFO(bytes);
    CHECK(listing_of(bytes, options) == listing);
  }
}

void check_refused_sheets(const PatternFileOptions& options, Sheets sheets) {
  for (const auto& [bytes, cause] : sheets) {
    INFO(bytes);
    const std::string listing = listing_of(bytes, options);
    CHECK((listing.starts_with("error: ") && listing.find(cause) != std::string::npos ? cause : listing) ==
          cause);
  }
}

TEST_CASE("headings decide which columns hold the patterns and the labels") {
  for (const std::string_view sheet : {
           "Name;Sequence;Tm\nactin F;GACCATGCA;59,5",
           "No.;Name;Sequence;Tm\n1;actin F;GACCATGCA;59,5\n",
           "Well,Name,Sequence\nA01,actin F,GACCATGCA\n",
           "Well Position\tSequence Name\tSequence\r\nA1\tactin F\tGACCATGCA\r\n",
           "Name,Sequence,Scale,Purification\nactin F,GACCATGCA,25nm,STD\n",
           "Oligo Name,5' Mod,Sequence (5'-3'),3' Mod,Scale\nactin F,,GACCATGCA,,0.025\n",
           "Sequence,Name\nGACCATGCA,actin F\n",
           "Name,Sequence,Reverse complement\nactin F,GACCATGCA,TGCATGGTC\n",
           "\"\",\"name\",\"sequence\"\n\"1\",\"actin F\",\"GACCATGCA\"\n",
           "Primers, May 2024\n\nname,sequence\n,\nactin F,GACCATGCA\n\n",
           "\"Our\" primers;;\n;;\nname;sequence;strand\nactin F; GACCATGCA ;+\n",
           "sep=;\nname;sequence\nactin F;GACCATGCA\nname;sequence",
           "# made by hand\nname,sequence\n# a remark\nactin F,GACCATGCA\n",
           "name,sequence\nactin F,GACCATGCA\nTotal,\n",
           "name,sequence\nempty,\nactin F,GACCATGCA\nlater,n/a\nTotal,1\n",
           "sequence,name\nGACCATGCA,actin F\nOrdered on Monday,\n",
           "Bezeichnung;Basenfolge\nactin F;GACCATGCA\n",
           "名前,配列\nactin F,GACCATGCA\n",
           "| Name | Sequence |\n|---|---|\n| actin F | GACCATGCA |\n",
           "actin F\tGACCATGCA\t25nm\tSTD\n",
           "1,actin F,GACCATGCA\n",
       }) {
    check_sheets(for_dna, {{sheet, "actin F=GACCATGCA|"}});
  }
}

TEST_CASE("a row that holds a stretch of sequence is data, and a name is no sequence") {
  check_sheets(for_dna,
               {{"p1,FAM-GACCATGCA-IBFQ\np2,GGATCGTAA", "p1=FAM-GACCATGCA-IBFQ|p2=GGATCGTAA|"},
                {"GATA3,GACCATG?A\nACTB,\nBRCA1,GGCTTACG\n", "GATA3=GACCATG?A|BRCA1=GGCTTACG|"},
                {"p1,GACCATGCA\np2,GGCTTACG\nCATACA,TTTTTTTT\n", "p1=GACCATGCA|p2=GGCTTACG|CATACA=TTTTTTTT|"},
                {"gene,site\nGATA,GATC\n", "GATA=GATC|"},
                {"EcoRI\tG^AATTC\nMboI\tGATC\n", "EcoRI=G^AATTC|MboI=GATC|"},
                {"polyA,A8\np2,GGATCGTAA\n", "polyA=A8|p2=GGATCGTAA|"},
                {"sequence\nGACCATGCA\n", "GACCATGCA=GACCATGCA|"},
                {"T\nGACCATGCA\n", "T=T|GACCATGCA=GACCATGCA|"},
                {"TTGACCATG[C,T]AAGG\n", "TTGACCATG[C,T]AAGG=TTGACCATG[C,T]AAGG|"}});
  check_refused_sheets(for_dna,
                       {{"p1\tGACCATGCA\tGGATCGTAA\n", "columns 2 and 3 hold sequences"},
                        {"name,sequence\np1,GACCATGCA\nGGATCGTAA,\n", "t:3: 'GGATCGTAA' is in column 1"},
                        {"name,sequence\np1,GACCATGCA\np2,GACC,ATGCAAGG\n", "t:3: the row has 3"},
                        {"name,Tm\np1,59\n", ".column"},
                        {"Name,Sequence (3'-5')\na,ACGTACCAG\n", "from 3' to 5'"},
                        {"{\"seq\": \"GACCATGCA\"}\n", ".field"}});
}

TEST_CASE("search engines' exports give their peptides") {
  check_sheets(
      for_protein,
      {{"NAME,SEQUENCE,score\nALBU_HUMAN,WWPQR,5\nP1,PEPTIDE,7\n", "ALBU_HUMAN=WWPQR|P1=PEPTIDE|"},
       {"Sequence\tLength\tModified sequence\tProteins\tGene "
        "names\nMKWVTFISK\t9\t_M(ox)KWVTFISK_\tP02768\tALB\n",
        "ALB=MKWVTFISK|"},
       {"Protein.Group\tGenes\tModified.Sequence\tStripped.Sequence\tPrecursor.Id\n"
        "P02768\tALB\tM(UniMod:35)KWVTFISK\tMKWVTFISK\tM(UniMod:35)KWVTFISK2\n",
        "ALB=MKWVTFISK|"},
       {"Peptide\tModified Peptide\tCharge\tProtein\nMKWVTFISK\tM[147]KWVTFISK\t2\tsp|P02768|ALBU_HUMAN\n",
        "M[147]KWVTFISK=MKWVTFISK|"},
       {"Protein Name,Peptide Modified Sequence,Precursor Mz\nALBU,M[+16]KWVTFISK,578.3\n",
        "ALBU=M[+16]KWVTFISK|"},
       {"PEPTIDE\nMKWVTF\n", "PEPTIDE=PEPTIDE|MKWVTF=MKWVTF|"},
       {"Confidence\tAnnotated Sequence\tMaster Protein Accessions\nHigh\t[K].WVTFISK.[G]\tP02768\n",
        "P02768=[K].WVTFISK.[G]|"},
       {"Met Lys Trp\n", "Met Lys Trp=Met Lys Trp|"},
       {"Peptide\nMKWVTF\n", "MKWVTF=MKWVTF|"},
       {"pep1 MKWVTFISK\n", "pep1=MKWVTFISK|"}});
}

TEST_CASE("a list of sequences may have labels and comments") {
  check_sheets(for_dna, {{"# mine\np1 GACCATGCA\nT7 GGATCGTAA  # old\n", "p1=GACCATGCA|T7=GGATCGTAA|"},
                         {"T7 GGATCGTAA\nGACCATGCA\n", "T7=GGATCGTAA|GACCATGCA=GACCATGCA|"},
                         {"actin F: 5'-GAC CAT GCA-3'\n", "actin F=5'-GAC CAT GCA-3'|"},
                         {"GAC CAT GCA\n", "GAC CAT GCA=GAC CAT GCA|"},
                         {"GACCATGCAA GGCTTACGAT CC\n", "GACCATGCAA GGCTTACGAT CC=GACCATGCAA GGCTTACGAT CC|"},
                         {"GACCATGCA actin\n", "actin=GACCATGCA|"},
                         {"p1 GACCATGCA\nGATA GGATCGTAA\n", "p1=GACCATGCA|GATA=GGATCGTAA|"},
                         {">a F\nGACC\n>a R\nGGAT\n", "a F=GACC|a R=GGAT|"}});
  check_refused_sheets(for_dna, {{"Primers for May\n", "reads as words"},
                                 {"GACCATGCA ACTB\n", ".lines = true"},
                                 {"GATA GGATCGTAA\n", "t:1: 'GATA' could be a label"},
                                 {"p1 GACCATGCA GGATCGTAA\n", "one sequence or two"}});
  check_sheets({.sequences = true, .lines = true}, {{"GATA GGATCGTAA\n", "GATA GGATCGTAA=GATA GGATCGTAA|"}});
  check_sheets({.sequences = true, .columns = {"2"}}, {{"GATA  GGATCGTAA\n", "GATA=GGATCGTAA|"}});
}

TEST_CASE("a list for text is taken as it is, unless it is evidently something else") {
  check_sheets({}, {{"# a\nto be, or not\n", "# a=# a|to be, or not=to be, or not|"},
                    {"1,000\n2,000\n", "1,000=1,000|2,000=2,000|"},
                    {"f(a,b)\ng(c,d)\n", "f(a,b)=f(a,b)|g(c,d)=g(c,d)|"},
                    {"> quoted\nreply\n", "> quoted=> quoted|reply=reply|"}});
  check_refused_sheets({}, {{"{\"q\": \"to be\"}\n", ".field"},
                            {"id,phrase\n1,to be\n", ".column"},
                            {"1\tto be\n2\tor not\n", ".column"},
                            {">a\nto be\n>b\nelse\n", "FASTA"},
                            {">p\nGACCATGCA\n", "FASTA"}});
  check_sheets({.columns = {"phrase"}}, {{"id, phrase\n1, to be\n2, \" or\"\n", "1=to be|2= or|"},
                                         {"id,phrase\n1, to \n", "1= to |"}});
  CHECK_THAT(listing_of("\"to be\"\n", {}, "t.csv"), Contains(".column"));
  CHECK(listing_of("a,b\n", {.lines = true}, "t.csv") == "a,b=a,b|");
}

TEST_CASE("a row that cannot be read is an error, or is skipped") {
  constexpr std::string_view sheet = "id,phrase\n1,to be, or else\n2,\"a, b\"\n3\n";
  check_refused_sheets({.columns = {"phrase"}},
                       {{sheet, "t:2: the row has 3 cells"}, {sheet, ".skip_bad = true"}});
  check_sheets({.columns = {"phrase"}, .skip_bad = true}, {{sheet, "2=a, b|"}});
  check_sheets({.fields = {"q"}, .skip_bad = true},
               {{"{\"q\":\"a\"}\n{\"r\":1}\n{\"q\":\n{\"q\":\"b\"}\n", "a=a|b=b|"}});
  check_sheets({.escapes = true, .skip_bad = true}, {{"\\q\n\\x41\n", "\\x41=A|"}});
}

TEST_CASE("primers are paired by their columns' headings, or by their names") {
  for (const std::string_view sheet : {
           "x\tGACCATGCA\tGGATCGTAA\n",
           "x GACCATGCA GGATCGTAA\n",
           "name,reverse,forward\nx,GGATCGTAA,GACCATGCA\n",
           "name,forward,probe,reverse\nx,GACCATGCA,FAM-AGGCTTAC-BHQ1,GGATCGTAA\n",
           "Gene;Forward primer (5'-3');Forward Tm;Reverse primer (5'-3')\nx;GACCATGCA;59,5;GGATCGTAA\n",
           "Gene;Forward (5'-3');Forward Tm;Reverse (5'-3');Size\nx;GACCATGCA;59,5;GGATCGTAA;22\n",
           "name,sequence\nx_F,GACCATGCA\nx_P,AGGCTTACG\nx_R,GGATCGTAA\n",
           "x-rev\tGGATCGTAA\nx-fwd\tGACCATGCA\n",
           "x_F GACCATGCA\nx_R GGATCGTAA\n",
           "gene,direction,sequence\nx,F,GACCATGCA\nx,R,GGATCGTAA\n",
           "gene,primer,sequence\nx,Forward,GACCATGCA\n,Reverse,GGATCGTAA\n",
           "gene,primer,sequence\nactin,x_F,GACCATGCA\nactin,x_R,GGATCGTAA\n",
           ">x_F\nGACCATGCA\n>x_R\nGGATCGTAA\n",
           ">x reverse\nGGATCGTAA\n>x forward\nGACCATGCA\n",
           ">x_LEFT\nGACCATGCA\n>x_RIGHT\nGGATCGTAA\n",
       }) {
    check_sheets(for_pcr, {{sheet, "x=GACCATGCA|x=GGATCGTAA|"}});
  }
  check_sheets(for_pcr, {{"x_R,GGATCG,x_F,GACCAT\n", "x_R=GACCAT|x_R=GGATCG|"},
                         {">515F\nGACCAT\n>806R\nGGATCG\n", "515F/806R=GACCAT|515F/806R=GGATCG|"},
                         {">a_F\nAAC\n>b_F\nCCG\n>b_R\nGGT\n>a_R\nTTA\n", "a=AAC|a=TTA|b=CCG|b=GGT|"}});
  check_refused_sheets(for_pcr, {{"name,forward,reverse\nx,GACCATGCA,\n", "t:2: the reverse primer is empty"},
                                 {"name,reverse\nx,GACCATGCA\ny,GGATCGTAA\n", "one primer of each pair"},
                                 {">x_F\nGACCATGCA\n>x_R\n", "'x_R' is empty"},
                                 {">x_F\nGACCATGCA\n>y_R\nGGATCGTAA\n", "'x_F' has no partner"},
                                 {"x,GACCATGCA,AGGCTTACG,GGATCGTAA\n", ".column, twice"}});
}

TEST_CASE("no row of a sheet is lost, however it is saved") {
  std::mt19937 random(1);
  const auto one_of = [&](std::initializer_list<std::string> all) {
    return all.begin()[random() % all.size()];
  };
  for (int round = 0; round < 200; ++round) {
    const std::string separator = one_of({",", ";", "\t"});
    const std::string quote = one_of({"", "\""});
    const std::string line_end = one_of({"\n", "\r\n", "\r", "\n\n"});
    const bool has_header = random() % 2 == 0;
    const bool has_numbers = random() % 2 == 0;
    const bool has_details = random() % 2 == 0;
    std::string sheet = one_of({"", "\xef\xbb\xbf"});
    const auto add_row = [&](const std::string& number, const std::string& name, const std::string& bases,
                             const std::string& detail) {
      if (has_numbers) sheet.append(number).append(separator);
      sheet.append(quote).append(name).append(quote).append(separator);
      sheet.append(quote).append(bases).append(quote);
      sheet.append(has_details ? separator + detail : "").append(line_end);
    };
    if (has_header) {
      sheet += one_of({"", "Order of May" + line_end});
      add_row(one_of({"No.", "Well", "#"}), one_of({"Name", "ID", "Oligo name", "Gene"}),
              one_of({"Sequence", "seq", "Sequence 5'-3'", "Primer"}), "Tm");
    }
    std::string expected;
    for (unsigned row = 1, rows = 1 + (random() % 6); row <= rows; ++row) {
      const std::string name = one_of({"p", "GATA", "T", "actin F"}) + std::to_string(row);
      std::string bases = one_of({"", "", "FAM-", "5'-", "/5Phos/"});
      for (unsigned size = 15 + (random() % 15); size > 0; --size)
        bases += "ACGTACGTACGTACGTRYN"[random() % 19];
      add_row(std::to_string(row), name, bases, "59.5");
      expected.append(name).append("=").append(bases).append("|");
    }
    check_sheets(for_dna, {{sheet, expected}});
  }
}

TEST_CASE("A no-break space in a primer's name is a space") {
  CHECK_THAT(listing_of("actin\u00a0F,GACCATGCA\nactin R,AGGCTTACG\n", {.sequences = true, .pairs = true}),
             Contains("actin=GACCATGCA"));
}

TEST_CASE("a name may stand above its sequence, or before an equals sign") {
  for (const std::string_view list :
       {"p1\nGACCATGCA\nT7\nGGATCGTAA\n", "# May\r\np1:\r\nGACCATGCA\r\n\r\nT7:\r\nGGATCGTAA",
        "p1=GACCATGCA\nT7 = GGATCGTAA\n"})
    check_sheets(for_dna, {{list, "p1=GACCATGCA|T7=GGATCGTAA|"}});
  check_sheets(for_dna, {{"A8\nGACCATGCA\n", "A8=A8|GACCATGCA=GACCATGCA|"},
                         {"GACQ\nGACCATGCA\n", "GACQ=GACQ|GACCATGCA=GACCATGCA|"}});
  check_refused_sheets(for_dna, {{"p1\nGACCATGCA\nGGATCGTAA\n", "stop taking turns"}});
}

TEST_CASE("a first row with a short, faulty sequence is no header") {
  check_sheets(for_dna, {{"left,GACCQ\nright,GGATCGTAA\nthird,GACCATGCA\n",
                          "left=GACCQ|right=GGATCGTAA|third=GACCATGCA|"}});
}

TEST_CASE("primers are paired by labels in their cells, and alternatives with each of the other side") {
  check_sheets(for_pcr,
               {{"Gene\tPrimer\nx\tF: GACCATGCA\n\tR: GGATCGTAA\nEGFR\tR: AACCGGTTA\n\tF: CCAATTGGC\n",
                 "x=F: GACCATGCA|x=R: GGATCGTAA|EGFR=F: CCAATTGGC|EGFR=R: AACCGGTTA|"},
                {">x_LEFT\nAAC\n>x_LEFT_alt1\nCCG\n>x_RIGHT\nGGT\n>x_RIGHT_alt2\nTTA\n",
                 "x=AAC|x=GGT|x_LEFT_alt1/x_RIGHT=CCG|x_LEFT_alt1/x_RIGHT=GGT|"
                 "x_LEFT_alt1/x_RIGHT_alt2=CCG|x_LEFT_alt1/x_RIGHT_alt2=TTA|"
                 "x_LEFT/x_RIGHT_alt2=AAC|x_LEFT/x_RIGHT_alt2=TTA|"}});
}

TEST_CASE("a lone column's quotes are not sought in text, whatever the file's name") {
  check_refused_sheets({}, {{"phrase\n\"to be\"\n", ".column"},
                            {"else\r\n\"to be, or\"\r\n", ".column"},
                            {"\"a\"\n\"b\"", ".column"}});
  check_sheets({}, {{"else\n\"b\"\n", "else=else|\"b\"=\"b\"|"}});
  check_sheets({.columns = {"1"}}, {{"phrase\n\"to be, or\"\n", "to be, or=to be, or|"}});
}

}  // namespace
}  // namespace psidx::test
