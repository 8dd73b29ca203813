#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/paths/file_tree.hpp"
#include "io/paths/tar_reader.hpp"
#include "io/stream/spool.hpp"

namespace psidx::detail {

/// A tar archive as the folder "/". Its files wait in a spool, since the rules that choose among them may
/// come last, and no member's name ever reaches the disk.
class TarTree final : public FileTree {
 public:
  /// Reads all of `stream`, which is `tar` decompressed. Files are named ARCHIVE/MEMBER, or for a pipe
  /// MEMBER.
  TarTree(const InputFile& tar, ByteStream stream, Spool& spool);

  [[nodiscard]] FileNode find(const std::filesystem::path& path) const override;
  [[nodiscard]] std::vector<std::string> list(const std::filesystem::path& folder) const override;
  [[nodiscard]] std::filesystem::path canonical(const std::filesystem::path& path) const override;

 private:
  struct Inode {
    TarMember::Type type = TarMember::Type::folder;
    std::map<std::string, std::size_t, std::less<>> children = {};
    std::string target = {};
    FileExtent bytes = {};
  };

  struct Resolved {
    std::filesystem::path path;
    std::optional<std::size_t> inode;
    bool is_link;
  };

  /// A later member takes the place of an earlier one, as when tar unpacks them.
  void link(const std::filesystem::path& path, std::size_t inode);
  [[nodiscard]] Resolved resolve(const std::filesystem::path& path) const;

  std::string name_;
  /// The first is the root.
  std::vector<Inode> inodes_{1};
};

}  // namespace psidx::detail
