#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"
#include "psidx/input/line_reader.hpp"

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

/// A comment, or a line that sets up a browser or a track.
bool is_bed_header(std::string_view line);

/// Streams features. The header and the first row tell the format.
class FeatureReader {
 public:
  FeatureReader(const std::string& path, const std::string& encoding, bool reads_blocks,
                NoticeHandler on_notice);

  /// The next feature, which lasts until the next call, or null. Throws IoError and InputError.
  const Feature* next();
  /// "PATH:LINE" of the last.
  [[nodiscard]] std::string place() const { return lines_.place(); }

 private:
  enum class Format : u8 { bed, gff, vcf };
  /// Those that a line lacks are empty.
  using Columns = std::array<std::string_view, 12>;

  [[nodiscard]] Format format_of(const Columns& columns) const;
  void read_bed(const Columns& columns);
  void read_blocks(const Columns& columns);
  void read_gff(const Columns& columns);
  void read_vcf(const Columns& columns);
  [[nodiscard]] u64 number(std::string_view text, std::string_view what) const;
  [[nodiscard]] u64 start_from_one(std::string_view text) const;
  [[noreturn]] void fail(std::string_view cause) const;

  LineReader lines_;
  bool reads_blocks_;
  NoticeHandler on_notice_;
  Format declared_ = Format::bed;
  std::optional<Format> format_;
  bool has_warned_of_strand_ = false;
  Feature feature_;
};

}  // namespace psidx::detail
