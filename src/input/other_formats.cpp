#include "input/other_formats.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <vector>

#include "input/byte_marks.hpp"
#include "input/characters.hpp"
#include "input/detection.hpp"

namespace psidx::detail {
namespace {

constexpr std::string_view by_seqret = "convert it to FASTA, as EMBOSS's `seqret` does";
constexpr OtherFormat genbank_format{"GenBank", "give --format genbank", InputFormat::genbank};
constexpr OtherFormat sam_format{"SAM", "convert it with `samtools fasta`"};
constexpr OtherFormat gfa_format{"GFA", "convert it to FASTA with `gfatools gfa2fa`"};
constexpr OtherFormat msf_format{"MSF", by_seqret};
constexpr OtherFormat pir_format{"PIR", by_seqret};

/// By how the first line starts, in small letters.
constexpr auto first_lines = std::to_array<std::pair<std::string_view, OtherFormat>>({
    {"locus       ", genbank_format},
    {"@hd\tvn:", sam_format},
    {"@sq\tsn:", sam_format},
    {"@rg\tid:", sam_format},
    {"@pg\tid:", sam_format},
    {"h\tvn:z:", gfa_format},
    {"# stockholm 1", {"Stockholm", by_seqret}},
    {"clustal ", {"Clustal", by_seqret}},
    {"muscle (", {"Clustal", by_seqret}},
    {"#nexus", {"NEXUS", by_seqret}},
    {"#mega", {"MEGA", by_seqret}},
    {"##maf ", {"MAF", "convert it to FASTA"}},
    {"!!na_", msf_format},
    {"!!aa_", msf_format},
    {">p1;", pir_format},
    {">dl;", pir_format},
    {std::string_view("abif\0", 5), {"an ABI trace", by_seqret}},
    {"\x0esnapgene", {"a SnapGene file", "export it as FASTA or GenBank"}},
});

using Words = std::vector<std::string_view>;

/// Takes the first line that is not blank off `text`.
std::string_view take_full_line(std::string_view& text) {
  while (!text.empty() && (is_space(text.front()) || text.front() == '\0')) text.remove_prefix(1);
  const std::string_view line = text.substr(0, count_before(text, is_line_end));
  text.remove_prefix(line.size());
  return trim_end(line);
}

Words words_of(std::string_view line) {
  Words words;
  for (auto word = first_word(line); !word.empty(); word = first_word(line)) {
    words.push_back(word);
    line = {word.data() + word.size(), line.data() + line.size()};
  }
  return words;
}

bool is_all_digits(std::string_view word) { return std::ranges::all_of(word, is_digit); }
bool is_all_symbols(std::string_view word) { return count_sequence_symbols(word) == word.size(); }

/// The numbers of sequences and of columns, over a name and its sequence, which may touch.
bool looks_like_phylip(const Words& first, const Words& second) {
  if (first.size() < 2 || first.size() > 3 || !is_all_digits(first[0]) || !is_all_digits(first[1]))
    return false;
  if (second.empty() || (first.size() == 3 && is_all_digits(first[2]))) return false;
  const std::string_view last = second.back().substr(second.back().size() / 2);
  return is_all_symbols(last) && (std::ranges::none_of(last, is_lower) ||
                                  last.find_first_not_of("acgtun-?.") == std::string_view::npos);
}

/// Bases, perhaps in numbered blocks, or long lines of amino acids.
bool looks_like_bare_sequence(std::string_view sample) {
  std::size_t letters = 0;
  std::size_t bases = 0;
  std::bitset<256> seen;
  for (const char byte : sample) {
    if (is_letter(byte)) {
      ++letters;
      seen.set(byte | 0x20);
      if (std::string_view("acgtun").find(static_cast<char>(byte | 0x20)) != std::string_view::npos) ++bases;
    } else if (!is_space(byte) && !is_digit(byte) && byte != '-' && byte != '*') {
      return false;
    }
  }
  if (bases * 10 >= letters * 9) return bases >= 8 && seen.count() >= 3;
  return seen.count() >= 15 && first_word(sample).size() >= 40 && std::ranges::none_of(sample, is_lower) &&
         std::ranges::none_of(sample, is_digit);
}

}  // namespace

std::optional<OtherFormat> find_other_format(ByteStream& stream) {
  const InputFormat under_comments = detect_format_past_comments(stream);
  if (under_comments != detect_format(stream)) {
    if (under_comments == InputFormat::fastq)
      return OtherFormat{"FASTQ under a '#' line", "give --format fastq"};
    return OtherFormat{"FASTA under a '#' line", "give --format fasta"};
  }
  constexpr std::size_t sample_size = 4096;
  const std::string_view sample = stream.peek(sample_size).substr(0, sample_size);
  std::string_view rest = sample;
  std::string_view line = take_full_line(rest);
  const std::string start = lower_case(line.substr(0, 16));
  for (const auto& [signature, format] : first_lines) {
    if (start.starts_with(signature)) return format;
  }

  while (line.starts_with('#')) line = take_full_line(rest);
  const Words words = words_of(line);
  const std::string_view second_line = take_full_line(rest);
  if (line.starts_with("ID   ") && line.ends_with("AA."))
    return OtherFormat{"Swiss-Prot", "give --format embl", InputFormat::embl};
  if (line.starts_with("ID   ") &&
      (line.ends_with("BP.") || second_line == "XX" || second_line.starts_with("AC   ")))
    return OtherFormat{"EMBL", "give --format embl", InputFormat::embl};
  if (line.ends_with("Genetic Sequence Data Bank") ||
      (line.starts_with("LOCUS") && std::ranges::count(words, "bp") > 0))
    return genbank_format;
  if (line.starts_with("PileUp") || (std::ranges::count(words, "MSF:") > 0 && line.ends_with("..")))
    return msf_format;
  if (line.starts_with("S\t") && words.size() >= 3 && is_all_symbols(words[2])) return gfa_format;
  if (line.starts_with("H\t") && second_line.starts_with("S\t")) return gfa_format;
  if (words.size() >= 11 && line.find('\t') != std::string_view::npos && is_all_digits(words[1]) &&
      is_all_digits(words[3]) && is_all_digits(words[4]) && looks_like_bare_sequence(words[9]))
    return sam_format;
  if (looks_like_phylip(words, words_of(second_line))) return OtherFormat{"PHYLIP", by_seqret};
  if (looks_like_bare_sequence(sample))
    return OtherFormat{
        "a bare sequence with no FASTA header", "put a line such as '>name' above it", {}, false};
  return std::nullopt;
}

}  // namespace psidx::detail
