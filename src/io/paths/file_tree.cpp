#include "io/paths/file_tree.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "psidx/error.hpp"

namespace psidx::detail {

FileNode DiskTree::find(const std::filesystem::path& path) const {
  using enum FileNode::Type;
  FileNode node{.file = {.path = path}};
  struct stat status = {};
  const bool has_name = ::lstat(path.c_str(), &status) == 0;
  node.is_link = has_name && S_ISLNK(status.st_mode);
  if (!has_name || (node.is_link && ::stat(path.c_str(), &status) != 0)) {
    node.type = errno == ENOENT || errno == ENOTDIR || errno == ELOOP ? missing : file;
    return node;
  }
  node.id = {status.st_dev, status.st_ino};
  if (S_ISREG(status.st_mode)) {
    node.type = file;
    node.file.size = status.st_size;
  } else {
    node.type = S_ISDIR(status.st_mode) ? folder : special;
    node.file.is_pipe = node.type == special;
  }
  return node;
}

std::vector<std::string> DiskTree::list(const std::filesystem::path& folder) const {
  std::vector<std::string> names;
  try {
    for (const auto& entry : std::filesystem::directory_iterator(folder))
      names.push_back(entry.path().filename());
  } catch (const std::filesystem::filesystem_error& error) {
    throw IoError(fmt::format("{}: cannot read: {}", folder.string(), error.code().message()));
  }
  return names;
}

std::filesystem::path DiskTree::canonical(const std::filesystem::path& path) const {
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(absolute, error);
  return error ? absolute.lexically_normal() : resolved;
}

}  // namespace psidx::detail
