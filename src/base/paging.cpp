#include "base/paging.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "base/available_memory.hpp"

namespace psidx::detail {
namespace {

/// A mapping goes back to long reads when one part in this many of it has been read.
constexpr u64 paged_share = 8;

/// So many requests in a row that need no read show that the work is in memory, where requests only cost
/// time.
constexpr u64 most_idle_requests = u64{1} << 18;

/// How many requested pages are remembered, so that asking again costs no system call.
constexpr u64 remembered_pages = u64{1} << 12;

std::atomic<bool> wants_requests = false;

u64 page_size() {
  static const auto size = static_cast<u64>(sysconf(_SC_PAGESIZE));
  return size;
}

void advise(const std::byte* start, u64 size, int advice) {
  madvise(const_cast<std::byte*>(start), size, advice);  // NOLINT(*-const-cast): advice writes nothing
}

/// What the calling thread has read from disks since it last asked, which includes its page faults.
u64 bytes_newly_read() {
  constexpr u64 block_size = 512;
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  const auto blocks = static_cast<u64>(usage.ru_inblock);
  thread_local u64 blocks_before = blocks;
  // A forked child counts from zero again.
  return (blocks - std::min(blocks, std::exchange(blocks_before, blocks))) * block_size;
}

/// The mappings that are being paged, in the whole process.
class Pager {
 public:
  /// It is never destroyed, since a static object may hold a mapping.
  static Pager& instance() {
    static Pager& pager = *new Pager;
    return pager;
  }

  void add(std::span<const std::byte> mapping) {
    const std::scoped_lock lock(mutex_);
    if (mappings_.empty()) memory_ = available_memory();
    mappings_.emplace(mapping.data(), Paged{.size = mapping.size()});
    total_size_ += mapping.size();
    std::ranges::fill(requested_, nullptr);
    advise(mapping.data(), mapping.size(), MADV_RANDOM);
    idle_requests_ = 0;
    wants_requests = true;
  }

  void remove(const std::byte* start) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = mappings_.find(start); found != mappings_.end()) release(found);
  }

  /// Returns whether it is paged.
  bool advise_if_paged(const std::byte* start, int advice) {
    const std::scoped_lock lock(mutex_);
    const auto found = mappings_.find(start);
    if (found != mappings_.end()) advise(start, found->second.size, advice);
    return found != mappings_.end();
  }

  void expect(const std::byte* start, u64 pages) {
    const std::scoped_lock lock(mutex_);
    const auto found = mappings_.find(start);
    if (found != mappings_.end() && long_reads_pay(found->second, std::min(pages, max_size) * page_size()))
      release(found);
  }

  /// Returns whether the page is worth asking the system for.
  bool admit(const std::byte* page) {
    const std::scoped_lock lock(mutex_);
    const auto mapping = holder_of(page);
    const std::byte*& slot = requested_[std::bit_cast<std::uintptr_t>(page) / page_size() % remembered_pages];
    if (mapping == mappings_.end() || std::exchange(slot, page) == page) {
      if (++idle_requests_ == most_idle_requests) retire();
      return false;
    }
    idle_requests_ = 0;
    // Some file systems keep no account of reads, so a request counts for a page at least.
    Paged& paged = mapping->second;
    paged.bytes_read += std::max(page_size(), bytes_newly_read());
    if (!long_reads_pay(paged, 0)) return true;
    release(mapping);
    return false;
  }

 private:
  struct Paged {
    u64 size = 0;
    u64 bytes_read = 0;
  };
  using Mappings = std::map<const std::byte*, Paged>;

  /// A child must not inherit the mutex from a thread that it does not have.
  Pager() {
    const auto unlock = [] { instance().mutex_.unlock(); };
    pthread_atfork([] { instance().mutex_.lock(); }, unlock, unlock);
  }

  [[nodiscard]] bool all_fit() const { return total_size_ <= memory_; }

  [[nodiscard]] bool long_reads_pay(const Paged& paged, u64 bytes_to_come) const {
    return paged.bytes_read + bytes_to_come >= paged.size / paged_share && all_fit();
  }

  Mappings::iterator holder_of(const std::byte* page) {
    auto found = mappings_.upper_bound(page);
    if (found == mappings_.begin()) return mappings_.end();
    --found;
    return std::less()(page, found->first + found->second.size) ? found : mappings_.end();
  }

  void release(Mappings::iterator mapping) {
    advise(mapping->first, mapping->second.size, MADV_NORMAL);
    total_size_ -= mapping->second.size;
    mappings_.erase(mapping);
    if (mappings_.empty()) wants_requests = false;
  }

  /// Files that do not fit in memory go on being read by single pages, as they fault.
  void retire() {
    while (all_fit() && !mappings_.empty()) release(mappings_.begin());
    wants_requests = false;
  }

  std::mutex mutex_;
  Mappings mappings_;
  u64 total_size_ = 0;
  u64 memory_ = 0;
  u64 idle_requests_ = 0;
  std::vector<const std::byte*> requested_ = std::vector<const std::byte*>(remembered_pages);
};

}  // namespace

void begin_paging(std::span<const std::byte> mapping) { Pager::instance().add(mapping); }

void end_paging(const std::byte* mapping) { Pager::instance().remove(mapping); }

void expect_pages(const std::byte* mapping, std::uint64_t pages) { Pager::instance().expect(mapping, pages); }

LongReads::LongReads(const std::byte* mapping) : mapping_(mapping) {
  Pager::instance().advise_if_paged(mapping_, MADV_NORMAL);
}

LongReads::~LongReads() { Pager::instance().advise_if_paged(mapping_, MADV_RANDOM); }

WholePass::WholePass(std::span<const std::byte> mapping)
    : mapping_(mapping),
      long_reads_(mapping.data()),
      was_paged_(Pager::instance().advise_if_paged(mapping.data(), MADV_HUGEPAGE)) {
  expect_pages(mapping.data(), mapping.size());
}

WholePass::~WholePass() {
  // A page that is evicted later must not cost a read of megabytes. The huge pages that are mapped stay so.
  if (was_paged_) advise(mapping_.data(), mapping_.size(), MADV_NOHUGEPAGE);
}

[[gnu::noinline]] bool is_paging() noexcept { return wants_requests.load(std::memory_order_relaxed); }

void request_page(const void* address) noexcept {
  // The caller may have looked long ago.
  if (!wants_requests.load(std::memory_order_relaxed)) return;
  const auto* page =
      std::bit_cast<const std::byte*>(std::bit_cast<std::uintptr_t>(address) & ~(page_size() - 1));
  if (Pager::instance().admit(page)) advise(page, page_size(), MADV_WILLNEED);
}

}  // namespace psidx::detail
