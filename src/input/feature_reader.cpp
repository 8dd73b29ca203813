#include "input/feature_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "input/characters.hpp"
#include "input/excerpt.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Takes what is before `separator` off `text`, and the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

bool is_whole_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// As in the header of a table that was saved from a spreadsheet or the UCSC browser.
bool are_headings(std::string_view start, std::string_view end) {
  return lower_case(start).ends_with("start") &&
         (lower_case(end).ends_with("end") || lower_case(end) == "stop");
}

}  // namespace

bool is_bed_header(std::string_view line) {
  const std::string_view word = first_word(line);
  if (word != "track" && word != "browser") return line.starts_with('#');
  take_until(line, '\t');  // A record may have such a name.
  const std::string_view start = take_until(line, '\t');
  return !is_whole_number(start) || !is_whole_number(take_until(line, '\t'));
}

FeatureReader::FeatureReader(const std::string& path, const std::string& encoding, bool reads_blocks,
                             NoticeHandler on_notice)
    : lines_(path, LineFormat::plain, encoding, on_notice),
      reads_blocks_(reads_blocks),
      on_notice_(std::move(on_notice)) {}

const Feature* FeatureReader::next() {
  while (const auto line = lines_.next()) {
    if (line->starts_with("##fileformat=VCF") || line->starts_with("#CHROM\tPOS\tID\tREF"))
      declared_ = Format::vcf;
    if (line->starts_with("##gff-version")) declared_ = Format::gff;
    // GFF3 may end in its sequences.
    if (*line == "##FASTA" && (format_ == Format::gff || (!format_ && declared_ == Format::gff)))
      return nullptr;
    if (is_bed_header(*line)) continue;

    // A line with no tab is split at spaces.
    const bool has_tabs = line->find('\t') != std::string_view::npos;
    Columns columns;
    std::string_view rest = *line;
    for (std::string_view& column : columns) {
      column = take_until(rest, has_tabs ? '\t' : ' ');
      while (!has_tabs && rest.starts_with(' ')) rest.remove_prefix(1);
    }
    if (!format_ && are_headings(columns[1], columns[2])) continue;
    if (!format_) format_ = format_of(columns);

    feature_.record = columns[0];
    if (format_ == Format::bed) read_bed(columns);
    if (format_ == Format::gff) read_gff(columns);
    if (format_ == Format::vcf) read_vcf(columns);
    if (feature_.span.end < feature_.span.begin) fail("the region ends before it starts");
    feature_.blocks.assign(1, feature_.span);
    if (reads_blocks_ && format_ == Format::bed && !columns[11].empty()) read_blocks(columns);
    return &feature_;
  }
  return nullptr;
}

/// Only a header tells a VCF whose ID is a number from BED.
FeatureReader::Format FeatureReader::format_of(const Columns& columns) const {
  const bool fits_gff = is_whole_number(columns[3]) && is_whole_number(columns[4]) && !columns[6].empty();
  const bool fits_vcf = is_whole_number(columns[1]) && !columns[4].empty() && !columns[3].empty() &&
                        std::ranges::all_of(columns[3], is_letter);
  if ((declared_ == Format::gff && fits_gff) || (declared_ == Format::vcf && fits_vcf)) return declared_;
  if (is_whole_number(columns[1]) && is_whole_number(columns[2])) return Format::bed;
  if (fits_gff && !columns[7].empty()) return Format::gff;
  return fits_vcf && !columns[7].empty() ? Format::vcf : Format::bed;
}

void FeatureReader::read_bed(const Columns& columns) {
  if (columns[2].empty()) fail("BED needs a name, a start and an end; -r reads name:from-to");
  feature_.span = {number(columns[1], "start"), number(columns[2], "end")};
  feature_.name = columns[3];
  const std::string_view strand = feature_.strand = columns[5];
  if (!strand.empty() && strand != "+" && strand != "-" && strand != ".") {
    fail(fmt::format("the strand is {}, not +, - or a dot", excerpt(strand)));
  }
  if (strand.empty() && (columns[4] == "+" || columns[4] == "-") && on_notice_ &&
      !std::exchange(has_warned_of_strand_, true)) {
    on_notice_(Severity::warning,
               fmt::format("{}: the '{}' in the fifth column is not taken for a strand, which BED has in the "
                           "sixth; put a score, such as 0, before it",
                           place(), columns[4]));
  }
}

void FeatureReader::read_blocks(const Columns& columns) {
  const u64 count = number(columns[9], "count of blocks");
  const Range span = feature_.span;
  std::string_view sizes = columns[10];
  std::string_view starts = columns[11];
  feature_.blocks.clear();
  while (!sizes.empty() && !starts.empty()) {
    const u64 size = number(trim(take_until(sizes, ',')), "size of a block");
    const u64 start = number(trim(take_until(starts, ',')), "start of a block");
    if (start > span.size() || size > span.size() - start) {
      fail(fmt::format("block {} ends past the region; blocks count from its start",
                       feature_.blocks.size() + 1));
    }
    feature_.blocks.push_back({span.begin + start, span.begin + start + size});
  }
  if (count == 0 || feature_.blocks.size() != count || !sizes.empty() || !starts.empty()) {
    fail(fmt::format("the count of blocks is {}, but there are not as many sizes and starts", count));
  }
}

void FeatureReader::read_gff(const Columns& columns) {
  if (columns[6].empty()) fail("GFF needs a start, an end and a strand, in columns 4, 5 and 7");
  feature_.span = {start_from_one(columns[3]), number(columns[4], "end")};
  feature_.name = columns[2];
  feature_.strand = columns[6];
  if (columns[6].size() > 1 || columns[6].find_first_of("+-.?") != 0) {
    fail(fmt::format("the strand is {}, not +, -, ? or a dot", excerpt(columns[6])));
  }
}

void FeatureReader::read_vcf(const Columns& columns) {
  if (columns[3].empty() || columns[4].empty())
    fail("VCF needs a position, an ID, and the alleles REF and ALT");
  const u64 start = start_from_one(columns[1]);
  feature_.span = {start, start + columns[3].size()};
  feature_.name = fmt::format("{}/{}", columns[3], columns[4]);
  if (columns[2] != ".") feature_.name.append("_").append(columns[2]);
  feature_.strand = "+";
}

u64 FeatureReader::number(std::string_view text, std::string_view what) const {
  u64 value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || stop != text.end())
    fail(fmt::format("the {} is {}, not a whole number", what, excerpt(text)));
  return value;
}

u64 FeatureReader::start_from_one(std::string_view text) const {
  const u64 start = number(text, "start");
  if (start == 0) fail("the start is 0, but GFF and VCF count from 1");
  return start - 1;
}

void FeatureReader::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(), cause));
}

}  // namespace psidx::detail
