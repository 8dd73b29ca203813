#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/paths/file_tree.hpp"
#include "io/paths/glob.hpp"

namespace psidx::detail {

/// What git ignores in one folder: the rules of its `.gitignore`, of those above it in its checkout, of
/// `.git/info/exclude` and of the user's own file. Cheap to copy.
class GitIgnore {
 public:
  /// For the folder that a walk starts from. Outside a checkout, no folder above it counts.
  static GitIgnore at(const FileTree& tree, const std::filesystem::path& folder);

  /// For one of this folder's folders.
  [[nodiscard]] GitIgnore inside(const FileTree& tree, const std::filesystem::path& subfolder) const;

  [[nodiscard]] bool ignores(std::string_view name, bool is_folder) const;

 private:
  struct Rule {
    Glob glob;
    bool is_negated;
  };

  struct File {
    std::vector<Rule> rules;
    /// How many folders lie between the first one and this file.
    std::size_t depth;
  };

  /// Takes in the rules that `folder` adds. A checkout starts afresh.
  void enter(const FileTree& tree, const std::filesystem::path& folder);
  void read_rules(const FileNode& node);

  /// From the outermost folder that counts.
  std::string path_;
  std::vector<std::shared_ptr<const File>> files_;
};

}  // namespace psidx::detail
