/// What `extract` is asked for, from any of its sources, a batch at a time.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "frame/console.hpp"
#include "psidx/index/index.hpp"
#include "psidx/input/line_reader.hpp"

namespace psidx::cli {

class RegionList {
 public:
  /// Gets the list whenever it is full, and at `finish`.
  using Consumer = std::function<void(const RegionList&)>;

  /// `reverse` turns every region round.
  RegionList(const Index& index, bool reverse, const Console& console, Consumer consume);

  RegionList(const RegionList&) = delete;
  RegionList& operator=(const RegionList&) = delete;
  ~RegionList() = default;

  void add_typed(std::string_view text);
  void add_lines(const std::string& path, LineFormat format, const std::string& encoding);
  void add_every_record();
  void finish();

  std::span<const Region> regions() const { return regions_; }
  /// What follows the '>' of its FASTA header.
  std::string_view title(std::size_t i) const;
  /// Whether it was asked for by a line of BED.
  bool is_from_bed(std::size_t i) const { return entries_[i].source == Source::bed; }
  /// Whether, in text, a newline follows it: it is a line, or one of several regions.
  bool ends_in_newline(std::size_t i) const;

 private:
  static constexpr std::uint64_t most_warnings = 10;

  enum class Source : std::uint8_t { typed, bed, record, line_record };
  struct Entry {
    std::size_t title_end;
    Source source;
  };

  void add(Region region, std::string_view title, Source source);
  void add_bed_line(std::string_view line);
  std::uint64_t bed_record(std::string_view name) const;
  void flush_if_full();
  void flush();

  const Index* index_;
  bool reverse_;
  const Console* console_;
  Consumer consume_;
  NoticeHandler on_cut_;
  std::uint64_t cut_count_ = 0;

  std::uint64_t total_ = 0;
  std::vector<Region> regions_;
  std::vector<Entry> entries_;
  std::string titles_;
};

}  // namespace psidx::cli
