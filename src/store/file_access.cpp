#include "store/file_access.hpp"

#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <string>

namespace psidx::detail {
namespace {

constexpr const char* nfs_acl = "system.nfs4_acl";

bool set_attribute(const Descriptor& file, const char* name, const std::string& value) {
  return value.empty() || fsetxattr(file.number(), name, value.data(), value.size(), 0) == 0;
}

/// Under another group, people move between "group" and "others", so both get only what both had.
mode_t safe_for_any_group(mode_t mode) {
  const mode_t shared = mode >> 3 & mode & S_IRWXO;
  return (mode & S_IRWXU) | shared << 3 | shared;
}

}  // namespace

std::string_view copy_access(const std::filesystem::path& model, const Descriptor& file,
                             const AllowedReaders& readers) {
  struct stat wanted{};
  if (stat(model.c_str(), &wanted) != 0) return {};
  // Only root may give a file away, but anyone may pass it to a group of their own.
  const auto change_owner = [&](uid_t user) { return fchown(file.number(), user, wanted.st_gid) == 0; };
  if (!change_owner(wanted.st_uid)) change_owner(static_cast<uid_t>(-1));
  struct stat given{};
  fstat(file.number(), &given);

  // A new file inherits its folder's default ACL, which the older one may not have had.
  fremovexattr(file.number(), posix_acl);
  const std::string acl = attribute_of(model, posix_acl);
  const mode_t mode = wanted.st_mode & ACCESSPERMS;
  if (given.st_gid != wanted.st_gid) {
    fchmod(file.number(),
           acl.empty() ? readers.narrowed(safe_for_any_group(mode), given.st_gid, acl) : mode & S_IRWXU);
    return acl.empty() ? "group" : "group and ACL";
  }
  if (const mode_t allowed = readers.narrowed(mode, given.st_gid, acl); allowed != mode) {
    fchmod(file.number(), acl.empty() ? allowed : mode & S_IRWXU);
    return "mode";
  }
  // With an ACL, the mode's group bits are the most that any entry allows, not what the group may do.
  if (!set_attribute(file, posix_acl, acl)) return "ACL";
  fchmod(file.number(), mode);
  if (!set_attribute(file, nfs_acl, attribute_of(model, nfs_acl))) return "ACL";
  return given.st_uid == wanted.st_uid ? "" : "owner";
}

}  // namespace psidx::detail
