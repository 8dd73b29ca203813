// How much of a file that is not in the page cache gets read.

#include "base/paging.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "store/descriptor.hpp"
#include "store/mapping.hpp"
#include "store/page_tables.hpp"
#include "support/files.hpp"
#include "support/runtime.hpp"

namespace psidx::test {
namespace {

using detail::u64;

/// A file of 2,048 pages, which is out of the cache if its file system has one.
class ColdFile {
 public:
  static constexpr u64 pages = 2048;

  ColdFile() {
    const detail::Descriptor file(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
    fsync(file.number());
    posix_fadvise(file.number(), 0, 0, POSIX_FADV_DONTNEED);
    bytes_ = detail::map_file(path_);
  }

  [[nodiscard]] bool is_cold() const {
    if (cached_pages() == pages) WARN("skipped: the temporary folder lives in memory");
    return cached_pages() < pages;
  }
  [[nodiscard]] const std::byte* page(u64 number) const { return &bytes_[number * page_size_]; }
  [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_.span(); }
  void close() { bytes_ = {}; }

  [[nodiscard]] u64 cached_pages() const {
    std::vector<unsigned char> flags(pages);
    // NOLINTNEXTLINE(*-const-cast): mincore only asks about the pages.
    REQUIRE(mincore(const_cast<std::byte*>(bytes_.data()), bytes_.size(), flags.data()) == 0);
    return static_cast<u64>(std::ranges::count(flags, 1));
  }

 private:
  u64 page_size_ = static_cast<u64>(sysconf(_SC_PAGESIZE));
  TemporaryFolder folder_;
  std::string path_ = folder_.write("cold", std::string(pages* page_size_, 'x'));
  detail::Array<std::byte> bytes_;
};

/// `is_paging` is declared constant, so a test that watches it change must hide the call from the compiler.
bool is_paging_now() {
  bool (*const volatile ask)() = detail::is_paging;
  return ask();
}

/// Whether the mapping that starts there has that one of the `VmFlags` in proc(5).
bool has_flag(const std::byte* mapping, const std::string& flag) {
  std::ifstream maps("/proc/self/smaps");
  std::string line;
  const auto address = std::bit_cast<std::uintptr_t>(mapping);
  while (std::getline(maps, line) && std::strtoull(line.c_str(), nullptr, 16) != address) continue;
  while (std::getline(maps, line) && !line.starts_with("VmFlags:")) continue;
  REQUIRE(maps.good());
  return line.find(" " + flag) != std::string::npos;
}

/// Whether the system answers a fault there with one page alone.
bool has_single_reads(const std::byte* mapping) { return has_flag(mapping, "rr"); }

TEST_CASE("a cold file is read by the pages that are touched or prefetched") {
  if (skips_under_an_emulator()) return;
  // The system may evict a page, or read this program's own code, which counts against the file and can end
  // its paging. So a try that falls short is repeated; one that reads too much is not.
  u64 cached = 0;
  for (int tries = 0; tries < 5 && cached < 120; ++tries) {
    ColdFile file;
    if (!file.is_cold()) return;
    REQUIRE(is_paging_now());
    for (u64 page = 0; page < 2000; page += 100) CHECK(*file.page(page) == std::byte{'x'});
    CHECK(file.cached_pages() <= 20 + 12);  // Opening tries a few.

    for (u64 page = 5; page < 2000; page += 20) detail::prefetch(file.page(page));
    for (int wait = 0; wait < 1000 && file.cached_pages() < 120; ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    cached = file.cached_pages();
    CHECK(cached <= 120 + 12);
    file.close();
    CHECK_FALSE(is_paging_now());
  }
  CHECK(cached >= 120);
}

TEST_CASE("paging ends when it no longer pays") {
  const ColdFile file;
  if (!file.is_cold()) return;
  REQUIRE(is_paging_now());
  SECTION("the work is large") {
    for (u64 page = 0; page < ColdFile::pages; page += 4) detail::prefetch(file.page(page));
  }
  SECTION("large work is announced") {
    detail::expect_pages(file.page(0), 10);
    REQUIRE(is_paging_now());
    detail::expect_pages(file.page(0), 1000);
  }
  SECTION("the work needs no more reads") {
    for (int request = 0; request < 300'000; ++request) detail::prefetch(file.page(7));
  }
  CHECK_FALSE(is_paging_now());
}

TEST_CASE("a cold file that is no longer checked by page gets long reads back") {
  if (skips_under_an_emulator()) return;
  const ColdFile file;
  if (!file.is_cold()) return;
  detail::SinglePageFaults faults(file.bytes());
  REQUIRE(has_single_reads(file.page(0)));
  detail::expect_pages(file.page(0), ColdFile::pages);
  faults.end();
  CHECK_FALSE(has_single_reads(file.page(0)));
}

TEST_CASE("a pass over all of a cold file asks for huge pages, until it ends") {
  if (skips_under_an_emulator()) return;
  if (access("/sys/kernel/mm/transparent_hugepage", F_OK) != 0) {
    WARN("skipped: the system has no huge pages");
    return;
  }
  const ColdFile file;
  if (!file.is_cold()) return;
  {
    const detail::WholePass pass(file.bytes());
    CHECK(has_flag(file.page(0), "hg"));
  }
  CHECK_FALSE(has_flag(file.page(0), "hg"));
  CHECK_FALSE(is_paging_now());
}

TEST_CASE("a file that is larger than the memory is paged however large the work") {
  setenv("SLURM_MEM_PER_NODE", "1", 1);
  const ColdFile file;
  unsetenv("SLURM_MEM_PER_NODE");
  if (!file.is_cold()) return;
  detail::expect_pages(file.page(0), 1'000'000);
  for (u64 page = 0; page < ColdFile::pages; page += 4) detail::prefetch(file.page(page));
  CHECK(is_paging_now());
}

TEST_CASE("a cached file is not paged") {
  const TemporaryFolder folder;
  const auto bytes = detail::map_file(folder.write("warm", std::string(4 << 20, 'x')));
  CHECK_FALSE(is_paging_now());
}

}  // namespace
}  // namespace psidx::test
