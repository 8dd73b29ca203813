#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "index/records/interval_mask.hpp"
#include "index/sources/source_table.hpp"

namespace psidx::detail {

/// The sources of an index or of a folder of shards, in which one may go on from a shard into the next.
/// It shares the files' bytes, and costs a few entries a shard to make, unless a file stores no sources.
class SourceList {
 public:
  /// `index` is what messages call the index.
  explicit SourceList(std::string index) : index_(std::move(index)) {}

  /// The arguments after the first are as for `infer_sources`.
  void add_shard(const std::optional<SourceTable>& table, const Names& names, const IntervalMask& lines,
                 bool is_text);

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u64 record_count() const { return record_count_; }
  [[nodiscard]] bool are_stored() const { return are_stored_; }

  /// These are as in `Sources`.
  [[nodiscard]] std::string name(u64 source) const;
  [[nodiscard]] u64 source_of(u64 record) const;
  [[nodiscard]] u64 first_record(u64 source) const;
  [[nodiscard]] std::vector<u64> matching(std::span<const std::string> globs) const;

  [[nodiscard]] Range records(u64 source) const {
    const u64 first = first_record(source);
    return {first, std::max(first, first_record(source + 1))};
  }

  /// Visits those of `sources` that there are, in order, each with its number and its name.
  void for_each(Range sources, const std::function<void(u64, std::string_view, SourceEntry&)>& visit) const;
  [[nodiscard]] std::vector<SourceEntry> entries() const;
  /// Each once, in the order in which they were given.
  [[nodiscard]] std::vector<StoredInput> inputs() const;

 private:
  struct ShardSources {
    SourceTable table;
    Names record_names;
    u64 first_record = 0;
    /// The number of its first source, which may have begun in the shard before.
    u64 first_source = 0;

    [[nodiscard]] u64 end_source() const { return first_source + table.size(); }
  };

  /// The first shard that has any of the source.
  [[nodiscard]] std::vector<ShardSources>::const_iterator shard_of(u64 source) const;

  std::string index_;
  std::vector<ShardSources> shards_;
  u64 size_ = 0;
  u64 record_count_ = 0;
  bool are_stored_ = true;
};

}  // namespace psidx::detail
