#include "io/paths/git_config.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/format_message.hpp"
#include "base/varint.hpp"
#include "io/decoding/encoding.hpp"
#include "io/paths/glob.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

/// Takes the rest of a line, and undoes its quotes, escapes and comment.
std::string take_git_value(std::string_view& text) {
  std::string value;
  std::size_t size = 0;
  for (bool is_quoted = false; !text.empty() && !text.starts_with('\n');) {
    const char byte = take_bytes(text, 1).front();
    if (byte == '"') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (byte == '#' || byte == ';')) {
      take_bytes(text, text.find('\n'));
    } else if (!is_quoted && is_space(byte)) {
      if (size > 0) value += byte;
    } else {
      const std::string_view letter = byte == '\\' ? take_bytes(text, 1) : std::string_view(&byte, 1);
      if (letter != "\n") size = value.append(letter).size();
    }
  }
  value.resize(size);
  return value;
}

/// Takes `[section]` or `[section "subsection"]`, and gives the start of its keys.
std::string take_git_section(std::string_view& text) {
  std::string prefix = lower_case(take_bytes(text, text.find_first_of("]\" \t\n")).substr(1)) + '.';
  text = trim_start(text);
  if (text.starts_with('"')) {
    text.remove_prefix(1);
    prefix.append(take_bytes(text, text.find_first_of("\"\n"))) += '.';
    take_bytes(text, 1);
  }
  if (text.starts_with(']')) text.remove_prefix(1);
  return prefix;
}

fs::path path_in_environment(const char* variable, const fs::path& otherwise = {}) {
  const char* value = std::getenv(variable);
  return value != nullptr && *value != '\0' ? value : otherwise;
}

fs::path with_home(const std::string& path) {
  return path.starts_with("~/") ? path_in_environment("HOME") / path.substr(2) : fs::path(path);
}

/// Follows `core.excludesFile` through files of settings, of which the last decides.
struct ExcludesSetting {
  const FileTree& tree;
  fs::path git_folder;
  fs::path file;
  /// Files may include each other.
  int includes_left = 100;

  void read(const fs::path& config) {
    for (const auto& [key, value] : parse_git_config(read_git_file(tree.find(config)))) {
      if (key == "core.excludesfile") file = with_home(value);
      if (is_include(key) && includes_left-- > 0) read(config.parent_path() / with_home(value));
    }
  }

  [[nodiscard]] bool is_include(const std::string& key) const {
    constexpr std::string_view start = "includeif.gitdir:";
    constexpr std::string_view end = ".path";
    if (!key.starts_with(start) || !key.ends_with(end)) return key == "include.path";
    std::string glob = with_home(key.substr(start.size(), key.size() - start.size() - end.size()));
    if (glob.ends_with('/')) glob += "**";
    try {
      return Glob(glob, Glob::Dialect::git).matches_end(split_path(git_folder.native()), true);
    } catch (const ArgumentError&) {
      return false;
    }
  }
};

}  // namespace

std::vector<GitSetting> parse_git_config(std::string_view text) {
  std::vector<GitSetting> settings;
  std::string section;
  while (!(text = trim_start(text)).empty()) {
    if (text.starts_with('[')) {
      section = take_git_section(text);
      continue;
    }
    const std::string_view name = trim(take_bytes(text, text.find_first_of("=#;\n")));
    if (text.starts_with('=')) text.remove_prefix(1);
    std::string value = take_git_value(text);
    if (!name.empty() && section.size() <= max_glob_bytes)
      settings.push_back({section + lower_case(name), std::move(value)});
  }
  return settings;
}

std::string read_git_file(const FileNode& node) {
  if (node.type != FileNode::Type::file) return {};
  if (node.file.size > max_gitignore_bytes) {
    throw InputError(message("{}: longer than the limit of {} MiB; {} does without it", node.file.path,
                             max_gitignore_bytes >> 20, option("gitignore", false)));
  }
  try {
    ByteStream stream = node.file.open();
    Notices unheard({});
    convert_to_utf8(stream, {}, unheard);
    // UTF-16 may grow by half as UTF-8.
    return std::string(stream.peek(2 * node.file.size));
  } catch (const IoError&) {
    return {};
  }
}

std::vector<fs::path> exclude_files_of(const FileTree& tree, const fs::path& checkout) {
  // In a linked worktree or a submodule, `.git` is a file that names the folder.
  constexpr std::string_view pointer_start = "gitdir:";
  const std::string pointer = read_git_file(tree.find(checkout / ".git"));
  const fs::path git_folder =
      tree.canonical(checkout / (pointer.starts_with(pointer_start)
                                     ? trim(std::string_view(pointer).substr(pointer_start.size()))
                                     : ".git"));
  const fs::path common = git_folder / trim(read_git_file(tree.find(git_folder / "commondir")));

  const fs::path user = path_in_environment("XDG_CONFIG_HOME", with_home("~/.config")) / "git";
  ExcludesSetting setting{tree, git_folder, user / "ignore"};
  setting.read(path_in_environment("GIT_CONFIG_SYSTEM", "/etc/gitconfig"));
  setting.read(path_in_environment("GIT_CONFIG_GLOBAL", user / "config"));
  setting.read(path_in_environment("GIT_CONFIG_GLOBAL", with_home("~/.gitconfig")));
  setting.read(common / "config");
  return {checkout / setting.file, common / "info/exclude"};
}

}  // namespace psidx::detail
