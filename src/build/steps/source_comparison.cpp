#include "build/steps/source_comparison.hpp"

#include <algorithm>
#include <utility>

#include "base/progress_meter.hpp"
#include "base/progress_polling.hpp"
#include "io/records/bad_inputs.hpp"
#include "io/records/opening.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

SourceComparison::SourceComparison(const Collection& index, std::vector<InputGroup> groups, Purpose purpose,
                                   const BuildOptions& options, const std::filesystem::path& tmp)
    : purpose_(purpose),
      options_(&options),
      sources_(index.sources().entries()),
      groups_(std::move(groups)),
      places_(sources_.size()) {
  std::error_code unknown;
  working_folder_ = std::filesystem::current_path(unknown);
  for (u64 source = 0; source < sources_.size(); ++source)
    sources_by_path_.emplace(sources_[source].path, source);

  ProgressMeter progress(options.on_progress);
  const ProgressScope polls(purpose == Purpose::updating ? &progress : nullptr);
  if (purpose == Purpose::updating) progress.begin("comparing", 0);
  Spool spool(tmp);
  for (u64 group = 0; group < groups_.size(); ++group) list_group(group, spool);
  if (groups_.size() > 1) drop_repeats();
  match_by_path();
  if (purpose == Purpose::adding && index.content() != Content::text) match_by_name();
  for (ListedFile& listed : files_) {
    if (!listed.source) continue;
    const SourceEntry& source = sources_[*listed.source];
    // A file that is named by itself stays what it was, text or a data set, whatever is named beside it now.
    const bool was_named = source.input_size == source.path.size();
    if (source.kind == SourceKind::file && listed.file.input_size == listed.file.path.size() &&
        (was_named || purpose == Purpose::adding))
      listed.file.origin = source.is_among_text ? InputOrigin::text_folder : InputOrigin::named;
    listed.is_unchanged = !has_changed(source, listed);
  }
  match_pipes();
  if (purpose == Purpose::adding) leave_to_their_folders();
}

void SourceComparison::list_group(u64 group, Spool& spool) {
  const ReadingRules& rules = rules_.emplace_back(options_->input, groups_[group].context);
  recipes_.push_back(Recipe::pack(Recipe::for_one_file(rules.recipe)));
  const bool holds_pipe = std::ranges::count(sources_, SourceKind::pipe, &SourceEntry::kind) > 0;
  Omissions omissions;
  for (InputFile& file : list_some_inputs(groups_[group].inputs, *options_, groups_[group].context)) {
    poll_progress();
    files_on_disk_.push_back(file);
    if (file.is_pipe && (holds_pipe || purpose_ == Purpose::updating)) {
      ByteStream pipe = file.open();
      file.size = file.copy.emplace(spool.add(pipe)).size;
    }
    // A look at a pipe would empty it, and a file that is a source was no archive.
    const bool may_be_archive = source_kind_of(file) == SourceKind::pipe
                                    ? file.copy.has_value()
                                    : !sources_by_path_.contains(file.path);
    std::vector<InputFile> members;
    try {
      if (may_be_archive && is_archive(file, rules)) {
        members = unpack_archive(file, open_decompressed(file), rules, spool, omissions);
        archives_.insert(key_of(file.path));
        if (members.empty() && purpose_ == Purpose::updating) continue;
      }
    } catch (const InputError& fault) {
      if (!rules.skip_bad) throw;
      if (purpose_ == Purpose::updating) {
        LeftOut(options_->on_notice).add_file(fault.message());
        continue;
      }
    }
    if (members.empty()) members.push_back(std::move(file));  // Of an archive, its reader tells the fault.
    for (InputFile& member : members) files_.push_back({std::move(member), group});
  }
  omissions.report(options_->on_notice);
}

