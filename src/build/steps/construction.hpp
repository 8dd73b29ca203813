#pragma once

#include "build/parts/joined_text.hpp"
#include "build/steps/intake.hpp"
#include "index/shard/collection.hpp"
#include "psidx/build/build.hpp"
#include "store/output_file.hpp"

namespace psidx::detail {

/// One build, from its inputs to its index: first any finished indexes, then any records, then the end.
class Construction {
 public:
  /// Throws ArgumentError for options that cannot be. `input_size` guesses the symbols to come, or is 0.
  explicit Construction(BuildOptions options, u64 input_size = 0);
  Construction(const Construction&) = delete;
  Construction& operator=(const Construction&) = delete;
  ~Construction() = default;

  [[nodiscard]] const BuildOptions& options() const { return options_; }

  /// An index file, or a folder of shards.
  void add_index(const std::filesystem::path& path);
  /// Only some ranges of its records, which ascend.
  void add_index(const Collection& collection, std::span<const Range> kept);
  /// A `slice`, even one of all the records, says that other files may come before or after these.
  void add_files(std::span<const InputFile> files, std::optional<RecordSlice> slice = {});
  void add_record(const RecordHead& head, std::string_view bytes);

  [[nodiscard]] std::span<const std::filesystem::path> files_read() const { return files_read_; }
  /// `sorting` overrides what the memory plan would choose.
  Shard finish(const std::optional<SortingPlan>& sorting = {});
  /// An index that is only in memory, and that messages call `name`.
  Collection finish_in_memory(const std::string& name);
  BuildSummary save(const OutputFile& output);

 private:
  [[nodiscard]] Profile profile() const { return options_.profile.value_or(Profile::balanced); }
  [[nodiscard]] bool copies_text() const { return profile() == Profile::fast; }
  [[nodiscard]] u64 expected_spacing(const InputSizes& sizes) const;
  MemoryPlan plan_memory(u64 spacing, Content content);
  [[nodiscard]] u64 final_spacing(const StrictRuns& psi) const;
  Part sort_new_text(const WholeText& whole, u64 spacing, const SortingPlan& sorting);
  Csa build_csa(const MemoryPlan& plan, u64 spacing, const SortingPlan& sorting);
  void add_copy(Shard& shard);

  BuildOptions options_;
  BuildLimits limits_;
  ProgressMeter progress_;
  Intake intake_;
  /// Only where the text is to be copied.
  JoinedText joined_text_;
  std::vector<std::filesystem::path> files_read_;
  u64 records_left_out_ = 0;
  bool reads_sequences_;
};

}  // namespace psidx::detail
