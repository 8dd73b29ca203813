#pragma once

/// What Linux tells a process about its own page tables. A page of a mapped file cannot be read without
/// entering them, so they record what has been read, by any thread and any code, at no cost to the reader.

#include <atomic>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "base/word.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {

/// /proc/self/pagemap. It is opened for each use, since a forked child would otherwise read its parent's.
class PageMap {
 public:
  /// Without `may_scan` it does as on Linux before 6.7, and reads an entry for every page.
  explicit PageMap(bool may_scan = true);

  /// The stretches of a mapping, in bytes, that are in the page tables. Nothing if the system does not tell.
  [[nodiscard]] std::optional<std::vector<Range>> present(std::span<const std::byte> mapping) const;

 private:
  Descriptor file_;
  bool may_scan_;
};

/// A number that changes whenever pages may have left the page tables: when the system reclaims pages of any
/// file, when it splits or joins huge pages, and in a forked child. Nothing if the system does not tell.
std::optional<u64> eviction_stamp(const char* counters = "/proc/vmstat");

/// Asks that a fault in a private mapping of a file enter just its own page. Left alone, the system enters
/// the cached pages around it too, up to 2 MB of them, which would all look as if they had been read. Where
/// the system refuses, only that saving is lost.
class SinglePageFaults {
 public:
  explicit SinglePageFaults(std::span<const std::byte> mapping);
  SinglePageFaults(const SinglePageFaults&) = delete;
  SinglePageFaults& operator=(const SinglePageFaults&) = delete;
  ~SinglePageFaults();

  /// Gives the mapping its quick faults and huge pages back, and may empty its page tables. Other threads may
  /// be reading it.
  void end();

 private:
  void* start_;
  std::size_t size_;
  /// The same file, mapped as usual, to be moved into the mapping's place.
  std::atomic<void*> spare_ = nullptr;
};

}  // namespace psidx::detail
