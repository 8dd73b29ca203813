#include "store/allowed_readers.hpp"

#include <endian.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <unordered_set>

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

struct AclEntry {
  unsigned tag;
  id_t id;
  mode_t rights;
};

/// All but the owner's and the mask, which the mode's group bits stand for. A plain mode is an ACL too.
std::vector<AclEntry> acl_entries(mode_t mode, gid_t group, std::string_view acl) {
  const mode_t mask = mode >> 3;
  if (acl.empty()) return {{ACL_GROUP, group, mask}, {ACL_OTHER, 0, mode}};
  std::vector<AclEntry> entries;
  posix_acl_xattr_entry stored{};
  for (std::size_t at = sizeof(posix_acl_xattr_header); at + sizeof stored <= acl.size();
       at += sizeof stored) {
    std::memcpy(&stored, &acl[at], sizeof stored);
    const unsigned tag = le16toh(stored.e_tag);
    const mode_t rights = le16toh(stored.e_perm);
    if (tag == ACL_USER || tag == ACL_GROUP) entries.push_back({tag, le32toh(stored.e_id), rights & mask});
    if (tag == ACL_GROUP_OBJ) entries.push_back({ACL_GROUP, group, rights & mask});
    if (tag == ACL_OTHER) entries.push_back({tag, 0, rights & mode});
  }
  return entries;
}

/// The file on disk behind an input, which for a member of an archive is the archive. Nothing for a pipe, or
/// for a file with no name, as a shell's here-document is.
std::optional<fs::path> file_behind(const fs::path& source) {
  fs::path path = source == "-" ? "/dev/stdin" : source;
  struct stat status{};
  while (stat(path.c_str(), &status) != 0) {
    if (errno != ENOTDIR) return path;
    path = path.parent_path();
  }
  return S_ISREG(status.st_mode) && status.st_nlink > 0 ? std::optional(path) : std::nullopt;
}

}  // namespace

std::string attribute_of(const fs::path& path, const char* name) {
  const auto read_into = [&](std::string& value) {
    return static_cast<std::size_t>(
        std::max<ssize_t>(0, getxattr(path.c_str(), name, value.data(), value.size())));
  };
  std::string value;
  value.resize(read_into(value));
  if (!value.empty()) value.resize(read_into(value));
  return value;
}

AllowedReaders::AllowedReaders(std::span<const fs::path> sources, const fs::path& folder) {
  std::error_code unknown;
  std::unordered_set<std::string> passed;
  for (fs::path shared = fs::weakly_canonical(folder, unknown); passed.insert(shared.native()).second;)
    shared = shared.parent_path();

  std::optional<fs::path> last_folder;
  for (const fs::path& source : sources) {
    const std::optional<fs::path> file = file_behind(source);
    if (!file) continue;
    keep_holders_of(ACL_READ, *file);
    if (members_ && members_->empty()) return;
    // Files come folder by folder, and resolving a path takes a system call for each of its parts.
    const bool is_link = fs::is_symlink(*file, unknown);
    if (!is_link && std::exchange(last_folder, file->parent_path()) == file->parent_path()) continue;
    for (fs::path above = fs::canonical(*file, unknown).parent_path(); passed.insert(above.native()).second;
         above = above.parent_path()) {
      keep_holders_of(ACL_EXECUTE, above);
    }
  }
}

AllowedReaders::Principals AllowedReaders::holders_of(mode_t right, mode_t mode, gid_t group,
                                                      std::string_view acl) {
  std::vector<Principal> holders;
  bool is_anyone_denied = false;
  for (const auto& [tag, id, rights] : acl_entries(mode, group, acl)) {
    if ((rights & right) != 0) {
      if (tag != ACL_OTHER) holders.emplace_back(tag, id);
    } else if (tag == ACL_USER) {
      return std::vector<Principal>();  // That user may be in any of the groups.
    } else {
      is_anyone_denied = true;
    }
  }
  std::ranges::sort(holders);
  return is_anyone_denied ? Principals(std::move(holders)) : std::nullopt;
}

void AllowedReaders::keep_holders_of(mode_t right, const fs::path& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) status.st_mode = 0;
  const Principals holders = holders_of(right, status.st_mode, status.st_gid, attribute_of(path, posix_acl));
  if (!holders) return;
  if (!members_) members_ = holders;
  std::erase_if(*members_, [&](Principal member) { return !std::ranges::binary_search(*holders, member); });
}

mode_t AllowedReaders::mode_in(const fs::path& folder) const {
  if (!members_) return DEFFILEMODE;
  struct stat status{};
  const bool hands_down_group = stat(folder.c_str(), &status) == 0 && (status.st_mode & S_ISGID) != 0;
  return narrowed(DEFFILEMODE, hands_down_group ? status.st_gid : getegid(),
                  attribute_of(folder, "system.posix_acl_default"));
}

mode_t AllowedReaders::narrowed(mode_t mode, gid_t group, std::string_view acl) const {
  if (!members_) return mode;
  mode &= S_IRWXU | S_IRWXG;
  const bool admits_stranger = std::ranges::any_of(acl_entries(mode, group, acl), [&](const AclEntry& entry) {
    return (entry.rights & ACL_READ) != 0 &&
           !std::ranges::binary_search(*members_, Principal(entry.tag, entry.id));
  });
  return admits_stranger ? mode & S_IRWXU : mode;
}

}  // namespace psidx::detail
