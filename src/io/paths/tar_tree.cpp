#include "io/paths/tar_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <string_view>
#include <utility>

#include "base/progress_polling.hpp"
#include "io/paths/glob.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// As on Linux.
constexpr std::size_t most_path_bytes = 4096;
constexpr int most_links_in_a_path = 40;

/// No ".." leads above the root.
std::filesystem::path from_root(const std::string& member) {
  return ("/" / std::filesystem::path(member)).lexically_normal();
}

}  // namespace

TarTree::TarTree(const InputFile& tar, ByteStream stream, Spool& spool) : name_(tar.is_pipe ? "" : tar.path) {
  using enum TarMember::Type;
  TarReader reader(std::move(stream));
  while (auto member = reader.next_member()) {
    poll_progress();
    if (std::max(member->path.size(), member->target.size()) > most_path_bytes) {
      throw InputError(fmt::format("{}: a member's path is longer than the limit of {} bytes",
                                   ByteStream::name_of(tar.path), most_path_bytes));
    }
    if (member->type == folder) continue;
    const auto twin = member->type == hard_link ? resolve(from_root(member->target)).inode : std::nullopt;
    if (twin && inodes_[*twin].type == file) {
      link(from_root(member->path), *twin);
      continue;
    }
    Inode inode{.type = member->type, .target = std::move(member->target)};
    if (inode.type == file) {
      ByteStream contents = reader.contents();
      inode.bytes = spool.add(contents);
    }
    inodes_.push_back(std::move(inode));
    link(from_root(member->path), inodes_.size() - 1);
  }
}

void TarTree::link(const std::filesystem::path& path, std::size_t inode) {
  const PathParts names = split_path(path.native());
  if (names.empty()) return;
  std::size_t folder = 0;
  for (const std::string_view name : std::span(names).first(names.size() - 1)) {
    std::size_t& child = inodes_[folder].children[std::string(name)];
    if (child == 0 || inodes_[child].type != TarMember::Type::folder) child = inodes_.size();
    folder = child;
    if (folder == inodes_.size()) inodes_.emplace_back();
  }
  inodes_[folder].children[std::string(names.back())] = inode;
}

TarTree::Resolved TarTree::resolve(const std::filesystem::path& path) const {
  Resolved resolved{"/", std::nullopt, false};
  std::vector<std::size_t> trail{0};
  // The next name is the last.
  PathParts rest = split_path(path.native());
  std::ranges::reverse(rest);
  for (int links = 0; !rest.empty();) {
    const std::string_view name = rest.back();
    rest.pop_back();
    if (name == "..") {
      trail.pop_back();
      if (trail.empty()) return resolved;
      resolved.path = resolved.path.parent_path();
      continue;
    }
    const auto& children = inodes_[trail.back()].children;
    const auto child = children.find(name);
    if (child == children.end()) return resolved;
    const Inode& inode = inodes_[child->second];
    if (inode.type != TarMember::Type::symbolic_link) {
      trail.push_back(child->second);
      resolved.path /= name;
      continue;
    }
    resolved.is_link |= rest.empty();
    if (inode.target.starts_with('/') || ++links > most_links_in_a_path) return resolved;
    const PathParts target = split_path(inode.target);
    rest.insert(rest.end(), target.rbegin(), target.rend());
  }
  resolved.inode = trail.back();
  return resolved;
}

FileNode TarTree::find(const std::filesystem::path& path) const {
  const Resolved resolved = resolve(path);
  FileNode node{.is_link = resolved.is_link,
                .file = {.path = name_ / path.relative_path(), .is_member = true, .copy = FileExtent()}};
  if (!resolved.inode) return node;
  const Inode& inode = inodes_[*resolved.inode];
  node.type = FileNode::Type::special;
  if (inode.type == TarMember::Type::folder) node.type = FileNode::Type::folder;
  if (inode.type == TarMember::Type::file) node.type = FileNode::Type::file;
  node.id = {0, *resolved.inode};
  node.file.size = inode.bytes.size;
  node.file.copy = inode.bytes;
  return node;
}

std::vector<std::string> TarTree::list(const std::filesystem::path& folder) const {
  const auto names = std::views::keys(inodes_[resolve(folder).inode.value_or(0)].children);
  return {names.begin(), names.end()};
}

std::filesystem::path TarTree::canonical(const std::filesystem::path& path) const {
  return resolve(path).path;
}

}  // namespace psidx::detail
