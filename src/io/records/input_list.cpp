#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <system_error>
#include <utility>

#include "io/records/folder_walk.hpp"
#include "io/records/input_kind.hpp"
#include "io/records/opening.hpp"
#include "io/records/record_reader.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

FileNode find_named_input(const std::string& input) {
  if (input == "-") return {.type = FileNode::Type::special, .file = {.path = input, .is_pipe = true}};
  FileNode node = DiskTree().find(input);
  if (std::error_code error; !node.id && !fs::exists(fs::status(input, error)))
    throw IoError(fmt::format("{}: cannot open: {}", input, error.message()));
  return node;
}

/// The globs choose among what is named too, since a shell's `*` names everything.
bool globs_leave_out(const FileNode& node, bool is_only_input, const ReadingRules& rules) {
  if (rules.paths.empty() || node.file.is_pipe) return false;
  fs::path path = fs::path(node.file.path).lexically_normal();
  if (std::error_code unknown; path.is_absolute()) path = path.lexically_proximate(fs::current_path(unknown));
  if (node.type == FileNode::Type::folder) return !is_only_input && rules.paths.excludes(path.native(), true);
  if (rules.paths.admits(path.native())) return false;
  // What a glob includes may lie in an archive, as it may in a folder.
  return rules.paths.excludes(path.native(), false) || !is_archive(node.file, rules);
}

std::vector<InputFile> files_chosen_before(std::span<const std::string> paths, const InputOptions& options) {
  const std::vector<std::string>& roots = options.found_under;
  if (options.origins.size() != paths.size() || (!roots.empty() && roots.size() != paths.size()))
    throw ArgumentError("each input needs one origin");
  std::vector<InputFile> files;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    files.push_back(find_named_input(paths[i]).file);
    files.back().origin = options.origins[i];
    files.back().input_size = (roots.empty() ? paths[i] : roots[i]).size();
  }
  return files;
}

}  // namespace

std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const InputOptions& options,
                                   const NoticeHandler& on_notice, const ReadingContext& context) {
  if (!options.origins.empty()) return files_chosen_before(inputs, options);
  if (std::ranges::count(inputs, "-") > 1) throw ArgumentError("standard input ('-') can be read only once");
  const ReadingRules rules(options, context);
  std::vector<InputFile> files;
  TakenFiles taken;
  Omissions omissions;
  // A shell's `*` names what Spark has left beside a data set.
  const bool names_data_set = std::ranges::any_of(inputs, is_named_as_data_set);
  for (const std::string& input : inputs) {
    const std::size_t first = files.size();
    FileNode node = find_named_input(input);
    const bool is_folder = node.type == FileNode::Type::folder;
    if (globs_leave_out(node, inputs.size() == 1, rules)) {
      omissions.add(Omission::glob, is_folder);
    } else if (names_data_set && is_job_marker(fs::path(input).filename().native())) {
      omissions.add(Omission::generated, is_folder);
    } else if (is_folder) {
      std::ranges::move(walk_folder(DiskTree(), input, rules, taken, omissions), std::back_inserter(files));
    } else if (node.id && !taken.ids.insert(*node.id).second) {
      omissions.add(Omission::repeat, false);
    } else {
      taken.paths.insert(canonical_path(input));
      files.push_back(std::move(node.file));
    }
    for (InputFile& file : std::span(files).subspan(first)) file.input_size = input.size();
  }
  if (files.empty() && !inputs.empty()) omissions.refuse(inputs.size() == 1 ? inputs.front() : "the inputs");
  omissions.report(on_notice);
  mark_data_sets_among_text(files, rules);
  return files;
}

std::string canonical_path(std::string_view path) {
  return path == "-" ? std::string(path) : DiskTree().canonical(path).string();
}

}  // namespace psidx::detail