/// Of the groups that list a file, the first reads it, unless it is held as a later one would read it.
void SourceComparison::drop_repeats() {
  const auto is_held_so = [&](const ListedFile& listed) {
    const auto source = sources_by_path_.find(listed.file.path);
    return source != sources_by_path_.end() && is_read_alike(sources_[source->second], listed);
  };
  std::unordered_map<std::string, u64> firsts;
  std::vector<ListedFile> once;
  for (ListedFile& listed : files_) {
    const auto [first, is_new] = firsts.emplace(canonical_path(listed.file.path), once.size());
    if (is_new || once[first->second].group == listed.group) {
      once.push_back(std::move(listed));
    } else if (!is_held_so(once[first->second]) && is_held_so(listed)) {
      once[first->second] = std::move(listed);
    }
  }
  files_ = std::move(once);
}

std::string SourceComparison::key_of(const std::string& path) const {
  return purpose_ == Purpose::adding ? canonical_path(path)
                                     : (working_folder_ / path).lexically_normal().string();
}

void SourceComparison::pair(u64 source, u64 place) {
  places_[source] = place;
  if (!files_[place].source) files_[place].source = source;
}

void SourceComparison::match_by_path() {
  const auto match = [&](auto spell, bool is_first_pass) {
    std::unordered_map<std::string, u64> by_path;
    for (u64 place = 0; place < files_.size(); ++place) {
      if (!files_[place].source && source_kind_of(files_[place].file) == SourceKind::file)
        by_path.emplace(spell(files_[place].file.path), place);
    }
    for (u64 source = 0; !by_path.empty() && source < sources_.size(); ++source) {
      const SourceEntry& entry = sources_[source];
      if (places_[source] || entry.kind == SourceKind::pipe || entry.path.empty()) continue;
      if (!is_first_pass) poll_progress();
      if (const auto found = by_path.find(spell(entry.path)); found != by_path.end())
        pair(source, found->second);
    }
  };
  // Nearly all are spelled as they were, which spares resolving them.
  match([](const std::string& path) { return path; }, true);
  match([&](const std::string& path) { return key_of(path); }, false);
}

void SourceComparison::match_by_name() {
  std::unordered_map<std::string, u64> by_name;
  for (u64 place = 0; place < files_.size(); ++place) {
    if (!files_[place].source && source_kind_of(files_[place].file) == SourceKind::file)
      by_name.emplace(sequence_source_name(files_[place].file.path), place);
  }
  for (u64 source = 0; !by_name.empty() && source < sources_.size(); ++source) {
    if (places_[source] || sources_[source].kind != SourceKind::file) continue;
    if (const auto found = by_name.find(sources_[source].name()); found != by_name.end())
      pair(source, found->second);
  }
}

/// A pipe is a source that is held only if it brings the same bytes.
void SourceComparison::match_pipes() {
  std::unordered_multimap<std::string_view, u64> pipes;
  for (u64 source = 0; source < sources_.size(); ++source) {
    if (sources_[source].kind == SourceKind::pipe) pipes.emplace(sources_[source].path, source);
  }
  for (u64 place = 0; place < files_.size(); ++place) {
    ListedFile& listed = files_[place];
    if (!listed.file.copy || source_kind_of(listed.file) != SourceKind::pipe) continue;
    for (auto [held, end] = pipes.equal_range(listed.file.path); held != end && !listed.source; ++held) {
      if (places_[held->second] || has_changed(sources_[held->second], listed)) continue;
      pair(held->second, place);
      listed.is_unchanged = true;
    }
  }
}

/// A file of a folder that is an input does not become an input itself by being named again.
void SourceComparison::leave_to_their_folders() {
  std::unordered_set<std::string> covered;
  for (ListedFile& listed : files_) {
    InputFile& file = listed.file;
    if (!listed.source || file.input_size != file.path.size()) continue;
    const SourceEntry& source = sources_[*listed.source];
    if (source.kind != SourceKind::file || source.input_size == source.path.size() ||
        !is_read_alike(source, listed) || key_of(source.path) != key_of(file.path))
      continue;
    covered.insert(file.path);
    if (file.path == source.path) file.input_size = source.input_size;
  }
  for (InputGroup& group : groups_)
    std::erase_if(group.inputs, [&](const std::string& input) { return covered.contains(input); });
}

