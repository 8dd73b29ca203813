#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "base/format_message.hpp"
#include "build/steps/construction.hpp"
#include "build/steps/source_comparison.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace detail {
namespace {

/// Makes the refusals that `force` lifts. A dry run only tells of them.
void require_force(const Collection& index, const Message& cause, const BuildOptions& options) {
  if (options.force) return;
  const Message refusal = message("{}; if that is meant, give {}", cause, option("force", true));
  if (!options.dry_run) index.refuse(refusal);
  if (options.on_notice) options.on_notice(Severity::warning, refusal);
}

/// The stored inputs that are still there. A file may be deleted, but a missing folder is more often a disk
/// that is not mounted, or the wrong working directory.
std::vector<StoredInput> remaining_inputs(const Collection& index, const BuildOptions& options) {
  std::vector<StoredInput> inputs = index.sources().inputs();
  if (inputs.empty()) {
    index.refuse(index.sources().are_stored()
                     ? "was built from pipes alone, which cannot be read again; name the inputs"
                     : "stores no inputs, as it is of an older format or was built from memory; name them");
  }
  const auto is_missing = [](const std::filesystem::path& path) {
    std::error_code unknown;
    return std::filesystem::status(path, unknown).type() == std::filesystem::file_type::not_found;
  };
  const auto is_relative = [](const StoredInput& input) { return !input.path.starts_with('/'); };
  std::set<std::string> missing;
  for (const StoredInput& input : inputs) {
    if (is_missing(input.path)) missing.insert(input.path);
  }
  if (missing.empty()) return inputs;
  const std::string first_missing = *missing.begin();
  std::erase_if(inputs, [&](const StoredInput& input) { return missing.contains(input.path); });
  const auto lacks = [](const std::string& path) {
    return "its input " + path + " is missing" + (path.starts_with('/') ? "" : " from the working directory");
  };
  if (inputs.empty())
    index.refuse(lacks(first_missing) +
                 ", and no other is left; go to where it was built, or name the inputs");

  const bool sees_working_folder = std::ranges::any_of(inputs, is_relative);
  for (const SourceEntry& source : index.sources().entries()) {
    const std::string input = source.input();
    if (source.kind != SourceKind::file || missing.erase(input) == 0) continue;
    const std::filesystem::path folder = std::filesystem::path(input).parent_path();
    if (input != source.path || (!folder.empty() && is_missing(folder)) ||
        (!input.starts_with('/') && !sees_working_folder))
      require_force(index, lacks(input) + ", so its sources would be removed", options);
  }
  return inputs;
}

/// An input that the index knows keeps its spelling, which names its records, and its options.
std::vector<StoredInput> given_inputs(const Collection& index, std::span<const std::string> paths,
                                      const std::optional<Recipe>& recipe) {
  const auto spelled_in_full = [](const std::string& path) {
    std::error_code unknown;
    return (std::filesystem::absolute(path, unknown) / "").lexically_normal().string();
  };
  std::multimap<std::string, StoredInput> known;
  for (const StoredInput& input : index.sources().inputs()) known.emplace(spelled_in_full(input.path), input);
  std::vector<StoredInput> inputs;
  for (const std::string& path : paths) {
    auto [match, end] = known.equal_range(spelled_in_full(path));
    if (match == end) inputs.push_back({path, Recipe::pack(recipe)});
    for (; match != end; ++match) inputs.push_back(match->second);
  }
  return inputs;
}

/// Groups the inputs by their recipes, and then completes each recipe with the options that are given now.
/// Returns whether that changed any.
bool group_inputs(std::vector<StoredInput>& inputs, const ReadingContext& context,
                  const InputOptions& options, std::vector<InputGroup>& groups) {
  bool has_new_options = false;
  std::string stored;
  std::string completed;
  for (StoredInput& input : inputs) {
    if (groups.empty() || input.recipe != stored) {
      stored = input.recipe;
      groups.push_back({{}, {.sequences = context.sequences, .recipe = Recipe::unpack(stored)}});
      completed = Recipe::pack(ReadingRules(options, groups.back().context).recipe);
      has_new_options = has_new_options || completed != stored;
    }
    groups.back().inputs.push_back(input.path);
    input.recipe = completed;
  }
  std::erase_if(inputs, [](const StoredInput& input) { return !can_be_read_again(input.path); });
  return has_new_options;
}

/// The index's content, if its letters alone would not have given that. It was then named, and still holds.
std::optional<Content> named_alphabet(const Collection& index) {
  if (index.content() == Content::text) return std::nullopt;
  LetterCensus census;
  for (const Collection::Member& member : index.members()) {
    const Csa& csa = member.shard.csa;
    for (Symbol symbol = 1; symbol < csa.alphabet().size(); ++symbol)
      census.add(csa.alphabet().byte(symbol), csa.psi().run(symbol).size());
  }
  const LetterTally tally = census.tally();
  return tally.letters == 0 || tally.alphabet() == index.content() ? std::nullopt
                                                                   : std::optional(index.content());
}

struct UpdatePlan {
  std::vector<SourceChange> changes;
  /// For each old source.
  std::vector<bool> goes;
  u64 removed = 0;
};

/// With `keeps_others`, what came from no file stays, since no input stands for it.
UpdatePlan plan_update(const SourceComparison& comparison, bool keeps_others) {
  using enum SourceChange::Kind;
  UpdatePlan plan;
  for (const ListedFile& listed : comparison.files()) {
    if (!listed.is_unchanged) plan.changes.push_back({listed.source ? changed : added, listed.file.path});
  }
  for (const SourceEntry& source : comparison.sources()) {
    const ListedFile* listed = comparison.file_of(plan.goes.size());
    const bool is_removed = listed == nullptr && (source.kind == SourceKind::file || !keeps_others);
    if (is_removed) {
      plan.changes.push_back({removed, source.path.empty() ? source.name() : source.path});
      ++plan.removed;
    }
    plan.goes.push_back(is_removed || (listed != nullptr && !listed->is_unchanged));
  }
  return plan;
}

/// What no input stands for comes first, and then the files as a build would read them.
void rank_as_listed(const SourceComparison& comparison, const std::vector<bool>& goes,
                    SourceRevision& revision) {
  const auto rank_next = [&](const std::string& path) {
    revision.ranks.emplace(path, revision.ranks.size());
  };
  for (u64 source = 0; source < goes.size(); ++source) {
    if (!goes[source] && comparison.file_of(source) == nullptr) rank_next(comparison.sources()[source].path);
  }
  for (const ListedFile& listed : comparison.files())
    rank_next(listed.is_unchanged && listed.source ? comparison.sources()[*listed.source].path
                                                   : listed.file.path);
}

}  // namespace
}  // namespace detail

