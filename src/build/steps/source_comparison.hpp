#pragma once

/// How the files of some inputs stand to the sources that an index holds.

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "build/steps/build_files.hpp"
#include "index/sources/source_table_builder.hpp"
#include "io/stream/spool.hpp"

namespace psidx::detail {

/// Inputs that are chosen among, and read, by the same options.
struct InputGroup {
  std::vector<std::string> inputs;
  ReadingContext context;
};

struct ListedFile {
  InputFile file;
  u64 group = 0;
  /// The source that it is, or whose place it would take.
  std::optional<u64> source = {};
  /// That source has the very records that the file would give.
  bool is_unchanged = false;
};

class SourceComparison {
 public:
  /// `add` finds a source by any link to its file, or by its name alone. For `update` those are other
  /// sources, as they are for a build, and so is a file that its folder now makes text of, or no longer does.
  enum class Purpose { adding, updating };

  /// Lists the inputs, with their archives unpacked into `tmp`, and hashes the files that may be held.
  /// `options` must outlive it.
  SourceComparison(const Collection& index, std::vector<InputGroup> groups, Purpose purpose,
                   const BuildOptions& options, const std::filesystem::path& tmp);

  [[nodiscard]] std::span<const SourceEntry> sources() const { return sources_; }
  [[nodiscard]] std::span<const InputGroup> groups() const { return groups_; }
  /// In the order of a build.
  [[nodiscard]] std::span<const ListedFile> files() const { return files_; }
  /// The same before archives are unpacked.
  [[nodiscard]] std::span<const InputFile> files_on_disk() const { return files_on_disk_; }

  /// The file that the source is, if it is listed.
  [[nodiscard]] const ListedFile* file_of(u64 source) const;
  /// Whether the source was a member of an archive that is listed.
  [[nodiscard]] bool is_of_listed_archive(u64 source) const;
  /// Whether `skip_bad` would leave the file out, and why.
  [[nodiscard]] std::optional<Message> fault_of(const ListedFile& listed) const;
  /// The files of a group that are new or have changed.
  [[nodiscard]] std::vector<InputFile> files_to_read(u64 group) const;

  void mark_all_changed();
  /// Takes out, with warnings, the new and changed files that `skip_bad` leaves out.
  void leave_out_bad_files();

 private:
  void list_group(u64 group, Spool& spool);
  void drop_repeats();
  void match_by_path();
  void match_by_name();
  void match_pipes();
  void leave_to_their_folders();
  void pair(u64 source, u64 place);
  [[nodiscard]] bool is_read_alike(const SourceEntry& source, const ListedFile& listed) const;
  [[nodiscard]] bool has_changed(const SourceEntry& source, const ListedFile& listed) const;
  [[nodiscard]] std::string key_of(const std::string& path) const;

  Purpose purpose_;
  const BuildOptions* options_;
  std::filesystem::path working_folder_;
  std::vector<SourceEntry> sources_;
  std::unordered_map<std::string_view, u64> sources_by_path_;
  std::vector<InputGroup> groups_;
  /// For each group: its rules, and its recipe as a source has it.
  std::vector<ReadingRules> rules_;
  std::vector<std::string> recipes_;
  std::vector<InputFile> files_on_disk_;
  std::vector<ListedFile> files_;
  std::unordered_set<std::string> archives_;
  /// For each source, its place in `files_`.
  std::vector<std::optional<u64>> places_;
};

/// Ascending ranges of the records of the sources that do not go. The others are noted in `revision`.
std::vector<Range> records_that_stay(std::span<const SourceEntry> sources, const std::vector<bool>& goes,
                                     SourceRevision& revision);

/// Whether the options ask for the same records in another form, so that an index must be written anyway.
bool asks_for_other_encoding(const Collection& index, const BuildOptions& options);

}  // namespace psidx::detail
