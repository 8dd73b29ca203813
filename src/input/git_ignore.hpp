#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "input/glob.hpp"
#include "input/notices.hpp"

namespace psidx::detail {

/// What git ignores in one folder: the rules of its `.gitignore`, and of those above it in its checkout.
/// Cheap to copy.
class GitIgnore {
 public:
  /// For the folder that a walk starts from. Outside a checkout, no folder above it counts.
  static GitIgnore at(const std::filesystem::path& folder, Notices& notices);

  /// For one of this folder's folders.
  [[nodiscard]] GitIgnore inside(const std::filesystem::path& subfolder, Notices& notices) const;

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

  void read_rules(const std::filesystem::path& folder, Notices& notices);

  /// From the outermost folder that counts.
  std::string path_;
  std::vector<std::shared_ptr<const File>> files_;
};

}  // namespace psidx::detail