std::string_view to_string(SourceChange::Kind kind) {
  if (kind == SourceChange::Kind::added) return "added";
  return kind == SourceChange::Kind::changed ? "changed" : "removed";
}

UpdateSummary update(const std::filesystem::path& index, std::span<const std::string> inputs,
                     const std::filesystem::path& output, const BuildOptions& options) {
  using namespace detail;
  // An output is named for a dry run, so that it takes no lock.
  IndexToChange old(index, options.dry_run ? index : output, "updated", options);
  const ReadingContext context = old.reading_context();
  std::vector<StoredInput> stored =
      inputs.empty() ? remaining_inputs(old.index, options) : given_inputs(old.index, inputs, context.recipe);
  std::vector<InputGroup> groups;
  const bool has_new_options = group_inputs(stored, context, options.input, groups);

  SourceComparison comparison(old.index, std::move(groups), SourceComparison::Purpose::updating, options,
                              old.scratch_folder(options));
  const Content content = old.index.content();
  if (options.alphabet.value_or(content) != content) comparison.mark_all_changed();
  comparison.leave_out_bad_files();
  if (comparison.files().empty()) throw InputError("nothing is left to index: no input could be read");
  UpdatePlan plan = plan_update(comparison, inputs.empty());
  if (2 * plan.removed > plan.goes.size()) {
    require_force(
        old.index,
        message("{} of its {} sources would be removed, such as {}{}", plan.removed, plan.goes.size(),
                plan.changes.back().path,
                old.index.sources().are_stored()
                    ? ""
                    : " (it stores no sources, as it is of an older format or was built from memory)"),
        options);
  }
  const bool is_as_wanted =
      plan.changes.empty() && !has_new_options && !asks_for_other_encoding(old.index, options);
  if (options.dry_run || (is_as_wanted && output.empty())) return {std::move(plan.changes)};

  const OutputFile file = old.output_with(comparison.files_on_disk(), options);
  BuildOptions settings = options;
  if (!settings.alphabet) settings.alphabet = named_alphabet(old.index);
  Construction construction(std::move(settings), old.output_path, position_count(old.index));
  SourceRevision& revision = construction.revision();
  revision.inputs = std::move(stored);
  rank_as_listed(comparison, plan.goes, revision);
  const std::vector<Range> kept = records_that_stay(comparison.sources(), plan.goes, revision);
  construction.add_index(old.index, kept);
  construction.shard().set_recipe(ReadingRules(options.input, context).recipe);
  if (kept.empty()) construction.shard().release_content();
  for (u64 group = 0; group < comparison.groups().size(); ++group) {
    ReadingContext reading = comparison.groups()[group].context;
    reading.is_part = !kept.empty();
    construction.add_files(comparison.files_to_read(group), reading);
  }
  return {std::move(plan.changes), construction.save(file)};
}

}  // namespace psidx
