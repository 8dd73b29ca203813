#include "store/mapping.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <random>

#include "base/paging.hpp"
#include "psidx/error.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {
namespace {

/// A smaller file is read whole in about the time that one query's single pages take.
constexpr u64 smallest_paged_file = u64{1} << 20;

/// `mincore` calls every page of another user's file resident, so it serves only where a file system cannot
/// try a read without waiting.
bool is_cached(const Descriptor& file, std::byte* mapping, u64 offset) {
  unsigned char byte = 0;
  const iovec target{&byte, 1};
  if (preadv2(file.number(), &target, 1, static_cast<off_t>(offset), RWF_NOWAIT) >= 0) return true;
  if (errno == EAGAIN) return false;
  return mincore(mapping + offset, 1, &byte) != 0 || (byte & 1) != 0;
}

/// Judges by a few pages. Trying a page fetches it, so they differ from each time to the next.
bool is_cold(const Descriptor& file, std::byte* mapping, u64 size) {
  constexpr int samples = 12;
  constexpr int telling_misses = 2;
  const auto page = static_cast<u64>(sysconf(_SC_PAGESIZE));
  std::minstd_rand random(static_cast<u32>(std::chrono::steady_clock::now().time_since_epoch().count()));
  std::uniform_int_distribution<u64> any_page(0, (size - 1) / page);
  posix_fadvise(file.number(), 0, 0, POSIX_FADV_RANDOM);
  int misses = 0;
  for (int i = 0; i < samples && misses < telling_misses; ++i) {
    misses += is_cached(file, mapping, any_page(random) * page) ? 0 : 1;
  }
  posix_fadvise(file.number(), 0, 0, POSIX_FADV_NORMAL);
  return misses == telling_misses;
}

}  // namespace

Array<std::byte> map_file(const std::filesystem::path& path) {
  // O_NONBLOCK keeps a named pipe from hanging the open.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status{};
  if (!file.is_open() || fstat(file.number(), &status) != 0) throw_system_error(path.string(), "open");
  if (!S_ISREG(status.st_mode)) {
    throw FormatError(path.string() + (S_ISDIR(status.st_mode)
                                           ? ": is a folder, not a psidx file"
                                           : ": is not a regular file, so it cannot be mapped"));
  }
  const auto size = static_cast<u64>(status.st_size);
  if (size == 0) return {};

  // `SinglePageFaults` needs a private mapping, and FUSE with direct_io gives no other. Nothing is written,
  // so the pages are shared all the same.
  void* const address = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.number(), 0);
  if (address == MAP_FAILED) throw_system_error(path.string(), "map");
  const std::shared_ptr<std::byte> mapping(static_cast<std::byte*>(address), [size](std::byte* start) {
    end_paging(start);
    munmap(start, size);
  });
  if (size >= smallest_paged_file && is_cold(file, mapping.get(), size)) begin_paging({mapping.get(), size});
  return {mapping, mapping.get(), size};
}

}  // namespace psidx::detail
