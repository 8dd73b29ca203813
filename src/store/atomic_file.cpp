#include "store/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <mutex>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::array ending_signals{SIGINT, SIGTERM, SIGHUP};
constexpr mode_t new_file_mode = 0666;

std::mutex deferral_mutex;
int deferrals = 0;
std::atomic<int> arrived_signal = 0;

void note_signal(int signal) { arrived_signal = signal; }

void replace_handlers(void (*from)(int), void (*to)(int)) {
  for (const int signal : ending_signals) {
    struct sigaction action{};
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != from) continue;
    action.sa_handler = to;
    sigaction(signal, &action, nullptr);
  }
}

/// Offers `create` temporary names beside `target` until one is free. Returns it, or nothing, with errno set.
template <class Create>
fs::path claim_temporary_name(const fs::path& target, Create create) {
  static std::atomic<unsigned> serial = 0;
  while (true) {
    fs::path name =
        target.parent_path() / (".psidx-" + std::to_string(getpid()) + "-" + std::to_string(serial++));
    if (create(name)) return name;
    if (errno != EEXIST) return {};
  }
}

}  // namespace

DeferredSignals::DeferredSignals() {
  const std::scoped_lock lock(deferral_mutex);
  if (deferrals++ == 0) replace_handlers(SIG_DFL, note_signal);
}

DeferredSignals::~DeferredSignals() {
  const std::scoped_lock lock(deferral_mutex);
  if (--deferrals > 0) return;
  replace_handlers(note_signal, SIG_DFL);
  if (const int signal = arrived_signal.exchange(0)) kill(getpid(), signal);
}

bool DeferredSignals::any_arrived() { return arrived_signal != 0; }

AtomicFile::AtomicFile(const fs::path& path) : name_(path.string()) {
  std::error_code error;
  target_ = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) throw IoError(name_ + ": cannot create: " + error.message());

  // Naming an unnamed file later takes /proc.
  if (access("/proc/self/fd", F_OK) == 0) {
    file_ = Descriptor(open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode));
  }
  if (file_.is_open()) return;
  temporary_ = claim_temporary_name(target_, [&](const fs::path& name) {
    file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode));
    return file_.is_open();
  });
  if (temporary_.empty()) throw_system_error(name_, "create");
}

AtomicFile::~AtomicFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::stop_if_interrupted() const {
  if (DeferredSignals::any_arrived()) throw IoError(name_ + ": interrupted while writing");
}

void AtomicFile::write(std::span<const std::byte> bytes) {
  stop_if_interrupted();
  file_.write(bytes, name_);
}

void AtomicFile::commit() {
  if (struct stat replaced{}; stat(target_.c_str(), &replaced) == 0) {
    if (!S_ISREG(replaced.st_mode)) throw IoError(name_ + ": cannot replace: not a regular file");
    fchmod(file_.number(), replaced.st_mode & ACCESSPERMS);
  }
  if (fsync(file_.number()) != 0) throw_system_error(name_, "write");
  stop_if_interrupted();

  if (temporary_.empty()) {
    const std::string unnamed = "/proc/self/fd/" + std::to_string(file_.number());
    temporary_ = claim_temporary_name(target_, [&](const fs::path& name) {
      return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
    });
    if (temporary_.empty()) throw_system_error(name_, "create");
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) throw_system_error(name_, "replace");
  temporary_.clear();

  // Some file systems cannot sync a folder, and say EINVAL.
  const Descriptor folder(open(target_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder.is_open() && fsync(folder.number()) != 0 && errno != EINVAL) throw_system_error(name_, "sync");
}

}  // namespace psidx::detail
