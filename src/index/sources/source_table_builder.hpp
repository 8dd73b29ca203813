#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "index/records/interval_mask.hpp"
#include "index/sources/source_table.hpp"
#include "io/formats/recipe.hpp"

namespace psidx::detail {

/// What the ranges of the records that stay cannot say about a change to an index.
struct SourceRevision {
  /// The paths of the sources that go, though they have no record.
  std::unordered_set<std::string> dropped = {};
  /// The sources that go are being replaced, so a folder is not forgotten with the last of its files.
  bool keeps_folders = false;
  /// The order of a fresh build, by path. Other sources follow these, and inputs keep their places.
  std::unordered_map<std::string, u64> ranks = {};
  /// In place of those that the index has.
  std::optional<std::vector<StoredInput>> inputs = {};
};

/// Gathers the sources of old indexes and of new records. An input is forgotten with the last of its sources,
/// so that removing undoes adding.
class SourceTableBuilder {
 public:
  /// To be filled in before the tables that it bears on are added.
  SourceRevision& revision() { return revision_; }

  /// Goes on with the sources of the `kept` ranges of an index's records, which have these `names`.
  /// Throws InputError, as `begin_source` does, for a name that another file has.
  void add_table(const std::optional<SourceTable>& table, const Names& names, std::span<const Range> kept);

  /// The sources that follow are found under `inputs`, and read as `recipe` says.
  void begin_reading(std::span<const std::string> inputs, const std::optional<Recipe>& recipe);
  /// The first `skipped` of its records will not come.
  void begin_source(const InputFile& file, InputFormat format, u64 skipped = 0);
  void end_source(Digest digest);
  /// Outside a source, a record is of an unknown one.
  void add_record();
  /// The last source has more records, which will not come.
  void cut_source() { is_open_ = false; }

  [[nodiscard]] u64 bytes() const { return bytes_; }

  /// Nothing, if it would say no more than `infer_sources` does. `names`, which are the records', are settled
  /// again if a fresh build would meet them in another order. `lines` is as for `infer_sources`.
  std::optional<SourceTable> finish(Names& names, const IntervalMask& lines, bool is_text) &&;

 private:
  struct InputUse {
    /// In `inputs_`. A folder has several if it was given with different globs to include.
    std::vector<u64> places;
    bool has_source = false;
    bool has_lost_source = false;

    [[nodiscard]] bool is_spent() const { return has_lost_source && !has_source; }
  };

  void add_entry(SourceEntry entry);
  void add_input(StoredInput input);
  std::vector<StoredInput> final_inputs();

  SourceRevision revision_;
  /// An unknown one stands for a run of records, whose names `finish` looks at.
  std::vector<SourceEntry> entries_;
  std::unordered_map<std::string, u64> files_by_name_;
  std::vector<StoredInput> inputs_;
  std::unordered_map<std::string, InputUse> uses_;
  std::string recipe_;
  bool is_open_ = false;
  u64 next_rank_ = 0;
  u64 bytes_ = 0;
};

/// The sources of records that have none stored. `lines` marks those that were lines or rows of their files.
SourceTable infer_sources(const Names& names, const IntervalMask& lines, bool is_text);

/// Throws the InputError for two sources of one name.
[[noreturn]] void fail_at_shared_name(std::string_view name, std::string_view first, std::string_view second);

}  // namespace psidx::detail
