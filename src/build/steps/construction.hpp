#pragma once

#include "build/plan/build_plan.hpp"
#include "build/steps/build_input.hpp"
#include "index/shard/collection.hpp"
#include "psidx/build/build.hpp"
#include "store/output_file.hpp"

namespace psidx::detail {

/// One build, from its inputs to its index: first any finished indexes, then any records, then the end.
/// The steps that follow the reading are in build.cpp.
class Construction {
 public:
  /// Throws ArgumentError for options that cannot be. `input_size` guesses the symbols to come, or is 0.
  explicit Construction(BuildOptions options, const std::filesystem::path& output = {}, u64 input_size = 0);
  Construction(const Construction&) = delete;
  Construction& operator=(const Construction&) = delete;
  ~Construction() = default;

  [[nodiscard]] const BuildOptions& options() const { return options_; }

  ShardBuilder& shard() { return input_.shard(); }
  SourceRevision& revision() { return shard().sources().revision(); }

  void add_index(const Collection& collection);
  /// Only some ranges of its records, which ascend.
  void add_index(const Collection& collection, std::span<const Range> kept);
  /// A `slice`, even one of all the records, says that other files may come before or after these.
  /// `inputs` are those that the files were listed from.
  void add_files(std::span<const std::string> inputs, std::span<const InputFile> files,
                 std::optional<RecordSlice> slice = {});
  /// For files that are not read by the index's own recipe, but by that of `context`.
  void add_files(std::span<const InputFile> files, const ReadingContext& context);
  void add_record(const RecordHead& head, std::string_view bytes);

  [[nodiscard]] std::span<const std::filesystem::path> files_read() const { return files_read_; }
  /// `sorting` overrides what `plan_build` would choose.
  Shard finish(const std::optional<SortingPlan>& sorting = {});
  /// An index that is only in memory, and that messages call `name`.
  Collection finish_in_memory(const std::string& name);
  BuildSummary save(const OutputFile& output);

 private:
  [[nodiscard]] Profile profile() const { return options_.profile.value_or(Profile::balanced); }
  [[nodiscard]] bool copies_text() const { return profile() == Profile::fast; }
  [[nodiscard]] u64 expected_spacing(const InputSizes& sizes) const;
  [[nodiscard]] u64 final_spacing(const StrictRuns& psi) const;
  [[nodiscard]] std::optional<u64> sparse_spacing_to_keep();
  [[nodiscard]] std::optional<RunSampling> sampling_by_runs(const StrictRuns& psi) const;
  [[nodiscard]] StrictRuns::Encoder encoder() const;
  WholeText whole_text(const BuildPlan& plan);
  void read_files(std::span<const std::string> inputs, std::span<const InputFile> files,
                  ReadingContext context, RecordSlice slice);

  BuildPlan make_plan();
  PartialCsa sort_new_text(const BuildPlan& plan, const WholeText& whole);
  PartialCsa merge_with_indexes(PartialCsa sorted, const BuildPlan& plan, const WholeText& whole);
  Csa compress_and_sample(PartialCsa part, const WholeText& whole);
  void add_text_copy(Shard& shard);

  BuildOptions options_;
  BuildLimits limits_;
  ProgressMeter progress_;
  BuildInput input_;
  std::vector<std::filesystem::path> files_read_;
  u64 records_left_out_ = 0;
  bool reads_sequences_;
};

}  // namespace psidx::detail
