#include "psidx/build/build.hpp"

#include <set>

#include "construction/construction.hpp"
#include "construction/index_lock.hpp"
#include "construction/leaving_out.hpp"
#include "files/user_files.hpp"
#include "index/handle.hpp"
#include "input/characters.hpp"
#include "input/gaps.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace {

namespace fs = std::filesystem;
using detail::Collection;
using detail::Construction;
using detail::InputFile;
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

std::vector<InputFile> list_some_inputs(std::span<const std::string> inputs, const BuildOptions& options) {
  if (inputs.empty()) throw ArgumentError("no input was given");
  return detail::list_inputs(inputs, options.input, options.on_notice);
}

u64 position_count(const Collection& index) {
  u64 count = 0;
  for (const auto& member : index.members()) count += member.shard.csa.size();
  return count;
}

/// What a build reads, gathered so that its output can be refused before any work is done.
struct Sources {
  /// An index that is replaced in place is the one source that may be the output.
  void add(const Collection& index, bool is_in_place) {
    size += position_count(index);
    if (is_in_place) return;
    for (const detail::StoredFile* file : index.files()) paths.emplace_back(file->name());
  }
  void add(std::span<const InputFile> files) {
    for (const InputFile& file : files) {
      paths.emplace_back(file.path);
      size += file.size;
    }
  }

  std::vector<fs::path> paths;
  u64 size = 0;
};

Construction begin_construction(const Sources& sources, const fs::path& output, const BuildOptions& options) {
  detail::check_output(output, sources.paths, options.force);
  return Construction(with_tmp_beside(output, options), sources.size);
}

/// An index that is to be changed, into `output` or, if that is empty, in place and under its lock.
class Change {
 public:
  Change(const fs::path& path, const fs::path& output, std::string_view how, const BuildOptions& options)
      : lock_(output.empty() ? take_lock(path, how, options) : detail::Descriptor()),
        index_(path),
        output_(output.empty() ? path : output) {}

  [[nodiscard]] const Collection& index() const { return index_; }

  /// Keeps the records, and adds those of `files`.
  [[nodiscard]] BuildSummary append(std::span<const InputFile> files, const BuildOptions& options) const {
    Construction construction = begin_construction(sources_with(files), output_, options);
    construction.add_index(index_, std::array{detail::Range{0, index_.record_count()}});
    construction.add_files(files);
    return construction.save(output_);
  }

  /// The records of `files`, read as `append` would read them, but indexed apart.
  [[nodiscard]] Collection index_apart(std::span<const InputFile> files, BuildOptions options) const {
    constexpr u64 any_spacing = 32;
    if (options.sample == 0) options.sample = any_spacing;
    Sources sources = sources_with(files);
    sources.size -= position_count(index_);
    Construction construction = begin_construction(sources, output_, options);
    construction.add_index(index_, {});
    construction.add_files(files);
    return construction.finish_in_memory("the new input");
  }

  /// Keeps some of the records, and then all those of `newcomers`, unless that is null.
  [[nodiscard]] BuildSummary keep(std::span<const detail::Range> kept, const Collection* newcomers,
                                  const BuildOptions& options) const {
    Sources sources = sources_with({});
    if (newcomers != nullptr) sources.size += position_count(*newcomers);
    Construction construction = begin_construction(sources, output_, options);
    construction.add_index(index_, kept);
    const u64 added = newcomers != nullptr ? newcomers->record_count() : 0;
    if (added > 0) construction.add_index(*newcomers, std::array{detail::Range{0, added}});
    BuildSummary summary = construction.save(output_);
    summary.removed = index_.record_count() + added - summary.records;
    return summary;
  }

 private:
  static detail::Descriptor take_lock(const fs::path& path, std::string_view how,
                                      const BuildOptions& options) {
    if (std::error_code unknown; fs::is_directory(path, unknown)) {
      throw ArgumentError(path.string() + ": a folder of shards cannot be " + std::string(how) +
                          " in place; name a new index with -o");
    }
    bool has_waited = false;
    return detail::lock_for_replacing(path, [&] {
      if (!std::exchange(has_waited, true) && options.on_notice)
        options.on_notice(Severity::note, path.string() + ": waiting for another add or remove to finish");
      if (options.on_progress) options.on_progress({"waiting"});
    });
  }

  [[nodiscard]] Sources sources_with(std::span<const InputFile> files) const {
    Sources sources;
    sources.add(index_, lock_.is_open());
    sources.add(files);
    return sources;
  }

  detail::Descriptor lock_;
  Collection index_;
  fs::path output_;
};

}  // namespace

BuildSummary build(std::span<const std::string> inputs, const fs::path& output, const BuildOptions& options) {
  const std::vector<InputFile> files = list_some_inputs(inputs, options);
  Sources sources;
  sources.add(files);
  Construction construction = begin_construction(sources, output, options);
  construction.add_files(files);
  return construction.save(output);
}

BuildSummary add(const fs::path& index, std::span<const std::string> inputs, const fs::path& output,
                 const BuildOptions& options) {
  const std::vector<InputFile> files = list_some_inputs(inputs, options);
  const Change change(index, output, "added to", options);
  if (!options.replace) return change.append(files, options);

  // Which records go is known only once the new ones have been read, and a pipe cannot be read twice.
  BuildOptions twice = options;
  twice.on_notice = without_repeats(options.on_notice);
  const Collection newcomers = change.index_apart(files, twice);
  const auto kept = detail::records_not_replaced(change.index(), newcomers.members().front().shard, files,
                                                 options.input.skip_bad);
  return change.keep(kept, &newcomers, twice);
}

BuildSummary remove(const fs::path& index, const RecordChoice& records, const fs::path& output,
                    const BuildOptions& options) {
  const Change change(index, output, "removed from", options);
  return change.keep(detail::records_not_chosen(change.index(), records), nullptr, options);
}

BuildSummary merge(std::span<const fs::path> indexes, const fs::path& output, const BuildOptions& options) {
  if (indexes.empty()) throw ArgumentError("no index was given to merge");
  Sources sources;
  for (const fs::path& index : indexes) sources.add(Collection(index), false);
  Construction construction = begin_construction(sources, output, options);
  for (const fs::path& index : indexes) construction.add_index(index);
  return construction.save(output);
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
  construction->check_output(output);
  return construction->save(output);
}

Index IndexBuilder::finish() {
  return detail::Handle::index(take()->finish_in_memory("the index in memory"));
}

}  // namespace psidx