bool SourceComparison::is_read_alike(const SourceEntry& source, const ListedFile& listed) const {
  if (source.recipe == recipes_[listed.group]) return true;
  // A file that was read with no word on gaps has none.
  const auto recipe = Recipe::unpack(source.recipe);
  InputOptions held = recipe ? recipe->options() : InputOptions();
  if (!held.ungap) held.ungap = rules_[listed.group].ungap;
  return Recipe::pack(Recipe::of(held)) == recipes_[listed.group];
}

bool SourceComparison::has_changed(const SourceEntry& source, const ListedFile& listed) const {
  const InputFile& file = listed.file;
  if (!source.is_whole() || !is_read_alike(source, listed)) return true;
  if (source.path != file.path && key_of(source.path) != key_of(file.path)) return true;
  try {
    if (HashedStream(file.open()).finish() != source.digest) return true;
    if (purpose_ == Purpose::adding || source.is_among_text == (file.origin == InputOrigin::text_folder))
      return false;
    Notices unheard({});
    const InputFormat format =
        open_records(file, open_decompressed(file), rules_[listed.group], unheard).format;
    return format != InputFormat::automatic && format != source.format;
  } catch (const IoError&) {
    return true;  // Reading it will tell the fault.
  } catch (const InputError&) {
    return true;
  }
}

const ListedFile* SourceComparison::file_of(u64 source) const {
  const std::optional<u64> place = places_[source];
  return place ? &files_[*place] : nullptr;
}

bool SourceComparison::is_of_listed_archive(u64 source) const {
  if (archives_.empty() || sources_[source].kind == SourceKind::pipe || sources_[source].path.empty())
    return false;
  std::filesystem::path outer = key_of(sources_[source].path);
  while (outer.has_relative_path() && !archives_.contains(outer.native())) outer = outer.parent_path();
  return outer.has_relative_path();
}

std::optional<Message> SourceComparison::fault_of(const ListedFile& listed) const {
  const ReadingRules& rules = rules_[listed.group];
  if (!rules.skip_bad) return std::nullopt;
  return BadFileFinder({}, rules, groups_[listed.group].context).fault_of(listed.file);
}

std::vector<InputFile> SourceComparison::files_to_read(u64 group) const {
  std::vector<InputFile> unread;
  for (const ListedFile& listed : files_) {
    if (listed.group == group && !listed.is_unchanged) unread.push_back(listed.file);
  }
  return unread;
}

void SourceComparison::mark_all_changed() {
  for (ListedFile& listed : files_) listed.is_unchanged = false;
}

void SourceComparison::leave_out_bad_files() {
  LeftOut left_out(options_->on_notice);
  std::vector<std::optional<u64>> new_places;
  std::vector<ListedFile> good;
  for (ListedFile& listed : files_) {
    const auto fault = listed.is_unchanged ? std::nullopt : fault_of(listed);
    new_places.push_back(fault ? std::nullopt : std::optional<u64>(good.size()));
    fault ? left_out.add_file(*fault) : good.push_back(std::move(listed));
  }
  left_out.report_total();
  files_ = std::move(good);
  for (std::optional<u64>& place : places_) {
    if (place) place = new_places[*place];
  }
}

std::vector<Range> records_that_stay(std::span<const SourceEntry> sources, const std::vector<bool>& goes,
                                     SourceRevision& revision) {
  std::vector<Range> kept;
  u64 first = 0;
  for (u64 source = 0; source < sources.size(); first += sources[source++].records) {
    if (goes[source] && sources[source].records == 0) revision.dropped.insert(sources[source].path);
    if (goes[source] || sources[source].records == 0) continue;
    if (kept.empty() || kept.back().end != first) kept.push_back({first, first});
    kept.back().end += sources[source].records;
  }
  return kept;
}

bool asks_for_other_encoding(const Collection& index, const BuildOptions& options) {
  const Shard& shard = index.members().front().shard;
  const bool has_runs = shard.csa.psi().encoder() == StrictRuns::Encoder::runs;
  return options.profile.value_or(shard.profile) != shard.profile ||
         (options.sample != 0 &&
          (options.sample != shard.csa.samples().spacing() || shard.csa.phi() != nullptr)) ||
         (options.psi != PsiEncoder::automatic && (options.psi == PsiEncoder::runs) != has_runs);
}

}  // namespace psidx::detail
