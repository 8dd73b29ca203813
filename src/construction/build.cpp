#include "psidx/build/build.hpp"

#include "construction/construction.hpp"
#include "construction/index_lock.hpp"
#include "files/user_files.hpp"
#include "index/handle.hpp"
#include "input/characters.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace {

namespace fs = std::filesystem;
using detail::Construction;
using detail::InputFile;

/// Beside the output there is a disk that can be written to, whereas /tmp may be memory.
BuildOptions with_tmp_beside(const fs::path& output, BuildOptions options) {
  if (options.tmp.empty()) options.tmp = output.has_parent_path() ? output.parent_path() : ".";
  return options;
}

std::vector<InputFile> list_some_inputs(std::span<const std::string> inputs, const BuildOptions& options) {
  if (inputs.empty()) throw ArgumentError("no input was given");
  return detail::list_inputs(inputs, options.input, options.on_notice);
}

/// Builds from `indexes` and then `files`. Only in place may the output be one of the indexes.
BuildSummary construct(std::span<const fs::path> indexes, std::span<const InputFile> files,
                       const fs::path& output, bool is_in_place, const BuildOptions& options) {
  std::vector<fs::path> sources;
  std::uint64_t input_size = 0;
  for (const fs::path& index : indexes) {
    const detail::Collection collection(index);
    for (const auto& member : collection.members()) input_size += member.shard.csa.size();
    if (is_in_place) continue;
    for (const detail::StoredFile* file : collection.files()) sources.emplace_back(file->name());
  }
  for (const InputFile& file : files) {
    sources.emplace_back(file.path);
    input_size += file.size;
  }
  detail::check_output(output, sources, options.force);

  Construction construction(with_tmp_beside(output, options), input_size);
  for (const fs::path& index : indexes) construction.add_index(index);
  if (!files.empty()) construction.add_files(files);
  return construction.save(output);
}

}  // namespace

BuildSummary build(std::span<const std::string> inputs, const fs::path& output, const BuildOptions& options) {
  return construct({}, list_some_inputs(inputs, options), output, false, options);
}

BuildSummary add(const fs::path& index, std::span<const std::string> inputs, const fs::path& output,
                 const BuildOptions& options) {
  const std::vector<InputFile> files = list_some_inputs(inputs, options);
  if (!output.empty()) return construct({&index, 1}, files, output, false, options);

  if (std::error_code unknown; fs::is_directory(index, unknown)) {
    throw ArgumentError(index.string() +
                        ": a folder of shards cannot be added to in place; name a new index with -o");
  }
  bool has_waited = false;
  const detail::Descriptor lock = detail::lock_for_replacing(index, [&] {
    if (!std::exchange(has_waited, true) && options.on_notice) {
      options.on_notice(Severity::note, index.string() + ": waiting for another add to finish");
    }
    if (options.on_progress) options.on_progress({"waiting"});
  });
  return construct({&index, 1}, files, index, true, options);
}

BuildSummary merge(std::span<const fs::path> indexes, const fs::path& output, const BuildOptions& options) {
  if (indexes.empty()) throw ArgumentError("no index was given to merge");
  return construct(indexes, {}, output, false, options);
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
  const detail::FieldList fields(take()->finish());
  const detail::StoredFile file(detail::file_image(detail::FileKind::index, fields), "the index in memory");
  return detail::Handle::index(detail::Collection(file));
}

}  // namespace psidx
