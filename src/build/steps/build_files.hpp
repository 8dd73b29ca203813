#pragma once

/// The files that a build reads, and the one that it writes.

#include <optional>

#include "index/shard/collection.hpp"
#include "io/records/record_reader.hpp"
#include "psidx/build/build.hpp"
#include "store/output_file.hpp"

namespace psidx::detail {

/// Throws ArgumentError if none was given.
std::vector<InputFile> list_some_inputs(std::span<const std::string> inputs, const BuildOptions& options,
                                        const ReadingContext& context = {});

/// Leaves out an index whose files came before, by any path. Throws ArgumentError if only some of them did.
std::vector<std::filesystem::path> each_index_once(std::span<const std::filesystem::path> indexes,
                                                   const NoticeHandler& on_notice);

/// Guesses of the symbols to come, for the progress.
u64 position_count(const Collection& index);
u64 size_on_disk(std::span<const InputFile> files);

std::vector<std::filesystem::path> with_paths_of(std::span<const InputFile> files,
                                                 std::vector<std::filesystem::path> paths = {});

/// Refuses a path that may not be replaced. `lock` is that of an index that is changed in place.
OutputFile index_output(const std::filesystem::path& path, std::span<const std::filesystem::path> sources,
                        const BuildOptions& options, std::optional<FileLock> lock = {});

/// An index that is to be changed, into `output` or, if that is empty, in place and under its lock.
struct IndexToChange {
  IndexToChange(const std::filesystem::path& path, const std::filesystem::path& output, std::string_view how,
                const BuildOptions& options);

  /// New inputs are chosen and read as the old ones were.
  [[nodiscard]] ReadingContext reading_context() const;
  /// It takes the lock over. An index that is changed in place is the one source that may be the output.
  OutputFile output_with(std::span<const InputFile> files, const BuildOptions& options);

  /// Where archives and pipes wait.
  [[nodiscard]] std::filesystem::path scratch_folder(const BuildOptions& options) const;

  std::filesystem::path output_path;
  std::optional<FileLock> lock;
  Collection index;
};

}  // namespace psidx::detail
