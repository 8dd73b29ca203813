#pragma once

#include "construction/intake.hpp"
#include "construction/joined_text.hpp"
#include "psidx/build/build.hpp"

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
  /// A `slice`, even one of all the records, says that other files may come before or after these.
  void add_files(std::span<const InputFile> files, std::optional<RecordSlice> slice = {});
  void add_record(const RecordHead& head, std::string_view bytes);

  /// Refuses an output that must not be replaced, such as one of the files read.
  void check_output(const std::filesystem::path& output) const;
  /// A `planner` overrides the memory plan's blocks.
  Shard finish(const RoundPlanner& planner = {});
  BuildSummary save(const std::filesystem::path& output);

 private:
  [[nodiscard]] Profile profile() const { return options_.profile.value_or(Profile::balanced); }
  [[nodiscard]] bool copies_text() const { return profile() == Profile::fast; }
  [[nodiscard]] u64 expected_spacing(const InputSizes& sizes) const;
  MemoryPlan plan_memory(u64 spacing, Content content);
  Csa build_csa(const MemoryPlan& plan, u64 spacing, const RoundPlanner& planner);
  void add_copy(Shard& shard);

  BuildOptions options_;
  BuildLimits limits_;
  ProgressMeter progress_;
  Intake intake_;
  /// Only where the text is to be copied.
  JoinedText joined_text_;
  std::vector<std::filesystem::path> files_read_;
  bool reads_sequences_;
};

}  // namespace psidx::detail
