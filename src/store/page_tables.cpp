#include "store/page_tables.hpp"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace psidx::detail {
namespace {

// Parts of Linux's interface that are newer than the headers that psidx may be built with.

/// `pm_scan_arg`.
struct PageScanRequest {
  u64 size = sizeof(PageScanRequest);
  u64 flags = 0;
  u64 start = 0;
  u64 end = 0;
  u64 walk_end = 0;
  u64 regions = 0;
  u64 region_count = 0;
  u64 max_pages = 0;
  u64 inverted_categories = 0;
  u64 required_categories = 0;
  u64 any_of_categories = 0;
  u64 returned_categories = 0;
};

/// `page_region`.
struct ScannedRegion {
  u64 start;
  u64 end;
  u64 categories;
};

constexpr auto pagemap_scan = _IOWR('f', 16, PageScanRequest);
constexpr int mremap_dont_unmap = 4;
constexpr int userfault_user_mode_only = 1;
constexpr u64 userfault_async_protection = u64{1} << 15;

// A page that is being moved in memory counts as swapped.
constexpr u64 scanned_present_or_swapped = u64{3} << 3;
constexpr u64 entry_present_or_swapped = u64{3} << 62;

/// Both give the present stretches among whole pages, by address.
std::optional<std::vector<Range>> scan_page_tables(const Descriptor& pagemap, Range addresses) {
  std::vector<Range> present;
  std::array<ScannedRegion, 256> regions{};
  while (!addresses.empty()) {
    PageScanRequest request{.start = addresses.begin,
                            .end = addresses.end,
                            .regions = std::bit_cast<std::uintptr_t>(regions.data()),
                            .region_count = regions.size(),
                            .any_of_categories = scanned_present_or_swapped,
                            .returned_categories = scanned_present_or_swapped};
    const int count = ioctl(pagemap.number(), pagemap_scan, &request);
    if (count < 0 || request.walk_end <= addresses.begin) return std::nullopt;
    for (const ScannedRegion& region : std::span(regions).first(static_cast<u64>(count)))
      present.push_back({region.start, region.end});
    addresses.begin = request.walk_end;
  }
  return present;
}

std::optional<std::vector<Range>> read_page_tables(const Descriptor& pagemap, Range addresses, u64 page) {
  std::vector<Range> present;
  std::vector<u64> entries(4096);
  while (!addresses.empty()) {
    const u64 wanted = std::min<u64>(entries.size(), addresses.size() / page) * sizeof(u64);
    const auto offset = static_cast<off_t>(addresses.begin / page * sizeof(u64));
    if (pread(pagemap.number(), entries.data(), wanted, offset) != static_cast<ssize_t>(wanted))
      return std::nullopt;
    for (const u64 entry : std::span(entries).first(wanted / sizeof(u64))) {
      if ((entry & entry_present_or_swapped) != 0)
        present.push_back({addresses.begin, addresses.begin + page});
      addresses.begin += page;
    }
  }
  return present;
}

/// The process's one userfaultfd, or -1. No fault ever reaches it: it is there because the system maps no
/// page ahead in memory that is registered with one.
int idle_userfault_descriptor() {
  static const pid_t owner = getpid();
  static const int descriptor = [] {
    const auto opened = static_cast<int>(syscall(SYS_userfaultfd, O_CLOEXEC | userfault_user_mode_only));
    uffdio_api handshake{.api = UFFD_API, .features = userfault_async_protection, .ioctls = 0};
    if (opened < 0 || ioctl(opened, UFFDIO_API, &handshake) == 0) return opened;
    close(opened);
    return -1;
  }();
  // In a forked child it would act on the parent's memory.
  return getpid() == owner ? descriptor : -1;
}

u64 in_whole_pages(u64 size) {
  const auto page = static_cast<u64>(sysconf(_SC_PAGESIZE));
  return ceil_div(size, page) * page;
}

}  // namespace

PageMap::PageMap(bool may_scan)
    : file_(open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC)), may_scan_(may_scan) {}

std::optional<std::vector<Range>> PageMap::present(std::span<const std::byte> mapping) const {
  if (!file_.is_open()) return std::nullopt;
  const u64 start = std::bit_cast<std::uintptr_t>(mapping.data());
  const Range addresses{start, start + in_whole_pages(mapping.size())};
  auto stretches = may_scan_ ? scan_page_tables(file_, addresses) : std::nullopt;
  if (!stretches) stretches = read_page_tables(file_, addresses, in_whole_pages(1));
  if (!stretches) return std::nullopt;
  for (Range& stretch : *stretches)
    stretch = {stretch.begin - start, std::min<u64>(stretch.end - start, mapping.size())};
  return stretches;
}

std::optional<u64> eviction_stamp(const char* counters) {
  const Descriptor file(open(counters, O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) return std::nullopt;
  std::string text = "\n";
  std::array<char, 8192> piece{};
  for (ssize_t size = 0; (size = read(file.number(), piece.data(), piece.size())) != 0;) {
    if (size < 0) return std::nullopt;
    text.append(piece.data(), static_cast<u64>(size));
  }
  const auto counter = [&](std::string_view line_start) -> std::optional<u64> {
    const u64 place = text.find(line_start);
    if (place == std::string::npos) return std::nullopt;
    return std::strtoull(&text[place + line_start.size()], nullptr, 10);
  };
  // The first is counted before a page is unmapped, and the second after.
  const std::optional<u64> scanned = counter("\npgscan_file ");
  const std::optional<u64> reclaimed = counter("\npgsteal_file ");
  if (!scanned || !reclaimed) return std::nullopt;
  const u64 process = static_cast<u64>(getpid()) * 0x9e37'79b9'7f4a'7c15;
  return process + *scanned + *reclaimed + counter("\nthp_split_page ").value_or(0) +
         counter("\nthp_collapse_alloc ").value_or(0);
}

SinglePageFaults::SinglePageFaults(std::span<const std::byte> mapping)
    : start_(const_cast<std::byte*>(mapping.data())),  // NOLINT(*-const-cast): nothing is written
      size_(in_whole_pages(mapping.size())) {
  // An emulator has no userfaultfd, and qemu would take the call below to have unmapped the file.
  const int descriptor = idle_userfault_descriptor();
  if (descriptor < 0) return;
  // This leaves the mapping where it is, with empty page tables.
  void* const spare = mremap(start_, size_, size_, MREMAP_MAYMOVE | mremap_dont_unmap, nullptr);
  if (spare == MAP_FAILED) return;
  spare_ = spare;
  // The spare serves a whole check, so it must not keep the single reads of a cold file (base/paging.hpp).
  madvise(spare, size_, MADV_NORMAL);
  madvise(start_, size_, MADV_NOHUGEPAGE);
  uffdio_register request{.range = {.start = std::bit_cast<std::uintptr_t>(start_), .len = size_},
                          .mode = UFFDIO_REGISTER_MODE_WP,
                          .ioctls = 0};
  ioctl(descriptor, UFFDIO_REGISTER, &request);
}

SinglePageFaults::~SinglePageFaults() {
  if (void* const spare = spare_) munmap(spare, size_);
}

void SinglePageFaults::end() {
  void* const spare = spare_.exchange(nullptr);
  if (spare != nullptr && mremap(spare, size_, size_, MREMAP_MAYMOVE | MREMAP_FIXED, start_) == MAP_FAILED)
    munmap(spare, size_);
}

}  // namespace psidx::detail
