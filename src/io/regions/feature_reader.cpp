#include "io/regions/feature_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>

#include "base/format_message.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Takes what is before `separator` off `text`, and the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

Message bed_needs() {
  return message("BED needs a name, a start and an end; {} reads name:from-to", option("region_file"));
}

Message from_one_remedy() {
  return message(
      "BED counts from 0: subtract 1 from each start and head the columns chrom, start and end, or give {} a "
      "list of name:from-to",
      option("region_file"));
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// "+" or "-", also where a word processor has set the sign; else nothing.
std::string_view strand_sign(std::string_view cell) {
  if (cell == "+") return "+";
  return is_among(cell, {"-", "−", "–"}) ? "-" : "";
}

std::string_view strand_in_words(std::string_view cell) {
  if (cell.empty() || !is_letter(cell.front())) return {};
  const std::string word = lower_case(cell);
  if (is_among(word, {"plus", "forward"})) return "+";
  return is_among(word, {"minus", "reverse"}) ? "-" : "";
}

bool is_allele(std::string_view cell) {
  return !cell.empty() && cell.find_first_not_of("ACGTNacgtn*,") == std::string_view::npos;
}

}  // namespace

const Feature* FeatureReader::next() {
  while (row_.next()) {
    // GFF3 may end in its sequences.
    if (row_[0] == "##FASTA" && (format_ ? format_ : declared_) == Format::gff) return nullptr;
    row_.shift(headings_.margin);
    if (!format_ && !declared_) {
      if (row_[0].empty() && take_headings()) continue;
      for (indent_ = 0; indent_ < row_.size() && row_[indent_].empty();) ++indent_;
    }
    // Any further empty cell is a name that was left out, and the start is not to be taken for it.
    for (std::size_t i = 0; i < indent_ && row_[0].empty(); ++i) row_.shift(1);
    if (row_.size() == 0 || (format_ ? is_comment() : take_preamble())) continue;
    if (row_[0].empty()) row_.fail("the row names no record");
    if (!format_) format_ = format_of_first_row();

    read_feature();
    return &feature_;
  }
  if (!format_ && title_) throw InputError(message("{}: {}", title_->place, bed_needs()));
  return nullptr;
}

void FeatureReader::read_feature() {
  feature_.record = row_[0];
  if (format_ == Format::bed) read_bed();
  if (format_ == Format::gff) read_gff();
  if (format_ == Format::vcf) read_vcf();
  if (feature_.span.end < feature_.span.begin)
    row_.fail(
        "the region ends before it starts; for the reverse strand, put the lesser first, and - as the "
        "strand");
  feature_.blocks.assign(1, feature_.span);
  if (reads_blocks_ && format_ == Format::bed && !row_[11].empty()) read_blocks();
}

/// A record may be named as a comment starts, or as a line that sets up a browser or a track.
bool FeatureReader::is_comment() const {
  const std::string_view word = first_word(row_[0]);
  if (!word.starts_with('#') && word != "track" && word != "browser") return false;
  return !row_.is_record(row_[0]) || !(fits(Format::bed) || fits(Format::gff) || fits(Format::vcf));
}

bool FeatureReader::take_preamble() {
  if (row_[0].starts_with("##gff-version")) declared_ = Format::gff;
  if (row_[0].starts_with("##fileformat=VCF")) declared_ = Format::vcf;
  if (is_among(row_[0], {"@HD", "@SQ"}))
    row_.fail(message("a list of intervals under a SAM header counts from 1, but {}", from_one_remedy()));
  if (take_headings() || is_comment()) return true;
  // A title may start with a record's name, but then goes on in words.
  const bool is_short = row_.size() == 1 || parse_coordinate(row_[1]) || parse_coordinate(row_[2]);
  const bool is_faulty = !row_.is_in_words() && row_.size() >= 3 && is_short;
  const bool is_data = declared_ || is_faulty || fits(Format::bed) || fits(Format::gff) ||
                       fits(Format::vcf) || (!row_.is_in_words() && row_.is_record(row_[0])) ||
                       (is_short && row_.is_record(row_[0].substr(0, row_[0].rfind(':'))));
  if (!is_data) title_ = {place(), row_.is_in_words() ? 1 : row_.size()};
  return !is_data;
}

