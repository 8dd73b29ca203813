#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "psidx/input/notice.hpp"
#include "store/allowed_readers.hpp"
#include "store/deferred_signals.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {

/// A file that appears at its path whole, or not at all. Until `commit`, whatever was there stays.
///
/// It has no name while it is written, so even SIGKILL leaves nothing. Where the file system cannot do that
/// it has a temporary name, which every other end removes. Through a symbolic link, the link's target is
/// written. A file that replaces another takes its owner, group, ACL and mode. Nobody but its allowed readers
/// can read it at any time.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path, AllowedReaders readers = {});
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  /// Where it lands, once links are followed.
  [[nodiscard]] std::filesystem::path folder() const { return target_.parent_path(); }

  void write(std::span<const std::byte> bytes);
  /// Syncs the file, calls `before_rename`, renames the file into place, and syncs its folder. If it throws,
  /// the path is as it was.
  void commit(const NoticeHandler& on_notice = {}, const std::function<void()>& before_rename = {});

 private:
  /// A replacement is private until it is whole, since the older file may be.
  [[nodiscard]] mode_t first_mode() const;
  void create_with_name();
  /// The two ways for an unnamed file to get a temporary name. Some file systems have no links.
  bool link_to_name();
  void copy_to_name();
  /// Returns what it could not keep of the older file's access.
  std::string_view finish_writing();
  void stop_if_interrupted() const;

  DeferredSignals signals_;
  std::string name_;
  std::filesystem::path target_;
  AllowedReaders readers_;
  std::filesystem::path temporary_;
  Descriptor file_;
};

}  // namespace psidx::detail
