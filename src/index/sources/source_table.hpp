#pragma once

#include <optional>
#include <span>
#include <vector>

#include "index/records/headers.hpp"
#include "index/records/names.hpp"
#include "index/sources/source_entry.hpp"
#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// The sources of one file's records, and the inputs that they were found under.
///
/// A query needs only where each starts, and its name. The rest lies in Zstandard frames.
///
/// Space: about 11 bytes a source, of which 8 are its hash; and its name, unless each source is one record of
/// the same name, as in a tree of text.
class SourceTable {
 public:
  /// Reads entries fastest in order. `records` is the names of the table's records.
  class Reader {
   public:
    Reader(const SourceTable& table, const Names& records)
        : table_(&table), names_(table.names_or(records)), details_(table.details_) {}

    SourceEntry entry(u64 source);
    std::vector<StoredInput> inputs();

   private:
    const SourceTable* table_;
    Names::Reader names_;
    Headers::Reader details_;
  };

  SourceTable() = default;
  /// The entries' records add up to those that `records` names.
  SourceTable(std::span<const SourceEntry> entries, std::span<const StoredInput> inputs,
              const Names& records);

  [[nodiscard]] u64 size() const { return starts_.size(); }
  [[nodiscard]] u64 record_count() const { return starts_.universe() - 1; }
  /// For `size()`, it is the number of records.
  [[nodiscard]] u64 first_record(u64 source) const {
    return source < size() ? std::min(starts_[source], record_count()) : record_count();
  }
  [[nodiscard]] u64 source_of(u64 record) const {
    return names_ ? std::clamp<u64>(starts_.rank(record + 1), 1, size()) - 1 : record;
  }
  /// The sources' names, given those of the records.
  // NOLINTNEXTLINE(*-return-const-ref-from-parameter): both belong to one shard.
  [[nodiscard]] const Names& names_or(const Names& records) const { return names_ ? *names_ : records; }

  void fields(Archive& archive);

 private:
  SparseSet starts_;
  std::optional<Names> names_;
  /// An item for each source, and then one for each input.
  Headers details_;
  u64 input_count_ = 0;
};

}  // namespace psidx::detail