bool FeatureReader::take_headings() {
  std::vector<std::string> headings;
  for (std::size_t i = row_[0] == "#" ? 1 : 0; i < row_.size(); ++i) headings.push_back(lower_case(row_[i]));
  const auto margin = std::ranges::find_if_not(headings, &std::string::empty) - headings.begin();
  headings.erase(headings.begin(), headings.begin() + margin);
  const auto column_of = [&](auto is_sought) {
    const auto found = std::ranges::find_if(headings, is_sought);
    return found == headings.end() ? std::nullopt : std::optional<std::size_t>(found - headings.begin());
  };
  const auto column_named = [&](std::initializer_list<std::string_view> names) {
    return column_of([&](std::string_view heading) { return is_among(heading, names); });
  };
  const auto start = column_of(
      [](std::string_view word) { return word.ends_with("start") || is_among(word, {"begin", "from"}); });
  const auto end = column_of(
      [](std::string_view word) { return word.ends_with("end") || is_among(word, {"stop", "to"}); });
  const auto strand =
      column_of([](std::string_view word) { return word.ends_with("strand") || word == "orientation"; });

  if (column_named({"pos"}) == 1 && column_named({"ref"}) == 3) {
    declared_ = Format::vcf;
  } else if (start == 3 && end == 4 && strand == 6) {
    declared_ = Format::gff;
  } else if (start == 1 && end == 2) {
    // Bioconductor's and Ensembl's.
    if (is_among(headings[0], {"seqnames", "seq_region_name"}))
      row_.fail(message("a table headed '{}' counts from 1, but {}", headings[0], from_one_remedy()));
    declared_ = Format::bed;
    headings_ = {0, column_named({"name"}), strand, column_named({"width", "length", "len", "size"})};
  } else if (start && end && !is_comment() && !row_.is_in_words()) {
    row_.fail(
        "these columns are not BED's, so their starts may count from 0 or from 1; put the name, the start "
        "from 0 and the end first");
  } else {
    return false;
  }
  headings_.margin = static_cast<std::size_t>(margin);
  indent_ = 0;
  title_.reset();
  return true;
}

bool FeatureReader::fits(Format format) const {
  const auto is_number = [this](std::size_t column) { return parse_coordinate(row_[column]).has_value(); };
  if (format == Format::bed) return is_number(1) && is_number(2);
  if (format == Format::gff) return is_number(3) && is_number(4) && row_[6].size() == 1;
  const bool has_all_columns = row_.size() >= 8 && !is_number(4) && !is_number(6);
  return is_number(1) && is_allele(row_[3]) &&
         (has_all_columns || is_allele(row_[4]) || declared_ == Format::vcf) && strand_sign(row_[5]).empty();
}

FeatureReader::Format FeatureReader::format_of_first_row() const {
  if (title_ && title_->cells >= std::max<std::size_t>(row_.size(), 3)) {
    throw InputError(
        title_->place +
        ": these headings are not known; if this is BED, which counts from 0, head it chrom, start and end");
  }
  Format format = fits(Format::gff) ? Format::gff : fits(Format::vcf) ? Format::vcf : Format::bed;
  if (declared_ && fits(*declared_)) {
    format = *declared_;
  } else if (fits(Format::bed)) {
    if (format == Format::vcf) {
      row_.fail(
          "this may be BED, or VCF with a number for its ID; start the file with the line "
          "##fileformat=VCFv4.2, or with the headings chrom, start and end");
    }
    format = Format::bed;
  }
  if (format == Format::bed && fits(format)) refuse_counting_from_one();
  return format;
}

