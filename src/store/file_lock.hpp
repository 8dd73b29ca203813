#pragma once

#include <sys/stat.h>

#include <filesystem>

#include "psidx/build/progress.hpp"
#include "psidx/input/notice.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {

/// The exclusive right to replace a file, by flock. Readers take no lock, and never wait.
class FileLock {
 public:
  /// Waits for whoever has the lock. The handlers hear of that, and may throw to give up. It is not held,
  /// with errno set, if there is no file or its file system has no locks.
  FileLock(std::filesystem::path path, const NoticeHandler& on_notice, const ProgressHandler& on_progress);

  [[nodiscard]] bool is_held() const { return file_.is_open(); }
  /// Whether the path still leads to the file as it was locked. `mv` and `cp` take no lock.
  [[nodiscard]] bool is_unchanged() const;

 private:
  std::filesystem::path path_;
  Descriptor file_;
  struct stat locked_{};
};

}  // namespace psidx::detail
