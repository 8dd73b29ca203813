#include "faults.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

namespace psidx::test {
namespace {

std::atomic<Fault> current_fault = Fault::none;
std::atomic<bool> fault_was_met = false;

bool fails(Fault fault, int cause) {
  if (fault != current_fault) return false;
  fault_was_met = true;
  errno = cause;
  return true;
}

template <class... Arguments>
int system_call(long number, Arguments... arguments) {
  return static_cast<int>(syscall(number, arguments...));
}

}  // namespace

Faulty::Faulty(Fault fault) {
  current_fault = fault;
  fault_was_met = false;
}
Faulty::~Faulty() { current_fault = Fault::none; }
bool Faulty::was_met() { return fault_was_met; }

// NOLINTBEGIN(misc-use-internal-linkage)
// Each takes the symbol of the C library's function, without clashing with its declaration.
int faulty_open(const char* path, int flags, mode_t mode) __asm__("open");
int faulty_linkat(int from_folder, const char* from, int to_folder, const char* to,
                  int flags) __asm__("linkat");
int faulty_fsync(int file) __asm__("fsync");
int faulty_fchown(int file, uid_t user, gid_t group) __asm__("fchown");
// NOLINTEND(misc-use-internal-linkage)

int faulty_open(const char* path, int flags, mode_t mode) {
  if ((flags & O_TMPFILE) == O_TMPFILE && fails(Fault::no_unnamed_files, EOPNOTSUPP)) return -1;
  return system_call(SYS_openat, AT_FDCWD, path, flags, mode);
}

int faulty_linkat(int from_folder, const char* from, int to_folder, const char* to, int flags) {
  return fails(Fault::no_links, EPERM) ? -1
                                       : system_call(SYS_linkat, from_folder, from, to_folder, to, flags);
}

int faulty_fsync(int file) {
  struct stat status{};
  if (fstat(file, &status) == 0 && S_ISDIR(status.st_mode) && fails(Fault::no_folder_sync, EIO)) return -1;
  return system_call(SYS_fsync, file);
}

int faulty_fchown(int file, uid_t user, gid_t group) {
  return fails(Fault::no_change_of_owner, EPERM) ? -1 : system_call(SYS_fchown, file, user, group);
}

}  // namespace psidx::test
