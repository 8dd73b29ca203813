#include "construction/index_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <chrono>
#include <thread>

namespace psidx::detail {
namespace {

bool still_names(const std::filesystem::path& path, const Descriptor& file) {
  struct stat named{};
  struct stat opened{};
  return stat(path.c_str(), &named) == 0 && fstat(file.number(), &opened) == 0 &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

}  // namespace

Descriptor lock_for_replacing(const std::filesystem::path& path, const std::function<void()>& while_waiting) {
  constexpr std::chrono::milliseconds pause(50);
  while (true) {
    // NFS locks only what is open for writing. A file that is read-only is left as its owner wants it.
    Descriptor file(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (!file.is_open()) throw_system_error(path.string(), "open");
    while (flock(file.number(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK && errno != EINTR)
        throw_system_error(path.string(), "lock it, as changing it without -o needs");
      while_waiting();
      std::this_thread::sleep_for(pause);
    }
    // Whoever had the lock has usually put a new file in its place.
    if (still_names(path, file)) return file;
  }
}

}  // namespace psidx::detail
