#pragma once

/// Checks what a query has read of a large file, so that a small query need not check it all.
///
/// The query runs on unchecked bytes, which may mislead it but cannot crash it. Before anything that it found
/// leaves the library, the pages that have entered the page tables (store/page_tables.hpp) are compared with
/// their checksums. A file is checked whole instead, once and for all,
///
/// - at opening, if it is small or has no page checksums;
/// - when checks by page have cost, or are about to cost, as much as that;
/// - when the page tables cannot be read, or a page may have left them between its reading and the check.
///
/// It takes no lock, so a process may fork at any time. Damage, once found, fails every later call, since a
/// query may have kept something that it made from the damaged bytes.

#include <atomic>
#include <exception>
#include <memory>
#include <type_traits>
#include <vector>

#include "store/stored_file.hpp"

namespace psidx::detail {

/// Only tests change it, while no file is open.
struct PageCheckPolicy {
  /// A smaller file is checked whole in about half a millisecond.
  u64 smallest_file = u64{4} << 20;
  /// A page that is faulted in and checked by itself costs as much as so many pages of a whole check.
  u64 page_cost = 8;
  /// The same for one look at the page tables.
  u64 look_cost = 128;
  bool may_scan = true;
  const char* counters = "/proc/vmstat";
};

PageCheckPolicy& page_check_policy();

/// The checks of the files of one index. With no file added, it checks nothing.
class ReadChecker {
 public:
  ReadChecker();
  ReadChecker(const ReadChecker&) = delete;
  ReadChecker& operator=(const ReadChecker&) = delete;
  ~ReadChecker();

  /// Calls `work`, which adds files and may read them, and checks what it read. No other call may overlap it.
  template <class Work>
  void open(Work work) {
    check_after(work);
  }
  /// Must come before any of the file's sections is read.
  void add(const StoredFile& file);

  /// Whether every byte has been checked, so that reading needs no more care.
  [[nodiscard]] bool is_done() const { return unfinished_count_.load(std::memory_order_acquire) == 0; }

  /// Calls `work`, and checks what it read before its result or its exception goes on.
  template <class Work>
  auto run(Work work) {
    if (is_done()) return work();
    const Call call(*this);
    return check_after(work);
  }
  /// Checks what has been read so far, for work inside `run` that hands something out.
  void check_reads();

  /// Checks all that is still unchecked.
  void check_whole();
  /// Checks a file whole, even if that has been done before or it was never added.
  void verify(const StoredFile& file);
  /// Announces work that will read about so many scattered pages of a file.
  void expect_reads(const StoredFile& file, u64 pages);

 private:
  class WatchedFile;

  /// Counts as under way while it lives.
  class Call {
   public:
    explicit Call(ReadChecker& checker);
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call();

   private:
    std::atomic<u64>* calls_;
  };

  template <class Work>
  auto check_after(Work& work) {
    const auto attempt = [&] {
      try {
        return work();
      } catch (const std::exception&) {
        check_reads();
        throw;
      }
    };
    if constexpr (std::is_void_v<decltype(work())>) {
      attempt();
      check_reads();
    } else {
      auto result = attempt();
      check_reads();
      return result;
    }
  }

  [[nodiscard]] WatchedFile* find(const StoredFile& file) const;
  void finish(WatchedFile& file);

  /// By the address of their mappings.
  std::vector<std::unique_ptr<WatchedFile>> files_;
  std::atomic<u64> unfinished_count_ = 0;
  /// In its high bits, how many calls are under way. In the low, the eviction stamp from when there was last
  /// none: one call may use what another has read.
  std::atomic<u64> calls_ = 0;
};

}  // namespace psidx::detail