/// A width gives that away: under its heading, or between the end and the strand, as Bioconductor has it.
void FeatureReader::refuse_counting_from_one() const {
  const bool is_like_ranges =
      !declared_ && row_.size() == 5 && (row_[4] == "*" || !strand_sign(row_[4]).empty());
  const auto column = is_like_ranges ? 3 : headings_.width;
  if (column && parse_coordinate(row_[*column]) == number(row_[2], "end") + 1 - number(row_[1], "start"))
    row_.fail(message("the width, {}, shows that this table counts from 1, but {}", row_[*column],
                      from_one_remedy()));
}

void FeatureReader::read_bed() {
  if (row_[2].empty()) row_.fail(bed_needs());
  feature_.span = {number(row_[1], "start"), number(row_[2], "end")};
  feature_.name = row_[headings_.name.value_or(3)];
  feature_.strand = bed_strand();
}

/// BED has it in the sixth column, but people leave out the score, and the name too.
std::string_view FeatureReader::bed_strand() const {
  const std::string_view cell = row_[headings_.strand.value_or(5)];
  if (const std::string_view sign = strand_sign(cell); !sign.empty()) return sign;
  if (cell == "." || cell == "*") return ".";
  if (const std::string_view sign = strand_in_words(cell); !sign.empty()) return sign;
  if (headings_.strand) {
    if (is_among(cell, {"1", "+1"})) return "+";
    if (cell == "-1") return "-";
  } else {
    for (const std::size_t column : {4, 3}) {
      std::string_view sign = strand_sign(row_[column]);
      // In the fourth column, "reverse" may be a primer's name.
      if (sign.empty() && column == 4) sign = strand_in_words(row_[column]);
      if (!sign.empty() && column != headings_.name) return sign;
    }
  }
  if (!cell.empty()) row_.fail(fmt::format("the strand is {}, not +, - or a dot", excerpt(cell)));
  return {};
}

void FeatureReader::read_blocks() {
  const u64 count = number(row_[9], "count of blocks");
  const Range span = feature_.span;
  std::string_view sizes = row_[10];
  std::string_view starts = row_[11];
  feature_.blocks.clear();
  while (!sizes.empty() && !starts.empty()) {
    const u64 size = number(trim(take_until(sizes, ',')), "size of a block");
    const u64 start = number(trim(take_until(starts, ',')), "start of a block");
    if (start > span.size() || size > span.size() - start) {
      row_.fail(fmt::format("block {} ends past the region; blocks count from its start",
                            feature_.blocks.size() + 1));
    }
    feature_.blocks.push_back({span.begin + start, span.begin + start + size});
  }
  if (count == 0 || feature_.blocks.size() != count || !sizes.empty() || !starts.empty()) {
    row_.fail(fmt::format("the count of blocks is {}, but there are not as many sizes and starts", count));
  }
}

void FeatureReader::read_gff() {
  if (row_[6].empty()) row_.fail("GFF needs a start, an end and a strand, in columns 4, 5 and 7");
  feature_.span = {start_from_one(row_[3]), number(row_[4], "end")};
  feature_.name = row_[2];
  feature_.strand = row_[6];
  if (row_[6].size() > 1 || row_[6].find_first_of("+-.?") != 0) {
    row_.fail(fmt::format("the strand is {}, not +, -, ? or a dot", excerpt(row_[6])));
  }
}

void FeatureReader::read_vcf() {
  if (row_[3].empty() || row_[4].empty())
    row_.fail("VCF needs a position, an ID, and the alleles REF and ALT");
  const u64 start = start_from_one(row_[1]);
  feature_.span = {start, start + row_[3].size()};
  feature_.name = fmt::format("{}/{}", row_[3], row_[4]);
  if (row_[2] != ".") feature_.name.append("_").append(row_[2]);
  feature_.strand = "+";
}

u64 FeatureReader::number(std::string_view text, std::string_view what) const {
  const std::optional<u64> value = parse_coordinate(text);
  if (!value) row_.fail(fmt::format("the {} is {}, not a whole number in plain digits", what, excerpt(text)));
  return *value;
}

u64 FeatureReader::start_from_one(std::string_view text) const {
  const u64 start = number(text, "start");
  if (start == 0) row_.fail("the start is 0, but GFF and VCF count from 1");
  return start - 1;
}

}  // namespace psidx::detail
