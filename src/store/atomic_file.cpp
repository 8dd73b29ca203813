#include "store/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <utility>
#include <vector>

#include "psidx/error.hpp"
#include "store/file_access.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

/// Where a write to `path` lands: the end of any chain of symbolic links, even if nothing is there yet.
fs::path final_target(const fs::path& path) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int links = 0; !error; ++links) {
    target = fs::weakly_canonical(target, error);
    if (std::error_code absent; error || !fs::is_symlink(target, absent)) break;
    target = target.parent_path() / fs::read_symlink(target, error);
    if (links == most_links) error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
  }
  if (error) throw IoError(path.string() + ": cannot create: " + error.message());
  return target;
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

AtomicFile::AtomicFile(const fs::path& path, AllowedReaders readers)
    : name_(path.string()), target_(final_target(path)), readers_(std::move(readers)) {
  // Naming an unnamed file later takes /proc.
  if (access("/proc/self/fd", F_OK) == 0) {
    file_ = Descriptor(open(folder().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, first_mode()));
  }
  if (!file_.is_open()) create_with_name();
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

mode_t AtomicFile::first_mode() const {
  return access(target_.c_str(), F_OK) == 0 ? S_IRUSR | S_IWUSR : readers_.mode_in(folder());
}

void AtomicFile::create_with_name() {
  const mode_t mode = first_mode();
  temporary_ = claim_temporary_name(target_, [&](const fs::path& name) {
    file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode));
    return file_.is_open();
  });
  if (temporary_.empty()) throw_system_error(name_, "create");
}

bool AtomicFile::link_to_name() {
  const std::string unnamed = "/proc/self/fd/" + std::to_string(file_.number());
  temporary_ = claim_temporary_name(target_, [&](const fs::path& name) {
    return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
  });
  return !temporary_.empty();
}

void AtomicFile::copy_to_name() {
  const Descriptor unnamed = std::move(file_);
  create_with_name();
  std::vector<std::byte> piece(std::size_t{1} << 20);
  for (off_t offset = 0;;) {
    const ssize_t size = pread(unnamed.number(), piece.data(), piece.size(), offset);
    if (size == 0) return;
    if (size < 0) throw_system_error(name_, "write");
    write(std::span(piece).first(static_cast<std::size_t>(size)));
    offset += size;
  }
}

std::string_view AtomicFile::finish_writing() {
  const std::string_view lost = copy_access(target_, file_, readers_);
  if (fsync(file_.number()) != 0) throw_system_error(name_, "write");
  stop_if_interrupted();
  return lost;
}

void AtomicFile::commit(const NoticeHandler& on_notice, const std::function<void()>& before_rename) {
  if (struct stat replaced{}; stat(target_.c_str(), &replaced) == 0 && !S_ISREG(replaced.st_mode)) {
    throw IoError(name_ + ": cannot replace: not a regular file");
  }
  std::string_view lost = finish_writing();
  if (temporary_.empty() && !link_to_name()) {
    copy_to_name();
    lost = finish_writing();
  }
  if (before_rename) before_rename();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) throw_system_error(name_, "replace");
  temporary_.clear();

  // The file is in place, so nothing from here on is an error: a caller that tried again would add twice.
  const auto warn = [&](const std::string& message) {
    if (on_notice) on_notice(Severity::warning, name_ + ": " + message);
  };
  // Some file systems cannot sync a folder at all, and say EINVAL.
  const Descriptor parent(open(folder().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (parent.is_open() && fsync(parent.number()) != 0 && errno != EINVAL) {
    warn("written, but a power cut could still undo that, since its folder cannot be synced: " +
         std::generic_category().message(errno));
  }
  if (!lost.empty())
    warn("could not keep the " + std::string(lost) + " of the file that it replaces" +
         (lost == "mode" ? ", since an input is more private" : ""));
}

}  // namespace psidx::detail
