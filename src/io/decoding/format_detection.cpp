#include "io/decoding/format_detection.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <utility>

#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view magic;
  std::string_view description;
  std::size_t offset = 0;
};

constexpr auto psidx_magic_bytes = std::bit_cast<std::array<char, file_magic.size()>>(file_magic);
constexpr std::string_view psidx_magic(psidx_magic_bytes.data(), psidx_magic_bytes.size());
constexpr std::string_view two_bit_file =
    "a 2bit file, which `psidx build --format 2bit` reads and `twoBitToFa` converts";
constexpr std::string_view parquet_magic = "PAR1\x15";
constexpr std::string_view cram_file = "a CRAM file; convert it with `samtools fasta`";
constexpr std::string_view tar_archive = "a tar archive; unpack it, and give the folder";

constexpr auto foreign_formats = std::to_array<Signature>({
    {psidx_magic, "a psidx file; `psidx merge` joins indexes, and `psidx extract --all` gives their text"},
    {"BAM\1", "a BAM file; convert it with `samtools fasta`"},
    {"CRAM\2", cram_file},
    {"CRAM\3", cram_file},
    {"CRAM\4", cram_file},
    {"BCF\2", "a BCF file; convert it with `bcftools view`"},
    {"\x43\x27\x41\x1a", two_bit_file},
    {"\x1a\x41\x27\x43", two_bit_file},
    {"NCBI.sra", "an SRA archive; convert it with `fasterq-dump`"},
    {"PK\3\4", "a zip archive or an office document; unpack it, or save it as plain text"},
    {"PK\5\6", "an empty zip archive"},
    {"ustar\0"sv, tar_archive, 257},
    {"ustar  \0"sv, tar_archive, 257},
    {"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it, and give the folder"},
    {"Rar!\x1a\7", "a RAR archive; unpack it, and give the folder"},
    {"\x04\x22\x4d\x18", "compressed with LZ4; pipe it through `lz4 -dc`"},
    {"LZIP\1", "compressed with lzip; pipe it through `lzip -dc`"},
    {"\x1f\x9d\x90", "compressed with `compress`; pipe it through `gzip -dc`"},
    {parquet_magic,
     "a Parquet file; `psidx.build` and `psidx-cluster` read it once the Python package psidx[parquet] is "
     "installed, or export it as JSON Lines"},
});

/// Takes the first line off `text`, passing over blank lines and comments. Empty if there is none.
std::string_view take_line(std::string_view& text, bool passes_hashes = false) {
  for (;;) {
    text = trim_start(text);
    const std::string_view line = text.substr(0, count_before(text, is_line_end));
    text.remove_prefix(line.size());
    if (!line.starts_with(';') && !(passes_hashes && line.starts_with('#'))) return trim_end(line);
  }
}

/// The stream's start: enough to see beyond the comments and the first header, whatever sizes reads have.
std::string_view sample_of(ByteStream& stream) {
  constexpr std::size_t body_bytes = 4096;
  for (std::size_t size = 4 * body_bytes;; size *= 4) {
    const std::string_view sample = stream.peek(size).substr(0, size);
    std::string_view rest = sample;
    const std::string_view first = take_line(rest, true);
    const bool is_plain = !first.empty() && !first.starts_with('>') && !first.starts_with('@');
    if (is_plain || rest.size() >= body_bytes || sample.size() < size || size > max_header_bytes)
      return sample;
  }
}

/// `next` is the line below. SAM starts as FASTQ does, and PIR, with a title below its header, as FASTA does.
InputFormat format_of_header(std::string_view line, std::string_view next) {
  const auto has_at = [line](std::size_t at, char byte) { return at < line.size() && line[at] == byte; };
  if (line.starts_with('@'))
    return has_at(3, '\t') && has_at(6, ':') ? InputFormat::text : InputFormat::fastq;
  const bool is_pir = has_at(3, ';') && is_upper(line[1]) && count_sequence_symbols(next) < next.size();
  return line.starts_with('>') && !is_pir ? InputFormat::fasta : InputFormat::text;
}

/// `next` is the line below. A table may start with LOCUS or ID too.
InputFormat format_of_entry(std::string_view line, std::string_view next) {
  const auto has = [line](std::string_view part) { return line.find(part) != std::string_view::npos; };
  const bool is_locus = first_word(line) == "LOCUS" && (has(" bp") || has(" aa") || has("\tbp") ||
                                                        next.starts_with("DEFINITION") || next == "ORIGIN");
  if (is_locus || line.ends_with("Genetic Sequence Data Bank")) return InputFormat::genbank;
  const bool is_id = line.starts_with("ID   ") && (line.ends_with("BP.") || line.ends_with("AA.") ||
                                                   next == "XX" || next.starts_with("SQ   "));
  return is_id ? InputFormat::embl : InputFormat::text;
}

