#include "io/paths/git_ignore.hpp"

#include <utility>

#include "base/varint.hpp"
#include "io/paths/git_config.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

bool is_checkout(const FileTree& tree, const std::filesystem::path& folder) {
  return tree.find(folder / ".git").id.has_value();
}

/// A space after a backslash stays.
std::string_view without_trailing_spaces(std::string_view line) {
  std::size_t size = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == ' ') continue;
    if (line[at] == '\\') ++at;
    size = at + 1;
  }
  return line.substr(0, size);
}

}  // namespace

GitIgnore GitIgnore::at(const FileTree& tree, const std::filesystem::path& folder) {
  const std::filesystem::path start = tree.canonical(folder);
  std::filesystem::path top = start;
  while (!is_checkout(tree, top) && top.has_relative_path()) top = top.parent_path();
  if (!is_checkout(tree, top)) top = start;
  GitIgnore ignore;
  ignore.enter(tree, top);
  if (top == start) return ignore;
  for (const std::filesystem::path& name : start.lexically_relative(top))
    ignore = ignore.inside(tree, top /= name);
  return ignore;
}

GitIgnore GitIgnore::inside(const FileTree& tree, const std::filesystem::path& subfolder) const {
  GitIgnore inner = *this;
  inner.path_ += subfolder.filename().string() + '/';
  inner.enter(tree, subfolder);
  return inner;
}

void GitIgnore::enter(const FileTree& tree, const std::filesystem::path& folder) {
  if (is_checkout(tree, folder)) {
    *this = {};
    for (const std::filesystem::path& path : exclude_files_of(tree, folder)) read_rules(tree.find(path));
  }
  // git follows no link here.
  if (const FileNode own = tree.find(folder / ".gitignore"); !own.is_link) read_rules(own);
}

void GitIgnore::read_rules(const FileNode& node) {
  const std::string text = read_git_file(node);
  File file{{}, split_path(path_).size()};
  // Only a file with no LF has CR for its line end, since macOS has a file named "Icon\r".
  const char line_end = text.find('\n') == std::string::npos ? '\r' : '\n';
  for (std::string_view rest = text; !rest.empty(); take_bytes(rest, 1)) {
    std::string_view line = take_bytes(rest, rest.find(line_end));
    if (line.ends_with('\r')) line.remove_suffix(1);
    const bool is_negated = line.starts_with('!');
    const std::string_view glob = without_trailing_spaces(line).substr(is_negated ? 1 : 0);
    if (glob.empty() || line.starts_with('#')) continue;
    try {
      file.rules.push_back({Glob(glob, Glob::Dialect::git), is_negated});
    } catch (const ArgumentError&) {
      continue;  // For git too, a malformed rule matches nothing.
    }
  }
  if (!file.rules.empty()) files_.push_back(std::make_shared<const File>(std::move(file)));
}

bool GitIgnore::ignores(std::string_view name, bool is_folder) const {
  if (name == ".git") return true;
  PathParts path = split_path(path_);
  path.push_back(name);
  for (auto file = files_.rbegin(); file != files_.rend(); ++file) {
    const auto below = std::span(path).subspan((*file)->depth);
    for (auto rule = (*file)->rules.rbegin(); rule != (*file)->rules.rend(); ++rule) {
      if (rule->glob.matches(below, is_folder)) return !rule->is_negated;
    }
  }
  return false;
}

}  // namespace psidx::detail
