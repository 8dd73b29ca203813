#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/paths/input_file.hpp"

namespace psidx::detail {

/// A device and an inode, which all the names of one file share.
using FileId = std::pair<std::uint64_t, std::uint64_t>;

/// What a path leads to, past any links.
struct FileNode {
  enum class Type { missing, file, folder, special };

  Type type = Type::missing;
  bool is_link = false;
  /// Nothing if it cannot be looked at. It then counts as a file, whose reading will tell why.
  std::optional<FileId> id = {};
  InputFile file = {};
};

/// Folders and files: those on disk, or those in an archive.
class FileTree {
 public:
  virtual ~FileTree() = default;

  [[nodiscard]] virtual FileNode find(const std::filesystem::path& path) const = 0;
  /// The names in a folder, in any order. Throws IoError.
  [[nodiscard]] virtual std::vector<std::string> list(const std::filesystem::path& folder) const = 0;
  /// Absolute, with no link, "." or "..".
  [[nodiscard]] virtual std::filesystem::path canonical(const std::filesystem::path& path) const = 0;
};

class DiskTree final : public FileTree {
 public:
  [[nodiscard]] FileNode find(const std::filesystem::path& path) const override;
  [[nodiscard]] std::vector<std::string> list(const std::filesystem::path& folder) const override;
  [[nodiscard]] std::filesystem::path canonical(const std::filesystem::path& path) const override;
};

}  // namespace psidx::detail
