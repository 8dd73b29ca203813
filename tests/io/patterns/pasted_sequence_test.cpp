#include "io/patterns/pasted_sequence.hpp"

#include <string>
#include <utility>

#include "support/catch.hpp"
#include "support/samples.hpp"

namespace psidx::test {
namespace {

using Readings = std::initializer_list<std::pair<std::string_view, std::string_view>>;

void check_readings(Content content, Readings readings) {
  for (const auto& [typed, meant] : readings) {
    const detail::PastedSequence pasted = detail::parse_pasted(typed, {content});
    CAPTURE(typed, pasted.problem);
    CHECK((pasted.problem.empty() ? pasted.text : "") == meant);
    CHECK(detail::parse_sequence(meant, content) == meant);
  }
}

void check_all_read_as(Content content, std::string_view meant,
                       std::initializer_list<std::string_view> forms) {
  for (const std::string_view typed : forms) check_readings(content, {{typed, meant}});
}

/// Each comes with a part of its message.
void check_refusals(Content content, Readings refusals) {
  for (const auto& [typed, part] : refusals) {
    CAPTURE(typed);
    CHECK_THAT(detail::parse_pasted(typed, {content}).problem.text(), Contains(std::string(part)));
  }
}

TEST_CASE("an oligo is read as order forms, papers and databases write it") {
  check_all_read_as(Content::dna, "GACCATGCA",
                    {"5'-GACCATGCA-3'",
                     "5’–GACCATGCA–3’",
                     "5′ GACCATGCA 3′",
                     "5'GACCATGCA3'",
                     "5-GACCATGCA-3",
                     "GACCATGCA-3'",
                     "5' - GAC CAT GCA - 3'",
                     "3'-ACGTACCAG-5'",
                     " gac cat gca\n",
                     "GAC-CAT-GCA",
                     "“GACCATGCA”",
                     "Biotin-TEG-GACCATGCA",
                     "GACC--ATGCA",
                     "GAC\u00a0CAT\u200bGCA",
                     "G*A*CCATGC*A",
                     "mG*mA*mC*CATGCA",
                     "GA+CC+ATGCA",
                     "[+G]AC[mC]ATGCA",
                     "G*fACCATGCA",
                     "GACCm6ATGCA",
                     "/5Phos/GACCATGCA/3BHQ_1/",
                     "/56-FAM/GACC/ZEN/ATGCA/3IABkFQ/",
                     "/5ATTO550N/GAC CAT GCA /3AmMO/",
                     "/5Phos/ 5'-GACCATGCA-3' [Btn]",
                     "[6FAM]GACCATGCA[TAM]",
                     "[Cyanine5]GACCATGCA[BHQ2]",
                     "[AmC6]GACCATGCA",
                     "5'-6-FAM-GACCATGCA-BHQ1-3'",
                     "Cy5–GACCATGCA–MGB-NFQ",
                     "FAM-GACC-ZEN-ATGCA-BHQ-1",
                     "5'-P-GACCATGCA-OH-3'",
                     "(FAM)GACCATGCA(TAMRA)",
                     "5'-VIC-GACCATGCA-BHQ-3'",
                     "G^ACCATGC_A",
                     "GAC↓CATGCA",
                     "GACCATGCA(10/12)",
                     "(8/13)GACCATGCA(-5/-1)",
                     "1 gaccatgca",
                     "gaccatgca 9",
                     "101 GACCATGCA 109",
                     "ORIGIN\n 1 gacca\n 6 tgca\n//\n"});
  check_readings(Content::dna, {{"rGrArCrCrArUrGrCrA", "GACCAUGCA"},
                                {"GTGyCAGCmGCCGCGG", "GTGYCAGCMGCCGCGG"},
                                {"GTG YCA GCM GCC", "GTGYCAGCMGCC"},
                                {"GAY-CAT-GCN", "GAYCATGCN"},
                                {"gaccatgcaa ggcttacgat 1020\ncc 1022", "GACCATGCAAGGCTTACGATCC"},
                                {"GAC(C/T)ATG[a,g]", "GAC[CT]ATG[AG]"},
                                {"3'-AC[^GT]A[CT]-5'", "[CT]A[^GT]CA"},
                                {"GACIAT", "GACIAT"}});
}

TEST_CASE("a count repeats the letter, class or group before it") {
  check_all_read_as(Content::dna, "GCCNNNNNGGC",
                    {"GCCN5GGC", "GCCN{5}GGC", "GCC(N)5GGC", "GCCN(5)GGC", "GCCN₅GGC", "GCC(N){5}GGC",
                     "GCC-N5-GGC", "GCC N5 GGC", "5'-GCCN4^NGGC-3'", "gccn5ggc"});
  check_readings(Content::dna, {{"A8", "AAAAAAAA"},
                                {"(CAG)3", "CAGCAGCAG"},
                                {"((CA)2G)2", "CACAGCACAG"},
                                {"[AT]{2}", "[AT][AT]"},
                                {"(dT)4VN", "TTTTVN"},
                                {"5'-GN3-3'", "GNNN"},
                                {"N3-NGG", "NNNNGG"}});
  check_readings(Content::protein, {{"CX2CX3H", "CXXCXXXH"},
                                    {"C-x(2)-C", "CXXC"},
                                    {"N-{P}-[ST](2)-{PG}.", "N[^P][ST][ST][^GP]"},
                                    {"(G4S)2", "GGGGSGGGGS"},
                                    {"H6", "HHHHHH"},
                                    {"MK{2}", "MKK"},
                                    {"C-X2-C", "CXXC"}});
  CHECK(detail::parse_sequence("A10001", Content::dna) == std::string(10'001, 'A'));
  check_refusals(Content::dna, {{"A10002", "10000"},
                                {"((A100)100)100", "10000"},
                                {"A{99999999999999999999999}", "10000"},
                                {"GA{0}", "1 or more"}});
}

TEST_CASE("a peptide is read as search engines and papers write it") {
  check_all_read_as(Content::protein, "MKWVTF",
                    {"M(ox)KWVTF",
                     "_(ac)M(ox)KWVTF_",
                     "_M(Oxidation (M))KWVTF_",
                     "_M[Oxidation (M)]KWVTF_.2",
                     "MKWVT(0.98)F",
                     "M(1)KWVT(0)F",
                     "M(+15.99)KWVTF",
                     "M(UniMod:35)KWVTF",
                     "(UniMod:1)MKWVTF",
                     ".(Acetyl)MKWVTF",
                     "M[+16]KWVTF++",
                     "M[147]KWVTF",
                     "M[Oxi]K[GG]WVTF",
                     "n[43]MKWVTFc[17]",
                     "K.M[15.9949]KWVTF.R",
                     "-.M*KWVT#F.-",
                     "[K].mKWVtF.[RS]",
                     "(K)MKWVTF(I)",
                     "R.M+15.995KWVTF.I",
                     "[Acetyl]-M[U:Oxidation]KWVTF-[Amidated]/2",
                     "<13C>[Phospho]?MKW(VT)[+80]F",
                     "MK[Formula:[13C2]H2]WVTF",
                     "Ac-MKWVTF-NH2",
                     "H-MKWVTF-OH",
                     "Met-Lys-Trp-Val-Thr-Phe",
                     "H-Met-Lys(Ac)-Trp-Val-Thr-Phe-OH",
                     "MetLysTrpValThrPhe",
                     "MET LYS TRP VAL THR PHE",
                     "M-K-W-V-T-F",
                     "MKW--VTF",
                     "MKWVTF*",
                     "1 mkwv tf"});
  check_readings(Content::protein,
                 {{"AC[CAM]K", "ACK"}, {"A[C,A,M]K", "A[ACM]K"}, {"H-E-L", "HEL"}, {"n[st]k", "N[ST]K"}});
}

TEST_CASE("what could mean other letters is refused, with a remedy") {
  check_refusals(Content::dna, {{"GACC...CAAGG", "written as N"},
                                {"GACC.*GGC", "written as N"},
                                {"GACN*GGC", "written as N"},
                                {"GACN+GGC", "written as N"},
                                {"GAC?A", "written as N"},
                                {"GACN{0,9}GGC", "range"},
                                {"GACN2-4GGC", "range"},
                                {"GACN1-3", "range"},
                                {"GAC[N4]CA", "'[N4]'"},
                                {"GAC[C>T]ATG", "'[C>T]'"},
                                {"CAG[10]", "'[10]'"},
                                {"[AGAT]12", "{12}"},
                                {"GACCATGCA3", "{3}"},
                                {"GAC(CT)A", "no count"},
                                {"(CAG)n", "no count"},
                                {"GAC(CA", "not closed"},
                                {"GACC/TATG", "'/'"},
                                {"GACC|ATG", "'|'"},
                                {"GACCA[RYK]", "'[RYK]'"},
                                {"GAC/iMe-dC/ATGCA", "write that base in its place"},
                                {"/5deoxyU/GACC", "in its place"},
                                {"GACC/3ddC/", "in its place"},
                                {"GAC[5MedC]ATG", "in its place"},
                                {"GAC/idSp/ATG", "in its place"},
                                {"GAC/iSp18/ATG", "in its place"},
                                {"GACrATGCA", "capitals alone"},
                                {"FAM-GACCATGCA-IBFQ", "no base"},
                                {"DIG-GACCATGCA", "'DIG'"},
                                {"GACCATGCA-C3", "'C3'"},
                                {"T7 GGATCGTAA", "'T7'"},
                                {"R GGATCGTAA", "'R'"},
                                {"BRCA1", "no count"},
                                {"20N", "'20'"},
                                {"GCCN 5 GGC", "'5'"},
                                {"GACCATGCO", "'O', which is no base"},
                                {"MKWVTFISLL", "no base"},
                                {"GACC,ATGCA", ".column"},
                                {"123", "no letter"},
                                {"primers.txt", ".pattern_file = FILE"},
                                {">c", ".pattern_file = FILE"},
                                {"GACCАTG", "U+0410"},
                                {"GAC\xe9", ".encoding"},
                                {"5'-GACC-5'", "both ends"},
                                {"3-GACC", "end mark"},
                                {"GACC-3' GGC", "after its end"}});
  check_refusals(Content::protein, {{"W..F", "written as X"},
                                    {"W.V.F", "written as X"},
                                    {"W*F", "written as X"},
                                    {"C-x(2,4)-C", "range"},
                                    {"CX2-4C", "range"},
                                    {"MKWVTF2", "{2}"},
                                    {"M(16)KW", "{16}"},
                                    {"MKM(ox)2", "'2'"},
                                    {"RRApSVA", "capitals alone"},
                                    {"MK(Aib)WV", "in its place"},
                                    {"MK[pS]WV", "in its place"},
                                    {"Met-Lys-Xyz", "'Xyz'"},
                                    {"Z-VAD-FMK", "'VAD'"},
                                    {"BSA MKWVTF", "'BSA'"},
                                    {"<M-K", "'<'"},
                                    {"peptides.csv", ".pattern_file = FILE"}});
}

TEST_CASE("letters survive any mix of decorations, and keep their places") {
  Dice dice(1);
  const auto one_of = [&](std::initializer_list<std::string_view> forms) {
    return forms.begin()[dice.below(forms.size())];
  };
  for (int round = 0; round < 500; ++round) {
    std::string meant;
    std::string typed(one_of({"", "5'-", "/5Phos/", "5′ [6FAM]", "FAM-"}));
    for (std::size_t left = 1 + dice.below(30); left > 0; --left) {
      if (!meant.empty() && dice.one_in(3)) typed += one_of({" ", "*", "-", "+", "/ZEN/", "^", "\u200b"});
      meant += dice.pick("ACGT");
      typed += meant.back();
    }
    typed += one_of({"", "-3'", "/3Bio/", "-BHQ1 3′"});
    CAPTURE(typed);
    const detail::PastedSequence pasted = detail::parse_pasted(typed, {});
    REQUIRE(pasted.problem.empty());
    REQUIRE(pasted.text == meant);
    for (const auto& [in_text, in_typed] : pasted.runs) REQUIRE(typed[in_typed] == meant[in_text]);
  }
}

TEST_CASE("labels, punctuation and suppliers' codes around a sequence are read") {
  check_all_read_as(Content::dna, "GACCATGCA",
                    {"F: GACCATGCA", "R:GACCATGCA", "Reverse primer: 5'-GACCATGCA-3',", "5'-GACCATGCA-3'.",
                     "GACCATGCA-NH2", "NH2-GACCATGCA", "5'-FAM-GACC-ZEN-ATGCA-NH2-3'"});
  check_readings(Content::dna, {{"GAC/ideoxyI/ATG", "GACIATG"}, {"GAC(N:25252525)ATG", "GACNATG"}});
  check_all_read_as(Content::protein, "MKWVTF", {".(Acetyl)MKWVTF.", ".(Acetyl)MKWVTF.(Amidated)"});
  check_refusals(Content::dna, {{"GACCATGCA.", "wildcard"}, {"GAC(N:50500000)ATG", "holds"}});
  check_refusals(Content::protein, {{".MKWVTF.", "wildcard"},
                                    {"M[CAM]KW", "modification or a choice"},
                                    {"M[OX]KW", "modification or a choice"}});
}

TEST_CASE("a refusal names the dye, not the sequence beside it") {
  check_refusals(Content::dna, {{"FAM-GACCATGCA-IBFQ", "'IBFQ'"}, {"Alexa488-GACCATGCA", "'Alexa488'"}});
  check_refusals(Content::protein, {{"Ac-MKWV-AMC", "'AMC'"}, {"Z-MKWV", "'Z'"}, {"MKWV-pNA", "'pNA'"}});
}

}  // namespace
}  // namespace psidx::test