/// Weighs the lines under headers: are they sequences, or prose that could be spelled in amino acids?
class BodyEvidence {
 public:
  /// `is_quoted`: the header starts with "> ", as a mail's quotation does.
  void add(std::string_view line, bool is_quoted) {
    for (const char byte : line) {
      if (!is_space(byte) && !is_digit(byte) && byte != '-' && byte != '.') ++bytes_;
      if ("ACGTUNacgtun"sv.find(byte) != std::string_view::npos) ++bases_;
    }
    (is_sequence_line(line, is_quoted) ? in_sequence_lines_ : in_prose_lines_) +=
        std::ranges::count_if(line, is_letter);
    has_lines_ = true;
  }

  bool has_lines() const { return has_lines_; }
  std::size_t bases() const { return bases_; }
  bool is_nucleotides() const { return bases_ > 0 && bases_ * 10 >= bytes_ * 9; }
  bool is_sequences() const { return is_nucleotides() || in_sequence_lines_ > in_prose_lines_ * 4; }

 private:
  static bool is_sequence_line(std::string_view line, bool is_quoted) {
    constexpr std::size_t longer_than_words = 20;
    const bool has_lower = std::ranges::any_of(line, is_lower);
    if (count_sequence_symbols(line) < line.size()) {  // Proteins are sometimes set in blocks of ten.
      return !has_lower && first_word(line).size() == 10;
    }
    if (line.size() >= longer_than_words) return true;
    const bool is_capitalised =
        has_lower && is_upper(line[0]) && std::ranges::none_of(line.substr(1), is_upper);
    if (is_capitalised || line.ends_with('.') || line.ends_with('?')) return false;
    return !is_quoted || (!has_lower && line.size() > 4);
  }

  std::size_t bytes_ = 0;
  std::size_t bases_ = 0;
  std::size_t in_sequence_lines_ = 0;
  std::size_t in_prose_lines_ = 0;
  bool has_lines_ = false;
};

/// What follows such a record is FASTA, however faulty.
bool is_plain_record(std::string_view header, std::string_view line) {
  constexpr std::size_t fewest_bases = 12;
  return header.starts_with('>') && line.size() >= fewest_bases &&
         line.find_first_not_of("ACGTUNacgtun") == std::string_view::npos;
}

bool looks_like_fasta(std::string_view sample) {
  // A title and a quotation start many a page of Markdown.
  const bool is_under_hash = trim_start(sample).starts_with('#');
  BodyEvidence body;
  bool is_quoted = false;
  bool headers_are_names = !is_under_hash;
  std::string_view above;
  for (auto line = take_line(sample, true); !line.empty(); line = take_line(sample, is_under_hash)) {
    if (is_plain_record(std::exchange(above, line), line) && !is_quoted) return true;
    if (line.starts_with('>')) {
      is_quoted = line.starts_with("> ") || line.starts_with(">>");
      headers_are_names &= !is_quoted && line.size() > 1 && first_word(line) == line;
    } else {
      body.add(line.substr(0, line.find('>')), is_quoted);
    }
  }
  return body.has_lines() ? body.is_sequences() : headers_are_names;
}

bool looks_like_fastq(std::string_view sample) {
  const std::string_view header = take_line(sample, true).substr(1);
  if (header.starts_with('@')) return false;  // A hunk of a diff.
  BodyEvidence body;
  for (auto line = take_line(sample); !line.empty(); line = take_line(sample)) {
    if (line.starts_with('+')) {
      const bool is_separator = line.size() == 1 || first_word(line.substr(1)) == first_word(header);
      return body.is_nucleotides() || (is_separator && (!body.has_lines() || body.is_sequences()));
    }
    body.add(line, false);
  }
  return body.is_nucleotides() && body.bases() > 3;  // A very long read, or a file cut short.
}

}  // namespace

bool starts_as_psidx_file(std::string_view start) { return start.starts_with(psidx_magic); }

std::optional<std::string_view> describe_foreign_format(ByteStream& stream) {
  const std::string_view start = stream.peek(512);
  for (const auto& [magic, description, offset] : foreign_formats) {
    if (offset < start.size() && start.substr(offset).starts_with(magic)) return description;
  }
  return std::nullopt;
}

bool starts_as_parquet(ByteStream& stream) {
  return stream.peek(parquet_magic.size()).starts_with(parquet_magic);
}

InputFormat format_of_first_header(ByteStream& stream) {
  std::string_view sample = sample_of(stream);
  const std::string_view first = take_line(sample, true);
  return format_of_header(first, take_line(sample));
}

InputFormat detect_format(ByteStream& stream) {
  const std::string_view sample = sample_of(stream);
  std::string_view rest = sample;
  const std::string_view first = take_line(rest, true);
  const std::string_view second = take_line(rest);
  const InputFormat format = format_of_header(first, second);
  if (format == InputFormat::text) return format_of_entry(first, second);
  const bool is_so = format == InputFormat::fasta ? looks_like_fasta(sample) : looks_like_fastq(sample);
  return is_so ? format : InputFormat::text;
}

}  // namespace psidx::detail
