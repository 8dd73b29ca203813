#include "input/git_ignore.hpp"

#include <fmt/format.h>

#include <system_error>

#include "input/characters.hpp"
#include "input/encoding.hpp"
#include "input/limits.hpp"
#include "input/line_scanner.hpp"

namespace psidx::detail {
namespace {

bool is_checkout(const std::filesystem::path& folder) {
  std::error_code unknown;
  return std::filesystem::exists(folder / ".git", unknown);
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

GitIgnore GitIgnore::at(const std::filesystem::path& folder, Notices& notices) {
  const std::filesystem::path start = std::filesystem::canonical(folder);
  std::filesystem::path top = start;
  while (!is_checkout(top) && top.has_relative_path()) top = top.parent_path();
  if (!is_checkout(top)) top = start;
  GitIgnore ignore;
  ignore.read_rules(top, notices);
  if (top == start) return ignore;
  for (const std::filesystem::path& name : start.lexically_relative(top))
    ignore = ignore.inside(top /= name, notices);
  return ignore;
}

GitIgnore GitIgnore::inside(const std::filesystem::path& subfolder, Notices& notices) const {
  GitIgnore inner;
  if (!is_checkout(subfolder)) {
    inner = *this;
    inner.path_ += subfolder.filename().string() + '/';
  }
  inner.read_rules(subfolder, notices);
  return inner;
}

void GitIgnore::read_rules(const std::filesystem::path& folder, Notices& notices) {
  const std::filesystem::path path = folder / ".gitignore";
  // git follows no link here.
  if (std::error_code unknown; !is_regular_file(std::filesystem::symlink_status(path, unknown))) return;
  if (file_size(path) > max_gitignore_bytes) {
    throw InputError(
        fmt::format("{}: longer than the limit of {} MiB", path.string(), max_gitignore_bytes >> 20));
  }
  ByteStream stream = ByteStream::open(path);
  convert_to_utf8(stream, {}, notices);
  File file{{}, split_path(path_).size()};
  for (LineScanner lines(std::move(stream), LineEnds::newline);
       const auto line = lines.read_line(max_gitignore_bytes, "the line");) {
    const bool is_negated = line->starts_with('!');
    const std::string_view glob = without_trailing_spaces(*line).substr(is_negated ? 1 : 0);
    if (glob.empty() || line->starts_with('#')) continue;
    try {
      file.rules.push_back({Glob(glob, Glob::Dialect::git), is_negated});
    } catch (const ArgumentError&) {
      notices.warn(lines.place(), "this rule is malformed or too long, and matches nothing");
    }
  }
  files_.push_back(std::make_shared<const File>(std::move(file)));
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
