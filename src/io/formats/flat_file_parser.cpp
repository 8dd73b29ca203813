#include "io/formats/flat_file_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Takes a word off `text`, and gives it without the semicolon that EMBL puts after it.
std::string_view take_word(std::string_view& text) {
  text = trim_start(text);
  const std::string_view word = first_word(text);
  text.remove_prefix(word.size());
  return word.substr(0, word.size() - (word.ends_with(';') ? 1 : 0));
}

/// Empty for a line that is indented, and so continues the one before.
std::string_view keyword_of(std::string_view line) {
  return line.empty() || is_space(line.front()) ? "" : first_word(line);
}

bool starts_entry(std::string_view line) { return keyword_of(line) == "LOCUS" || keyword_of(line) == "ID"; }
bool starts_sequence(std::string_view line) {
  return keyword_of(line) == "ORIGIN" || keyword_of(line) == "SQ";
}

/// What editors and annotators write for a sequence that has no accession.
bool is_stand_in_name(std::string_view word) {
  return word.empty() || word == "." || word == "XXX" || word == "unknown" || word.starts_with('<') ||
         word.starts_with("urn.");
}

/// As NCBI names a part of a sequence: "3..9" gives ":3-9", and "complement(3..9)" gives ":c9-3".
std::string region_suffix(std::string_view location) {
  constexpr std::string_view complement = "complement(";
  const bool is_reverse = location.starts_with(complement) && location.ends_with(')');
  const std::string_view span =
      is_reverse ? location.substr(complement.size(), location.size() - complement.size() - 1) : location;
  const std::size_t dots = span.find("..");
  if (dots == std::string_view::npos || dots != span.rfind("..")) return fmt::format(":{}", location);
  const std::string_view first = span.substr(0, dots);
  const std::string_view last = span.substr(dots + 2);
  return is_reverse ? fmt::format(":c{}-{}", last, first) : fmt::format(":{}-{}", first, last);
}

/// What an entry says of itself above its sequence.
class EntryHead {
 public:
  explicit EntryHead(std::string_view first_line) {
    is_swiss_prot_ = take_word(first_line) == "ID" && first_line.ends_with("AA.");
    entry_name_ = take_word(first_line);
    for (std::string_view before; !first_line.empty();) {
      const std::string_view word = take_word(first_line);
      std::uint64_t number = 0;
      const char* const end = before.data() + before.size();
      if (before == "SV" && !word.empty() && is_digit(word.front())) version_number_ = word;
      const bool counts_bases = word == "bp" || word == "BP.";
      if ((counts_bases || word == "aa" || word == "AA.") && !before.empty() &&
          std::from_chars(before.data(), end, number).ptr == end) {
        length_ = number;
        alphabet_ = counts_bases ? Content::dna : Content::protein;
      }
      before = word;
    }
  }

  void add_line(std::string_view line) {
    if (const std::string_view keyword = keyword_of(line); !keyword.empty()) {
      line.remove_prefix(keyword.size());
      in_description_ = keyword == "DEFINITION" || keyword == "DE";
      in_accessions_ = keyword == "ACCESSION" || keyword == "AC";
      if (in_accessions_ && accession_.empty()) accession_ = take_word(line);
      if (keyword == "VERSION" || keyword == "SV") versioned_accession_ = take_word(line);
    }
    if (in_description_ && !trim(line).empty()) description_.append(" ").append(trim(line));
    while (in_accessions_ && !line.empty()) {
      const std::string_view word = take_word(line);
      if (std::exchange(expects_region_, word == "REGION:")) region_ = region_suffix(word);
    }
  }

  [[nodiscard]] std::string header() const {
    std::string header = name() + region_;
    if (is_swiss_prot_ && header != entry_name_) header += ' ' + entry_name_;
    header += description_.substr(0, description_.size() - (description_.ends_with('.') ? 1 : 0));
    return std::string(trim_end(header));
  }
  [[nodiscard]] std::size_t description_size() const { return description_.size(); }
  [[nodiscard]] std::optional<std::uint64_t> length() const { return length_; }
  [[nodiscard]] std::optional<Content> alphabet() const { return alphabet_; }

