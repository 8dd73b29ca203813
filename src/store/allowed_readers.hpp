#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace psidx::detail {

/// Who may read what is made from some files: its maker, and whoever may read them all.
///
/// That is everyone, or some groups and users, as modes and POSIX ACLs name them. A file is also as private
/// as the folders on the way to it, except for those that are on the way to the output too.
class AllowedReaders {
 public:
  /// Everyone.
  AllowedReaders() = default;
  /// For an output in `folder`. "-" is standard input. A pipe says nothing of who may read it, and a file
  /// that is gone counts as private.
  AllowedReaders(std::span<const std::filesystem::path> sources, const std::filesystem::path& folder);

  /// What to create a file with in `folder`, whose group and default ACL it may inherit. The umask applies.
  [[nodiscard]] mode_t mode_in(const std::filesystem::path& folder) const;
  /// `mode`, less what would let anyone else into a file of this group and ACL.
  [[nodiscard]] mode_t narrowed(mode_t mode, gid_t group, std::string_view acl) const;

 private:
  /// An ACL's tag for a named user or group, and the id.
  using Principal = std::pair<unsigned, id_t>;
  /// Sorted. Unset stands for everyone.
  using Principals = std::optional<std::vector<Principal>>;

  static Principals holders_of(mode_t right, mode_t mode, gid_t group, std::string_view acl);
  void keep_holders_of(mode_t right, const std::filesystem::path& path);

  Principals members_;
};

inline constexpr const char* posix_acl = "system.posix_acl_access";

/// An extended attribute, such as an ACL. Empty if the file has none.
std::string attribute_of(const std::filesystem::path& path, const char* name);

}  // namespace psidx::detail
