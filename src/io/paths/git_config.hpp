#pragma once

/// As much of git's own files as says where its ignore rules are. git itself is never run, since it would do
/// what a stranger's checkout tells it to.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/paths/file_tree.hpp"

namespace psidx::detail {

struct GitSetting {
  /// As in "core.excludesfile" or "includeif.gitdir:~/Work/.path": in small letters, but for a subsection.
  std::string key;
  std::string value;
};

/// The settings of a file in the syntax of git-config(1), in order.
std::vector<GitSetting> parse_git_config(std::string_view text);

/// The text of one of git's files; empty if it is no file, or cannot be opened, as for git. Throws InputError
/// past the limit.
std::string read_git_file(const FileNode& node);

/// The user's file of ignore rules, and then the checkout's `info/exclude`. They need not exist.
std::vector<std::filesystem::path> exclude_files_of(const FileTree& tree,
                                                    const std::filesystem::path& checkout);

}  // namespace psidx::detail
