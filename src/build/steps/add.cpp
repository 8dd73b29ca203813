#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <unordered_set>
#include <utility>

#include "base/format_message.hpp"
#include "build/steps/construction.hpp"
#include "build/steps/kept_records.hpp"
#include "build/steps/source_comparison.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace detail {
namespace {

[[noreturn]] void refuse_held_source(const SourceEntry& source, const InputFile& file) {
  const Message replace = option("replace", true);
  if (canonical_path(source.path) != canonical_path(file.path)) {
    throw InputError(
        message("{} and {} would both be the source '{}'; rename the new file, or give {} to put it in the "
                "other's place",
                source.path, file.path, source.name(), replace));
  }
  const std::string_view cause = source.kind == SourceKind::unknown
                                     ? "stores no hash that would tell whether it has changed"
                                 : source.is_whole() ? "it has changed, or is now read with other options"
                                                     : "not all of its records";
  throw InputError(message("{}: the index holds this file, but {}; give {}, or run 'psidx update'", file.path,
                           cause, replace));
}

/// For each source, whether a file takes its place. One that cannot be read leaves the old records as they
/// are.
std::vector<bool> replaced_sources(const SourceComparison& comparison, const BuildOptions& options) {
  std::vector<bool> goes(comparison.sources().size());
  for (u64 source = 0; source < goes.size(); ++source) {
    const ListedFile* listed = comparison.file_of(source);
    if (listed == nullptr) {
      goes[source] = options.replace && comparison.is_of_listed_archive(source);
    } else if (!listed->is_unchanged) {
      if (!options.replace) refuse_held_source(comparison.sources()[source], listed->file);
      goes[source] = !comparison.fault_of(*listed);
    }
  }
  return goes;
}

/// A file takes over the rank of the source that it replaces, so that no other's records change their names.
void inherit_ranks(const SourceComparison& comparison, SourceRevision& revision) {
  for (u64 source = 0; source < comparison.sources().size(); ++source) {
    const SourceEntry& entry = comparison.sources()[source];
    revision.ranks.emplace(entry.path, entry.rank);
    if (const ListedFile* listed = comparison.file_of(source))
      revision.ranks.emplace(listed->file.path, entry.rank);
  }
}

/// Beside sources that are held, it is no error if every new file is bad, or lacks a field.
void add_new_files(Construction& construction, const SourceComparison& comparison,
                   std::span<const InputFile> files) {
  const bool are_all = files.size() == comparison.files().size();
  construction.add_files(comparison.groups().front().inputs, files,
                         are_all ? std::nullopt : std::optional(RecordSlice()));
}

/// The records of `files`, read as if they were added to the old index.
Collection index_apart(const IndexToChange& old, const SourceComparison& comparison,
                       std::span<const InputFile> files, BuildOptions options) {
  constexpr u64 any_spacing = 32;
  if (options.sample == 0) options.sample = any_spacing;
  Construction construction(std::move(options), old.output_path, size_on_disk(files));
  const std::vector<bool> all(comparison.sources().size(), true);
  construction.add_index(old.index, records_that_stay(comparison.sources(), all, construction.revision()));
  add_new_files(construction, comparison, files);
  return construction.finish_in_memory("the new input");
}

BuildSummary summary_of_unchanged(const Collection& index, const BuildOptions& options) {
  const auto& [file, shard, first_record] = index.members().front();
  const BuildSummary summary{shard.record_count(), shard.symbol_count(), file.size(), shard.content};
  if (options.before_commit) options.before_commit(summary);
  return summary;
}

/// Two builds read the same files, and what both have to say is passed on once.
BuildOptions without_repeated_notices(BuildOptions options) {
  if (!options.on_notice) return options;
  options.on_notice = [said = std::make_shared<std::unordered_set<std::string>>(),
                       pass_on = options.on_notice](Severity severity, const Message& notice) {
    if (said->insert(notice.text()).second) pass_on(severity, notice);
  };
  return options;
}

}  // namespace
}  // namespace detail

BuildSummary add(const std::filesystem::path& index, std::span<const std::string> inputs,
                 const std::filesystem::path& output, const BuildOptions& options) {
  using namespace detail;
  IndexToChange old(index, output, "added to", options);
  const ReadingContext context = old.reading_context();
  const SourceComparison comparison(old.index, {{{inputs.begin(), inputs.end()}, context}},
                                    SourceComparison::Purpose::adding, options, old.scratch_folder(options));
  const OutputFile file = old.output_with(comparison.files_on_disk(), options);
  const std::vector<bool> goes = replaced_sources(comparison, options);
  const std::vector<InputFile> files = comparison.files_to_read(0);
  if (const u64 held = comparison.files().size() - files.size(); held > 0 && options.on_notice)
    options.on_notice(Severity::note, fmt::format("skipped {} source{} that the index holds unchanged", held,
                                                  held == 1 ? "" : "s"));
  if (files.empty() && output.empty() && std::ranges::count(goes, true) == 0 &&
      !asks_for_other_encoding(old.index, options) &&
      Recipe::pack(Recipe::after_adding(context.recipe, options.input)) == Recipe::pack(context.recipe))
    return summary_of_unchanged(old.index, options);

  // Records of no known file are replaced by name. Which of them go is known only once the new ones have been
  // read, and a pipe cannot be read twice. So those are indexed apart, and then merged in.
  bool replaces_by_name = false;
  for (u64 source = 0; options.replace && !files.empty() && source < goes.size(); ++source)
    replaces_by_name |= !goes[source] && comparison.sources()[source].kind != SourceKind::file;
  const BuildOptions settings = replaces_by_name ? without_repeated_notices(options) : options;
  std::optional<Collection> added;
  if (replaces_by_name) {
    added = index_apart(old, comparison, files, settings);
    file.check();
  }

  Construction construction(settings, old.output_path, position_count(old.index) + size_on_disk(files));
  SourceRevision& revision = construction.revision();
  revision.keeps_folders = true;
  std::vector<Range> kept = records_that_stay(comparison.sources(), goes, revision);
  if (added)
    kept = records_not_renewed(old.index, comparison.sources(), goes, added->members().front().shard, files);
  const auto has_repeats = [](const Collection::Member& member) { return member.shard.names.has_repeats(); };
  if (std::ranges::count(goes, true) > 0 && std::ranges::any_of(old.index.members(), has_repeats))
    inherit_ranks(comparison, revision);
  construction.add_index(old.index, kept);
  revision.dropped.clear();
  if (added) {
    construction.add_index(*added);
  } else {
    add_new_files(construction, comparison, files);
  }
  return construction.save(file);
}

}  // namespace psidx
