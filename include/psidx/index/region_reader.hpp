#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"

namespace psidx {

struct RegionOptions {
  /// A row of BED12 stands for its blocks, joined.
  bool split = false;
  /// A region that the index lacks, by its name or its bounds, is a warning and no error.
  bool keep_going = false;
  /// In these, a region may run past the record's end, or end before it starts, and so cross the origin.
  Circles circular = {};
  /// Of the files, as in InputOptions.
  std::string encoding = {};
  NoticeHandler on_notice = {};
};

struct NamedRegion {
  /// As samtools or `bedtools getfasta -s` would head it: "chr1:5-20", or "chr1:4-20(-)".
  std::string title;
  /// BED's fourth column, GFF's type, or VCF's "REF/ALT_ID".
  std::string name;
  Region whole;
  /// What to extract and join, in order: `whole`, or its blocks. None if `keep_going` passed it over.
  std::vector<Region> parts;
};

/// Finds the regions that users write, alone or in files, in an index. It gives ten warnings of a kind at
/// most.
///
///     RegionReader(index, {.split = true}).read_features("genes.bed", [&](const NamedRegion& gene) {
///       for (const Region& exon : gene.parts) std::cout << index.extract(exon);
///     });
class RegionReader {
 public:
  /// The region lasts for the call.
  using Handler = std::function<void(const NamedRegion&)>;

  /// Throws ArgumentError if `circular` names no record.
  RegionReader(Index index, RegionOptions options);

  /// As `Index::region`.
  NamedRegion parse(std::string_view text);
  /// A region a line. The path "-" is standard input. Throws IoError, and InputError with the file and line.
  void read_list(const std::string& path, const Handler& take);
  /// BED, GFF, GTF or VCF, which it tells apart by content, with tabs or as a spreadsheet saves it. As
  /// `read_list` otherwise.
  void read_features(const std::string& path, const Handler& take);

  /// Tells how many warnings were held back.
  void finish();

 private:
  Index index_;
  RegionOptions options_;
  std::uint64_t cut_count_ = 0;
  std::uint64_t missing_count_ = 0;
};

}  // namespace psidx
