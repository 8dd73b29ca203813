#include "psidx/build/build.hpp"

#include <algorithm>
#include <cerrno>
#include <iterator>
#include <optional>
#include <set>
#include <utility>

#include "api/handle.hpp"
#include "build/steps/construction.hpp"
#include "build/steps/leaving_out.hpp"
#include "io/formats/gaps.hpp"
#include "io/formats/reading_rules.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"
#include "store/output_file.hpp"

namespace psidx {
namespace {

namespace fs = std::filesystem;
using detail::Collection;
using detail::Construction;
using detail::InputFile;
using detail::OutputFile;
using detail::u64;

/// Beside the output there is a disk that can be written to, whereas /tmp may be memory.
BuildOptions with_tmp_beside(const fs::path& output, BuildOptions options) {
  if (options.tmp.empty()) options.tmp = output.has_parent_path() ? output.parent_path() : ".";
  return options;
}

/// Passes each message on once.
NoticeHandler without_repeats(const NoticeHandler& on_notice) {
  if (!on_notice) return {};
  return [on_notice, seen = std::make_shared<std::set<std::string>>()](Severity severity,
                                                                       std::string_view message) {
    if (seen->emplace(message).second) on_notice(severity, message);
  };
}

std::vector<InputFile> list_some_inputs(std::span<const std::string> inputs, const BuildOptions& options,
                                        const detail::ReadingContext& context = {}) {
  if (inputs.empty()) throw ArgumentError("no input was given");
  return detail::list_inputs(inputs, options.input, options.on_notice, context);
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

std::vector<fs::path> with_paths_of(std::span<const InputFile> files, std::vector<fs::path> paths = {}) {
  for (const InputFile& file : files) paths.emplace_back(file.path);
  return paths;
}

/// `lock` is that of an index that is changed in place.
OutputFile index_output(const fs::path& path, std::span<const fs::path> sources, const BuildOptions& options,
                        std::optional<detail::FileLock> lock = {}) {
  if (const auto folder = options.force && !lock ? std::nullopt : detail::folder_of_shard(path)) {
    throw ArgumentError(path.string() + ": is a shard of " + folder->string() +
                        ", which would no longer open; " +
                        (lock ? "give that folder as the index, and name a new one with -o"
                              : "name another output with -o, or pass --force"));
  }
  return {path,
          detail::FileKind::index,
          sources,
          {options.force, options.on_notice, options.on_progress},
          std::move(lock)};
}

/// An index that is to be changed, into `output` or, if that is empty, in place and under its lock.
class Change {
 public:
  Change(const fs::path& path, const fs::path& output, std::string_view how, const BuildOptions& options)
      : path_(output.empty() ? path : output),
        lock_(output.empty() ? std::optional(take_lock(path, how, options)) : std::nullopt),
        index_(path) {
    // Its names and its recipe are relied on before any merging would check them.
    for (const detail::StoredFile* file : index_.files()) file->verify();
  }

  [[nodiscard]] const Collection& index() const { return index_; }

  /// New inputs are chosen and read as the old ones were.
  [[nodiscard]] detail::ReadingContext reading_context() const {
    return {.sequences =
                index_.record_count() > 0 ? std::optional(index_.content() != Content::text) : std::nullopt,
            .recipe = index_.members().front().shard.recipe};
  }

  /// It takes the lock over. An index that is changed in place is the one source that may be the output.
  OutputFile output_with(std::span<const InputFile> files, const BuildOptions& options) {
    const auto sources = with_paths_of(files, lock_ ? std::vector<fs::path>() : paths_of(index_));
    return index_output(path_, sources, options, std::move(lock_));
  }

  /// Keeps the records, and adds those of `files`.
  [[nodiscard]] BuildSummary append(std::span<const InputFile> files, const OutputFile& output,
                                    const BuildOptions& options) const {
    Construction construction(with_tmp_beside(path_, options), position_count(index_) + size_on_disk(files));
    construction.add_index(index_, std::array{detail::Range{0, index_.record_count()}});
    construction.add_files(files);
    return construction.save(output);
  }

  /// The records of `files`, read as `append` would read them, but indexed apart.
  [[nodiscard]] Collection index_apart(std::span<const InputFile> files, BuildOptions options) const {
    constexpr u64 any_spacing = 32;
    if (options.sample == 0) options.sample = any_spacing;
    Construction construction(with_tmp_beside(path_, options), size_on_disk(files));
    construction.add_index(index_, {});
    construction.add_files(files);
    return construction.finish_in_memory("the new input");
  }

  /// Keeps some of the records, and then all those of `newcomers`, unless that is null.
  [[nodiscard]] BuildSummary keep(std::span<const detail::Range> kept, const Collection* newcomers,
                                  const OutputFile& output, const BuildOptions& options) const {
    const bool adds = newcomers != nullptr && newcomers->record_count() > 0;
    Construction construction(with_tmp_beside(path_, options),
                              position_count(index_) + (adds ? position_count(*newcomers) : 0));
    construction.add_index(index_, kept);
    if (adds) construction.add_index(*newcomers, std::array{detail::Range{0, newcomers->record_count()}});
    return construction.save(output);
  }

 private:
  static detail::FileLock take_lock(const fs::path& path, std::string_view how, const BuildOptions& options) {
    if (std::error_code unknown; fs::is_directory(path, unknown)) {
      throw ArgumentError(path.string() + ": a folder of shards cannot be " + std::string(how) +
                          " in place; name a new index with -o");
    }
    detail::FileLock lock(path, options.on_notice, options.on_progress);
    if (lock.is_held()) return lock;
    detail::throw_system_error(path.string(),
                               errno == ENOENT ? "open" : "lock it, as changing it without -o needs");
  }

  fs::path path_;
  std::optional<detail::FileLock> lock_;
  Collection index_;
};

}  // namespace

BuildSummary build(std::span<const std::string> inputs, const fs::path& output, const BuildOptions& options) {
  const std::vector<InputFile> files = list_some_inputs(inputs, options);
  const OutputFile file = index_output(output, with_paths_of(files), options);
  Construction construction(with_tmp_beside(output, options), size_on_disk(files));
  construction.add_files(files);
  return construction.save(file);
}

BuildSummary add(const fs::path& index, std::span<const std::string> inputs, const fs::path& output,
                 const BuildOptions& options) {
  Change change(index, output, "added to", options);
  const detail::ReadingContext context = change.reading_context();
  const std::vector<InputFile> files = list_some_inputs(inputs, options, context);
  const OutputFile file = change.output_with(files, options);
  if (!options.replace) return change.append(files, file, options);

  // Which records go is known only once the new ones have been read, and a pipe cannot be read twice.
  BuildOptions twice = options;
  twice.on_notice = without_repeats(options.on_notice);
  const Collection newcomers = change.index_apart(files, twice);
  file.check();
  const auto kept = detail::records_not_replaced(change.index(), newcomers.members().front().shard, files,
                                                 detail::ReadingRules(options.input, context).skip_bad);
  return change.keep(kept, &newcomers, file, twice);
}

BuildSummary remove(const fs::path& index, const RecordChoice& records, const fs::path& output,
                    const BuildOptions& options) {
  Change change(index, output, "removed from", options);
  const OutputFile file = change.output_with({}, options);
  return change.keep(detail::records_not_chosen(change.index(), records), nullptr, file, options);
}

BuildSummary merge(std::span<const fs::path> indexes, const fs::path& output, const BuildOptions& options) {
  if (indexes.empty()) throw ArgumentError("no index was given to merge");
  std::vector<fs::path> sources;
  u64 size = 0;
  for (const fs::path& path : indexes) {
    const Collection index(path);
    std::ranges::move(paths_of(index), std::back_inserter(sources));
    size += position_count(index);
  }
  const OutputFile file = index_output(output, sources, options);
  Construction construction(with_tmp_beside(output, options), size);
  for (const fs::path& index : indexes) construction.add_index(index);
  return construction.save(file);
}

IndexBuilder::IndexBuilder(const BuildOptions& options)
    : construction_(std::make_unique<Construction>(options)) {}
IndexBuilder::IndexBuilder(IndexBuilder&&) noexcept = default;
IndexBuilder& IndexBuilder::operator=(IndexBuilder&&) noexcept = default;
IndexBuilder::~IndexBuilder() = default;

std::unique_ptr<Construction> IndexBuilder::take() {
  if (!construction_) throw ArgumentError("this IndexBuilder has finished or failed; make a new one");
  return std::move(construction_);
}

IndexBuilder& IndexBuilder::add_text(std::string_view name, std::string_view bytes) {
  auto construction = take();
  if (name.empty()) throw ArgumentError("a record's name cannot be empty");
  construction->add_record({name, {}, InputFormat::text}, bytes);
  construction_ = std::move(construction);
  return *this;
}

IndexBuilder& IndexBuilder::add_sequence(std::string_view header, std::string_view letters) {
  auto construction = take();
  const std::string_view name = detail::sequence_name(header);
  if (header.find_first_of("\r\n") != std::string_view::npos) {
    throw InputError(std::string(name) + ": a header is one line");
  }
  if (const std::size_t good = detail::count_sequence_symbols(letters); good < letters.size()) {
    throw InputError(std::string(name) + ": " + detail::describe_byte(letters[good]) + ", at offset " +
                     std::to_string(good) + ", cannot be part of a sequence");
  }
  std::string ungapped;
  if (const std::optional<bool> ungap = construction->options().input.ungap;
      ungap != false && detail::has_gaps(letters)) {
    if (!ungap) detail::fail_at_gaps("the record " + std::string(name));
    detail::drop_gaps(ungapped = letters);
    letters = ungapped;
  }
  construction->add_record({name, header, InputFormat::fasta}, letters);
  construction_ = std::move(construction);
  return *this;
}

IndexBuilder& IndexBuilder::add_files(std::span<const std::string> inputs, RecordSlice slice) {
  auto construction = take();
  construction->add_files(list_some_inputs(inputs, construction->options()), slice);
  construction_ = std::move(construction);
  return *this;
}

BuildSummary IndexBuilder::save(const fs::path& output) {
  const auto construction = take();
  return construction->save(index_output(output, construction->files_read(), construction->options()));
}

Index IndexBuilder::finish() {
  return detail::Handle::index(take()->finish_in_memory("the index in memory"));
}

}  // namespace psidx