 private:
  [[nodiscard]] std::string name() const {
    // Some annotators write a version's number alone.
    if (!is_stand_in_name(versioned_accession_) && !is_digit(versioned_accession_.front()))
      return versioned_accession_;
    if (is_stand_in_name(accession_)) return entry_name_.empty() ? "unnamed" : entry_name_;
    return version_number_.empty() ? accession_ : accession_ + '.' + version_number_;
  }

  std::string entry_name_;
  std::string accession_;
  std::string versioned_accession_;
  std::string version_number_;
  std::string region_;
  std::string description_;
  std::optional<std::uint64_t> length_;
  std::optional<Content> alphabet_;
  bool is_swiss_prot_ = false;
  bool in_description_ = false;
  bool in_accessions_ = false;
  bool expects_region_ = false;
};

}  // namespace

FlatFileParser::FlatFileParser(ByteStream stream, Notices& notices)
    : lines_(std::move(stream), LineEnds::any), notices_(&notices) {}

std::optional<std::string_view> FlatFileParser::find_entry() {
  bool has_skipped = false;
  std::optional line = end_line_.substr(std::min<std::size_t>(2, end_line_.size()));
  end_line_ = {};
  for (; line; line = lines_.read_line(max_header_bytes, "the line")) {
    const std::string_view text = trim(*line);
    if (starts_entry(text)) return text;
    if (text.starts_with('>'))
      lines_.fail(
          "a FASTA header stands where a LOCUS or ID line should; give the FASTA as a file of its own");
    if (starts_sequence(text)) lines_.fail("this sequence has no LOCUS or ID line above it");
    if (!text.empty() && !std::exchange(has_skipped, true))
      notices_->note(lines_.place(), "lines outside any entry are skipped");
  }
  if (has_skipped && entry_line_ == 0)
    lines_.fail("no LOCUS or ID line starts an entry, so this is not GenBank or EMBL");
  return std::nullopt;
}

std::string_view FlatFileParser::next_line_of_entry() {
  const auto line = lines_.read_line(max_header_bytes, "the line");
  if (!line || starts_entry(*line))
    lines_.fail(fmt::format("the entry of line {} has no '//' to end it; is it cut short?", entry_line_));
  if (line->starts_with("//")) end_line_ = *line;
  return *line;
}

bool FlatFileParser::next_record() {
  const auto first_line = find_entry();
  if (!first_line) return false;
  entry_line_ = lines_.line_number();
  EntryHead head(*first_line);
  for (auto line = next_line_of_entry(); end_line_.empty() && !starts_sequence(line);
       line = next_line_of_entry()) {
    head.add_line(line);
    if (head.description_size() > max_header_bytes) break;
  }
  header_ = head.header();
  if (std::max(header_.size(), head.description_size()) > max_header_bytes)
    lines_.fail_too_long("the header", max_header_bytes);
  declared_length_ = head.length();
  alphabet_ = head.alphabet();
  length_ = 0;
  return true;
}

bool FlatFileParser::read_symbols(std::string& symbols, std::size_t enough) {
  while (end_line_.empty()) {
    if (symbols.size() >= enough) return true;
    std::string_view line = next_line_of_entry();
    if (keyword_of(line) == "CONTIG") {
      while (end_line_.empty()) next_line_of_entry();
    }
    while (end_line_.empty() && !line.empty()) {
      const std::size_t count = count_sequence_symbols(line);
      if (count == 0 && !is_space(line.front()) && !is_digit(line.front()))
        lines_.fail(fmt::format("{} cannot be part of a sequence", describe_byte(line.front())));
      symbols += line.substr(0, count);
      length_ += count;
      line.remove_prefix(std::max<std::size_t>(count, 1));
    }
  }
  check_length();
  return false;
}

void FlatFileParser::check_length() const {
  if (length_ == 0) {
    throw InputError(fmt::format("{}: the entry {} has no sequence; download it in full, or as FASTA",
                                 place(), first_word(header_)));
  }
  if (declared_length_ && length_ != *declared_length_) {
    throw InputError(
        fmt::format("{}: the entry {} has {} letters, but this line says {}; mend it, or download it again",
                    place(), first_word(header_), length_, *declared_length_));
  }
}

}  // namespace psidx::detail
