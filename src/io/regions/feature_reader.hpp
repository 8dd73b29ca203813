#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/word.hpp"
#include "io/regions/feature_rows.hpp"

namespace psidx::detail {

/// A row of BED, GFF, GTF or VCF, as bedtools understands it: 0-based and half-open.
struct Feature {
  std::string_view record;
  Range span;
  /// "+", "-", "." or "?"; empty if the row has none.
  std::string_view strand;
  /// BED's fourth column, GFF's type, or VCF's "REF/ALT_ID".
  std::string name;
  /// BED12's blocks if they were asked for, in the row's order; else the span.
  std::vector<Range> blocks;
};

/// Streams features. The header and the first row tell the format. A table whose coordinates may count from 1
/// is refused.
class FeatureReader {
 public:
  FeatureReader(ByteStream stream, bool reads_blocks, IsRecord is_record)
      : row_(std::move(stream), std::move(is_record)), reads_blocks_(reads_blocks) {}

  /// The next feature, which lasts until the next call, or null. Throws IoError and InputError.
  const Feature* next();
  /// "PATH:LINE" of the last.
  [[nodiscard]] std::string place() const { return row_.place(); }

 private:
  enum class Format : u8 { bed, gff, vcf };

  /// Where a row of headings puts BED's other columns.
  struct Headings {
    /// The columns before the record's, which have no heading: the row numbers of R and pandas.
    std::size_t margin = 0;
    std::optional<std::size_t> name = {};
    std::optional<std::size_t> strand = {};
    std::optional<std::size_t> width = {};
  };

  /// The last row that was passed over as a title.
  struct Title {
    std::string place;
    std::size_t cells = 0;
  };

  [[nodiscard]] bool is_comment() const;
  /// Whether the row, which comes before any feature, is none itself. It notes what the row declares.
  bool take_preamble();
  bool take_headings();
  [[nodiscard]] bool fits(Format format) const;
  [[nodiscard]] Format format_of_first_row() const;
  void refuse_counting_from_one() const;

  void read_feature();
  void read_bed();
  [[nodiscard]] std::string_view bed_strand() const;
  void read_blocks();
  void read_gff();
  void read_vcf();
  [[nodiscard]] u64 number(std::string_view text, std::string_view what) const;
  [[nodiscard]] u64 start_from_one(std::string_view text) const;

  FeatureRows row_;
  bool reads_blocks_;
  std::optional<Format> declared_;
  std::optional<Format> format_;
  Headings headings_;
  /// The empty columns to the left of a table that has no headings.
  std::size_t indent_ = 0;
  std::optional<Title> title_;
  Feature feature_;
};

}  // namespace psidx::detail
