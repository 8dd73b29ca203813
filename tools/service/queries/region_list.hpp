/// What `extract` is asked for, from any of its sources, a batch at a time.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/region_reader.hpp"

namespace psidx::service {

class RegionList {
 public:
  /// Gets the list whenever it is full, and at `flush`.
  using Consumer = std::function<void(const RegionList&)>;

  enum class Source : std::uint8_t { typed, feature, record, line_record };

  /// What is written as one: a region, perhaps in several parts.
  struct Entry {
    /// What follows the '>' of its FASTA header.
    std::string title;
    /// Empty, unless features go by their names.
    std::string name;
    Region whole;
    Source source;
    /// Its parts end here in `parts()`.
    std::size_t parts_end;
  };

  /// `reverse` turns every region round.
  RegionList(const Index& index, bool reverse, bool uses_names, Consumer consume)
      : index_(&index), reverse_(reverse), uses_names_(uses_names), consume_(std::move(consume)) {}

  /// It has a part at least.
  void add(const NamedRegion& region, Source source);
  void add_records(const SourceChoice& sources);
  void flush();

  std::span<const Entry> entries() const { return entries_; }
  std::span<const Region> parts() const { return parts_; }
  /// Whether, in text, a newline follows it: it is a line, or one of several regions.
  bool ends_in_newline(const Entry& entry) const;

 private:
  const Index* index_;
  bool reverse_;
  bool uses_names_;
  Consumer consume_;

  std::uint64_t total_ = 0;
  std::size_t title_bytes_ = 0;
  std::vector<Region> parts_;
  std::vector<Entry> entries_;
};

}  // namespace psidx::service
