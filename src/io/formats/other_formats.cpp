#include "io/formats/other_formats.hpp"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <string>
#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/filter.hpp"
#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr std::string_view by_seqret = "convert it to FASTA, as EMBOSS's `seqret` does";

struct KnownStart {
  KnownStart(const char* syntax, std::string_view title, Message remedy)
      : expression(syntax, RE2::Latin1), format{title, std::move(remedy)} {}

  /// It matches from the first byte that is no white space, in lines that end in LF.
  RE2 expression;
  OtherFormat format;
};

const auto& known_starts() {
  static const std::array<KnownStart, 19> starts{{
      {R"(%PDF-\d)", "a PDF file", "`pdftotext` gives its text"},
      {R"(ARROW1\0\0)", "an Arrow file", "export it as JSON Lines"},
      {R"(ABIF\0)", "an ABI trace", by_seqret},
      {R"(\0+\x0eSnapGene)", "a SnapGene file", "export it as FASTA or GenBank"},
      {R"(@(HD|SQ|RG|PG)\t\w\w:|\S+\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[A-Z=])+)\t\S+\t\d+\t-?\d+\t)", "SAM",
       "convert it with `samtools fasta`"},
      {R"((#.*\n)*(H\tVN:Z:|(H.*\n)*S\t\S+\t(\d+\t)?([ACGTNacgtn]+|\*)(\s|$)))", "GFA",
       "convert it with `gfatools gfa2fa`"},
      {R"(# STOCKHOLM 1|#=[A-Z]{2} )", "Stockholm", by_seqret},
      {R"((CLUSTAL|MUSCLE|PROBCONS|Kalign)\b.*\n\n+\S+ +[A-Za-z-]+( +\d+)? *\n|CLUSTAL.*alignment)",
       "Clustal", by_seqret},
      {R"((?i)#nexus\s)", "NEXUS", by_seqret},
      {R"((?i)#mega\s)", "MEGA", by_seqret},
      {R"((track .*\n)?##maf )", "MAF", "convert it to FASTA"},
      {R"(!![NA]A_|(.*\n){0,20}.*\bCheck: +\d+ +\.\. *\n)", "GCG or MSF", by_seqret},
      {R"(>[PFDRN][13LC];\S+ *\n(.*[ :].*)?\n)", "PIR", by_seqret},
      {R"((\\{3}\n)?ENTRY {5,}\S.*\nTITLE {5,})", "CODATA", by_seqret},
      // The numbers of sequences and of columns, over a name and its sequence, which may touch.
      {R"(\d+ +\d+( +[A-Z])? *\n+(.{10}|\S+\s)\s*([A-Z][A-Z?*. -]{3,}|[acgtun?. -]{4,})\n)", "PHYLIP",
       by_seqret},
      {R"((LOCUS|ID) *\xc2\xa0.*\d( |\xc2\xa0)+(bp|aa|BP\.|AA\.))",
       "GenBank or EMBL with the no-break spaces of a web page", "download the entry as a file"},
      {R"((.*\n){1,20}LOCUS {2,}\S+ +\d+ (bp|aa) )", "GenBank under a title",
       message("give {}", option("format", "genbank"))},
      {R"((.*\n){1,20}ID {3}\S.* \d+ (BP|AA)\.\n)", "EMBL under a title",
       message("give {}", option("format", "embl"))},
      {R"([^>](.*\n){1,20}>.*\n([ACGTUNacgtun-]{8,}|[A-Z*-]{10,}) *(\n(>.*|[A-Za-z*-]* *))*$)",
       "FASTA under a title", "delete the title, or start its lines with '#'"},
  }};
  return starts;
}

std::string with_newlines(std::string_view text) {
  static const RE2 other_line_end("\r\n?", RE2::Latin1);
  std::string lines(text);
  RE2::GlobalReplace(&lines, other_line_end, "\n");
  return lines;
}

/// Whether most of the sample is long words of bases, or longer ones of amino acids.
bool is_mostly_sequence(std::string_view sample) {
  std::size_t visible = 0;
  std::size_t in_bases = 0;
  std::size_t in_residues = 0;
  std::bitset<256> bases_seen;
  std::bitset<256> residues_seen;
  for (auto word = first_word(sample); !word.empty(); word = first_word(sample)) {
    sample = {word.data() + word.size(), sample.data() + sample.size()};
    if (std::ranges::all_of(word, is_digit)) continue;
    visible += word.size();
    if (count_sequence_symbols(word) + 1 < word.size()) continue;
    const auto bases = static_cast<std::size_t>(std::ranges::count_if(word, [](char byte) {
      return std::string_view("ACGTUNacgtun-").find(byte) != std::string_view::npos;
    }));
    const bool is_dna = word.size() >= 8 && bases * 10 >= word.size() * 9;
    if (!is_dna && (word.size() < 20 || std::ranges::any_of(word, is_lower))) continue;
    (is_dna ? in_bases : in_residues) += word.size();
    for (const char byte : word) {
      if (is_letter(byte)) (is_dna ? bases_seen : residues_seen).set(byte | 0x20);
    }
  }
  // A rule of dashes has too few letters, and the alphabet has J and O, which proteins lack.
  const bool are_residues = residues_seen.count() >= 10 && !(residues_seen['j'] && residues_seen['o']);
  return 2 * ((bases_seen.count() >= 3 ? in_bases : 0) + (are_residues ? in_residues : 0)) > visible;
}

[[noreturn]] void fail_as_other_format(std::string_view place, const OtherFormat& format) {
  throw InputError(message("{}: this is {}; {}; {} indexes it as it is", place, format.title, format.remedy,
                           option("format", "text")));
}

/// Passes GFF on, up to the FASTA that may end it.
class GffCheck : public boost::iostreams::multichar_input_filter {
 public:
  std::streamsize read(StreamDevice& text, char* room, std::streamsize size) {
    const std::streamsize count = text.read(room, size);
    if (count < 0) return count;
    const std::string_view bytes(room, count);
    for (auto at = bytes.find('>'); at != std::string_view::npos; at = bytes.find('>', at + 1)) {
      if (!is_line_end(at == 0 ? last_ : bytes[at - 1])) continue;
      fail_as_other_format(fmt::format("{}:{}", text->name(), line_ + count_newlines(bytes.substr(0, at))),
                           {"FASTA inside GFF", "pipe it through `sed -n '/^>/,$p'` for the sequences"});
    }
    line_ += count_newlines(bytes);
    last_ = bytes.back();
    return count;
  }

 private:
  std::uint64_t line_ = 1;
  char last_ = 0;
};

constexpr std::size_t other_format_sample_bytes = 4096;

std::string_view other_format_sample(ByteStream& stream) {
  return trim_start(stream.peek(other_format_sample_bytes).substr(0, other_format_sample_bytes));
}

}  // namespace

std::optional<OtherFormat> find_other_format(ByteStream& stream) {
  const std::string sample = with_newlines(other_format_sample(stream));
  for (const auto& [expression, format] : known_starts()) {
    if (expression.Match(sample, 0, sample.size(), RE2::ANCHOR_START, nullptr, 0)) return format;
  }
  if (!is_mostly_sequence(sample)) return std::nullopt;
  return OtherFormat{"sequence with no FASTA header", "put a line such as '>name' above each sequence"};
}

void refuse_other_format(ByteStream& stream) {
  if (other_format_sample(stream).starts_with("##gff-version") ||
      extension_of(stream.name()).starts_with("gff"))
    return push_filter(stream, GffCheck());
  if (const auto other = find_other_format(stream)) fail_as_other_format(stream.name(), *other);
}

}  // namespace psidx::detail
