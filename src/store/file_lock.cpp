#include "store/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <chrono>
#include <thread>
#include <tuple>
#include <utility>

namespace psidx::detail {
namespace {

/// NFS locks only what is open for writing.
Descriptor open_to_lock(const std::filesystem::path& path) {
  const int writable = open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
  return Descriptor(writable >= 0 ? writable : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
}

auto version_of(const struct stat& status) {
  return std::tuple(status.st_dev, status.st_ino, status.st_size, status.st_mtim.tv_sec,
                    status.st_mtim.tv_nsec);
}

}  // namespace

FileLock::FileLock(std::filesystem::path path, const NoticeHandler& on_notice,
                   const ProgressHandler& on_progress)
    : path_(std::move(path)) {
  constexpr std::chrono::milliseconds pause(50);
  for (bool has_waited = false;;) {
    Descriptor file = open_to_lock(path_);
    if (!file.is_open()) return;
    while (flock(file.number(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK && errno != EINTR) return;
      if (!std::exchange(has_waited, true) && on_notice)
        on_notice(Severity::note, path_.string() + ": waiting for another writer to finish");
      if (on_progress) on_progress({"waiting"});
      std::this_thread::sleep_for(pause);
    }
    if (fstat(file.number(), &locked_) != 0) return;
    // Whoever had the lock has usually put a new file in its place.
    if (!is_unchanged()) continue;
    file_ = std::move(file);
    return;
  }
}

bool FileLock::is_unchanged() const {
  struct stat named{};
  return stat(path_.c_str(), &named) == 0 && version_of(named) == version_of(locked_);
}

}  // namespace psidx::detail
