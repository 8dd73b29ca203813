#pragma once

#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "io/formats/reading_rules.hpp"
#include "io/paths/file_tree.hpp"
#include "io/paths/omissions.hpp"

namespace psidx::detail {

/// The files that have been chosen so far.
struct TakenFiles {
  std::set<FileId> ids;
  /// Canonical. They tell hard links apart, each of which is a file of its own in a folder of text.
  std::set<std::string> paths;
};

/// The files to read under `root`, in the byte order of their paths. It passes over those in `taken`, and
/// adds to it the ones that it gives. Throws InputError if the folder is empty.
///
/// What is hidden, ignored by git, binary or only linked to is left out. But people keep sequences and data
/// sets out of git, and link to them, so a folder that is mostly of those gives them all.
std::vector<InputFile> walk_folder(const FileTree& tree, const std::filesystem::path& root,
                                   const ReadingRules& rules, TakenFiles& taken, Omissions& omissions);

/// A shell's `*` names a folder's files, so data sets that are named among text are text, as they are in a
/// folder.
void mark_data_sets_among_text(std::span<InputFile> files, const ReadingRules& rules);

}  // namespace psidx::detail
