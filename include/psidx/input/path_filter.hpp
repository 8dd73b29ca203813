#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace psidx {

namespace detail {
class Glob;
}

/// Chooses among paths, or records' names, by globs as ripgrep writes them.
///
/// `*`, `?` and `[a-z]` stay within one part of a path, `**` stands for any number of folders, `{a,b}` gives
/// alternatives, and a final `/` asks for a folder. Of the globs that match a file, the last decides. A file
/// that none matches is taken, unless there is a glob to include. An excluded folder loses all that is in it.
class PathFilter {
 public:
  /// A glob that starts with `!` excludes. Both throw ArgumentError for one that is malformed.
  PathFilter& include(std::string_view glob);
  PathFilter& exclude(std::string_view glob);

  [[nodiscard]] bool empty() const { return rules_.empty(); }

  /// In order, as `include` takes them.
  [[nodiscard]] std::vector<std::string> globs() const;

  /// For a path whose root is not known, such as a record's name: a glob may match from any folder on, unless
  /// it starts with `/`.
  [[nodiscard]] bool admits(std::string_view path) const;

  /// For a file that a walk found from one of the first `depth` folders of `path`, or from above them all. A
  /// glob with a `/` in it must match all that follows one of those.
  [[nodiscard]] bool admits(std::string_view path, std::size_t depth) const;

  /// Whether such a path is left out by a glob that excludes, and not merely for want of one that includes.
  [[nodiscard]] bool excludes(std::string_view path, bool is_folder) const;

  /// For one entry of a walk from `root`, which `path` starts with. A glob with a `/` in it must match all of
  /// `path`, or all that follows `root`.
  [[nodiscard]] bool admits_entry(std::string_view root, std::string_view path, bool is_folder) const;

 private:
  struct Rule {
    std::shared_ptr<const detail::Glob> glob;
    bool includes;
    std::string text;
  };

  /// The verdict of the last glob that matches, if any does.
  template <class Matches>
  std::optional<bool> verdict(Matches matches) const;
  [[nodiscard]] std::optional<bool> verdict_on(std::string_view path, bool is_folder) const;
  [[nodiscard]] bool only_excludes() const;

  std::vector<Rule> rules_;
};

}  // namespace psidx
