#include "build/steps/build_files.hpp"

#include <cerrno>
#include <set>
#include <system_error>

#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "psidx/input/path_filter.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

FileLock lock_for_change(const fs::path& path, std::string_view how, const BuildOptions& options) {
  if (std::error_code unknown; fs::is_directory(path, unknown)) {
    throw ArgumentError(message("{}: a folder of shards cannot be {} in place; name a new index with {}",
                                path.string(), how, option("output")));
  }
  FileLock lock(path, options.on_notice, options.on_progress);
  if (lock.is_held()) return lock;
  if (errno == ENOENT) throw_system_error(path.string(), "open");
  const std::string cause = std::generic_category().message(errno);
  throw IoError(message("{}: cannot lock it, as changing it without {} needs: {}", path.string(),
                        option("output"), cause));
}

}  // namespace

std::vector<InputFile> list_some_inputs(std::span<const std::string> inputs, const BuildOptions& options,
                                        const ReadingContext& context) {
  if (inputs.empty()) throw ArgumentError("no input was given");
  return list_inputs(inputs, options.input, options.on_notice, context);
}

std::vector<fs::path> each_index_once(std::span<const fs::path> indexes, const NoticeHandler& on_notice) {
  std::vector<fs::path> distinct;
  std::set<std::string> seen;
  for (const fs::path& path : indexes) {
    const Collection index(path);
    u64 repeats = 0;
    for (const auto& member : index.members())
      repeats += seen.insert(canonical_path(member.file.name())).second ? 0 : 1;
    if (repeats == 0) {
      distinct.push_back(path);
    } else if (repeats < index.members().size()) {
      index.refuse("has a shard that was also given by itself; leave that one out");
    } else if (on_notice) {
      on_notice(Severity::note, path.string() + ": was given before, and is merged once");
    }
  }
  return distinct;
}

u64 position_count(const Collection& index) {
  u64 count = 0;
  for (const auto& member : index.members()) count += member.shard.csa.size();
  return count;
}

u64 size_on_disk(std::span<const InputFile> files) {
  u64 size = 0;
  for (const InputFile& file : files) size += file.size;
  return size;
}

std::vector<fs::path> with_paths_of(std::span<const InputFile> files, std::vector<fs::path> paths) {
  for (const InputFile& file : files) paths.emplace_back(file.path);
  return paths;
}

OutputFile index_output(const fs::path& path, std::span<const fs::path> sources, const BuildOptions& options,
                        std::optional<FileLock> lock) {
  if (const auto folder = options.force && !lock ? std::nullopt : folder_of_shard(path)) {
    const Message remedy =
        lock ? "give that folder as the index, and name a new one with " + option("output")
             : message("name another output with {}, or pass {}", option("output"), option("force", true));
    throw ArgumentError(message("{}: is a shard of {}, which would no longer open; {}", path.string(),
                                folder->string(), remedy));
  }
  return {path,
          FileKind::index,
          sources,
          {options.force, options.on_notice, options.on_progress},
          std::move(lock)};
}

IndexToChange::IndexToChange(const fs::path& path, const fs::path& output, std::string_view how,
                             const BuildOptions& options)
    : output_path(output.empty() ? path : output),
      lock(output.empty() ? std::optional(lock_for_change(path, how, options)) : std::nullopt),
      index(path) {
  // Its names and its recipe are relied on before any merging would check them.
  for (const StoredFile* file : index.files()) file->verify();
}

ReadingContext IndexToChange::reading_context() const {
  return {
      .sequences = index.record_count() > 0 ? std::optional(index.content() != Content::text) : std::nullopt,
      .recipe = index.members().front().shard.recipe};
}

fs::path IndexToChange::scratch_folder(const BuildOptions& options) const {
  if (!options.tmp.empty()) return options.tmp;
  return output_path.has_parent_path() ? output_path.parent_path() : ".";
}

OutputFile IndexToChange::output_with(std::span<const InputFile> files, const BuildOptions& options) {
  const auto sources = with_paths_of(files, lock ? std::vector<fs::path>() : paths_of(index));
  return index_output(output_path, sources, options, std::move(lock));
}

}  // namespace psidx::detail
